// Puts one job array in the queue.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '../../../solvers/input-error.js';
import { writeOutput } from '../../support/files.js';
import { DIST } from '../../support/installation.js';
import type { Conditions } from '../work.js';
import { onClusters, runSlurm } from './commands.js';
import type { BatchJobs } from './jobs.js';
import { resourceOptions } from './request.js';

/** Paths reach the script as arguments, so no user text is ever part of it. */
const SCRIPT = '#!/bin/sh\nexec "$@"\n';
const QUEUE_FULL = /MaxSubmit|MaxJobCount|job submit limit|queue full|temporarily unavailable/i;
/** The controller may have taken the job all the same. */
const NO_REPLY = /timed out|zero bytes|connection (reset|failure)/i;

/** Slurm took nothing, and may take it later. */
export class QueueFullError extends InputError {}

export interface TaskRange {
  readonly first: number;
  readonly count: number;
  /** The time that each of them needs. */
  readonly seconds: number;
}

function refusal(stderr: string, resources: readonly string[]): InputError {
  const message = `Slurm refused the job: ${stderr.trim()}`;
  const advice = resources.some((option) => option.startsWith('--mem='))
    ? '\nIf this site refuses --mem, give "memoryPerCpu", or "memory: none"'
    : '';
  const explained = `${message}\nSee "slurm" in the suite (asked for: ${resources.join(' ')})${advice}`;
  return QUEUE_FULL.test(stderr) ? new QueueFullError(explained) : new InputError(explained);
}

/** Array indices always start at 0, so the tasks are told where their range does. */
export async function submitArray(
  suite: Conditions,
  batch: BatchJobs,
  { first, count, seconds }: TaskRange,
): Promise<void> {
  const throttle = suite.slurm.maxConcurrent ? `%${suite.slurm.maxConcurrent}` : '';
  const resources = resourceOptions(suite, seconds);
  const options = [
    '--parsable',
    ...resources,
    ...onClusters(batch.clusters),
    `--job-name=${batch.name}`,
    `--array=0-${count - 1}${throttle}`,
    // Arrays of one name then run in turn, so that the throttle holds across them.
    ...(throttle ? ['--dependency=singleton'] : []),
    `--chdir=${suite.folder}`,
    `--output=${batch.folder.replaceAll('%', '%%')}/task-%A_%a.out`,
  ];
  const script = join(batch.folder, 'task.sh');
  writeOutput(script, SCRIPT);
  const taskMain = join(DIST, 'harness/executors/slurm/task-main.js');
  // Only the node knows its limit on virtual memory.
  const relaunch = pathToFileURL(join(DIST, 'harness/process/relaunch.js')).href;
  const task = [process.execPath, `--import=${relaunch}`, taskMain, batch.folder, `${first}`];
  const { failed, signal, stdout, stderr } = await runSlurm('sbatch', [
    ...options,
    script,
    ...task,
  ]);
  // A site's wrapper may print more than the id.
  const [, id, cluster] = /^(?:Submitted batch job )?(\d+)(?:;(\S+))?$/m.exec(stdout) ?? [];
  if (id) batch.add({ id, cluster });
  if (!failed) return;
  if (id || signal || NO_REPLY.test(stderr)) {
    throw new InputError(
      `sbatch did not say whether it submitted the job: ${stderr.trim() || 'it gave no answer'}\nThe same command resumes`,
    );
  }
  throw refusal(stderr, resources);
}
