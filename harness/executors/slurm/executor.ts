// Sends runs to Slurm as job arrays, and collects their records as they appear.
import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onExit } from 'signal-exit';
import { InputError } from '../../../solvers/input-error.js';
import type { PlannedRun, Work } from '../work.js';
import { makeFolder, writeOutput } from '../../support/files.js';
import { parseRecord } from '../../records/parse-record.js';
import { holdsUnder } from '../../run/holds-under.js';
import { groupBy } from '../../support/statistics.js';
import { plural } from '../../support/units.js';
import {
  answerFile,
  batchNames,
  closeBatch,
  readJson,
  slurmFolder,
  type Task,
  taskFile,
} from './batch.js';
import { hasSlurm } from './commands.js';
import { BatchJobs, type QueuedTask } from './jobs.js';
import { hopelessnessWatch } from './pending-reasons.js';
import { clustersOf, partitionOf, taskSeconds, tasksOf } from './request.js';
import { maxArrayTasks, maxJobSeconds } from './site-limits.js';
import { QueueFullError, submitArray } from './submit.js';

const SUBMISSIONS = 3;
const FIRST_POLL_MS = 500;
/** Polls slow down to this, to be kind to a shared controller. */
const SLOWEST_POLL_MS = 30_000;
const MAX_SILENT_POLLS = 30;
/** A shared file system may show a finished task's answer late. */
const FILE_DELAY_MS = 5000;

function batchCalled(name: string, { out, suite }: Work): BatchJobs {
  return new BatchJobs(join(slurmFolder(out), name), clustersOf(suite.slurm));
}

function collect({ folder }: BatchJobs, work: Work): void {
  const answers = join(folder, 'answers');
  const present = new Set(existsSync(answers) ? readdirSync(answers) : []);
  for (const run of work.pending.filter(({ key }) => present.has(`${key}.json`))) {
    const path = answerFile(folder, run.key);
    const record = parseRecord(readJson(path), path);
    const { limits } = run.settings;
    const nodesLimit = work.suite.slurm.limitFromNode ? record.limits?.bytes : undefined;
    const settings = { ...run.settings, limits: { ...limits, bytes: nodesLimit ?? limits.bytes } };
    if (holdsUnder(record, settings)) work.finish(run, record);
    rmSync(path);
  }
}

function describeQueue(tasks: readonly QueuedTask[]): string {
  const waiting = tasks.filter(({ state }) => state === 'PENDING');
  const reason = waiting.find((task) => task.reason !== 'None')?.reason;
  const counts = `${tasks.length - waiting.length} running, ${waiting.length} waiting`;
  return `Slurm: ${counts}${reason ? ` (${reason})` : ''}`;
}

/** Returns once Slurm has said that none of the batch's tasks can still run. */
async function awaitBatch(batch: BatchJobs, work: Work, onFirstWait?: () => void): Promise<void> {
  const whyHopeless = hopelessnessWatch();
  for (let poll = 0, silent = 0; ; poll++) {
    const tasks = await batch.unfinished();
    collect(batch, work);
    if (tasks?.length === 0) return;
    if (poll === 0) onFirstWait?.();
    silent = tasks ? 0 : silent + 1;
    if (silent === MAX_SILENT_POLLS) {
      throw new InputError(
        `Slurm does not say whether the jobs ${batch.name} have ended. The same command resumes once it is back; if they are gone for good, delete ${batch.folder}`,
      );
    }
    const hopeless = tasks && whyHopeless(tasks, performance.now() / 1000);
    if (hopeless) throw new InputError(hopeless);
    if (tasks) work.announce(describeQueue(tasks));
    await sleep(Math.min(SLOWEST_POLL_MS, FIRST_POLL_MS * 1.05 ** poll));
  }
}

/** Cancels the batch's jobs if `work` fails, or if this process is interrupted. */
async function cancellingOnExit(
  batch: BatchJobs,
  { note }: Work,
  work: () => Promise<void>,
): Promise<void> {
  const cancel = (): void => {
    const command = batch.cancel();
    if (command) note(`the jobs could not be cancelled; once Slurm answers, run: ${command}`);
  };
  // Last, so that an sbatch under way has been stopped.
  const stopListening = onExit(cancel, { alwaysLast: true });
  try {
    await work();
    closeBatch(batch.folder);
  } catch (error) {
    cancel();
    throw error;
  } finally {
    stopListening();
  }
}

function taskOf(runs: readonly PlannedRun[], { suite, out, keepFiles }: Work): Task {
  return {
    instance: runs[0]!.instance,
    runs: runs.map(({ key, solver: { spec, name, digest }, settings }) => ({
      key,
      solver: { spec, name, digest },
      settings: { ...settings, keep: { folder: out, name: key, files: keepFiles } },
    })),
    folder: suite.folder,
    limitFromNode: suite.slurm.limitFromNode,
  };
}

async function runBatch(batch: BatchJobs, work: Work): Promise<void> {
  const allowed = await maxJobSeconds(partitionOf(work.suite.slurm), batch.clusters);
  // An array has one time request, and a search for effort should not lengthen every other task's.
  const tasks = tasksOf(work.pending, Math.min(allowed, work.suite.slurm.seconds ?? Infinity));
  const groups = groupBy(tasks, (runs) => taskSeconds(runs, allowed));
  makeFolder(join(batch.folder, 'answers'));
  batch.save();
  [...groups.values()]
    .flat()
    .forEach((runs, index) =>
      writeOutput(taskFile(batch.folder, index), JSON.stringify(taskOf(runs, work))),
    );
  let size = await maxArrayTasks(batch.clusters);
  let first = 0;
  for (const [seconds, tasks] of groups) {
    for (const end = first + tasks.length; first < end;) {
      const count = Math.min(size, end - first);
      try {
        await submitArray(work.suite, batch, { first, count, seconds });
        first += count;
      } catch (error) {
        // A cap on queued jobs: wait for ours to leave, or with none queued, ask for fewer.
        if (!(error instanceof QueueFullError)) throw error;
        if ((await batch.unfinished())?.length !== 0) await awaitBatch(batch, work);
        else if (count > 1) size = Math.ceil(count / 2);
        else throw error;
      }
    }
  }
  await awaitBatch(batch, work);
}

/** Jobs outlive a submitter that was killed. Waiting for them keeps any run from being done twice. */
export async function adoptEarlierJobs(work: Work): Promise<void> {
  for (const batch of batchNames(work.out).map((name) => batchCalled(name, work))) {
    const sayWhy = (): void =>
      work.note(`waiting for the jobs ${batch.name}, which an earlier command submitted`);
    if (hasSlurm()) await cancellingOnExit(batch, work, () => awaitBatch(batch, work, sayWhy));
    else collect(batch, work);
  }
}

function describeLoss({ endings }: BatchJobs, { pending }: Work): string {
  const states = [...endings].filter((state) => state !== 'COMPLETED').join(', ');
  return `${plural(pending.length, 'run')} ended without a record${states && ` (${states})`}`;
}

export async function executeOnSlurm(work: Work): Promise<void> {
  if (work.pending.length > 0 && !hasSlurm()) {
    throw new InputError('--executor slurm needs sbatch, squeue and scancel on the PATH');
  }
  for (let submission = 1; work.pending.length > 0; submission++) {
    const batch = batchCalled(`nucbench-${randomBytes(6).toString('hex')}`, work);
    await cancellingOnExit(batch, work, () => runBatch(batch, work));
    if (work.pending.length > 0) await sleep(FILE_DELAY_MS);
    for (const name of batchNames(work.out)) collect(batchCalled(name, work), work);
    if (work.pending.length === 0) break;
    if (submission === SUBMISSIONS) {
      throw new InputError(
        `${describeLoss(batch, work)}, ${SUBMISSIONS} times; see their output in ${slurmFolder(work.out)}. The same command resumes`,
      );
    }
    work.note(`${describeLoss(batch, work)}; submitting again`);
  }
  for (const name of batchNames(work.out)) {
    rmSync(join(slurmFolder(work.out), name), { recursive: true, force: true });
  }
}
