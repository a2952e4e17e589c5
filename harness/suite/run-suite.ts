// Brings a results folder up to date with a suite.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../solvers/input-error.js';
import { blasWarning } from '../records/environment.js';
import type { PlannedRun, Work } from '../executors/work.js';
import { namesOf } from '../instance/identity.js';
import { executeLocally } from '../executors/local.js';
import { reducedForm } from '../instance/prepare.js';
import { InstanceCache } from '../instance/cache.js';
import type { Progress } from '../records/progress.js';
import { type RunRecord, solverLabel } from '../records/record.js';
import { adoptEarlierJobs, executeOnSlurm } from '../executors/slurm/executor.js';
import { resolveSolvers } from '../registry/resolve.js';
import { readResultsFile, RESULTS_FILE } from '../records/read-results.js';
import { settleKernels } from '../run/kernels.js';
import { SUPERSEDED_FILE, withStore } from '../records/store.js';
import { FreshnessCheck } from './freshness.js';
import { describeRun, planRuns } from './plan.js';
import { reconcile, type Reconciliation, type Redo } from './reconcile.js';
import { selected, type Selection } from './selection.js';
import type { Suite } from './suite.js';
import { plural } from '../support/units.js';

export interface SuiteRunOptions extends Redo, Selection {
  readonly out: string;
  readonly executor?: 'local' | 'slurm';
  readonly keepFiles?: boolean;
  readonly skipLarger?: boolean;
  readonly progress?: Progress;
}

async function plan(suite: Suite, options: SuiteRunOptions): Promise<PlannedRun[]> {
  const { executor, progress = () => {} } = options;
  for (const text of suite.notes) progress({ kind: 'note', text });
  const solvers = await resolveSolvers(suite.solvers, suite, suite.limits);
  for (const { name, blas, obstacle } of solvers) {
    const text = obstacle ? `${name}: ${obstacle.message}` : blasWarning(name, blas);
    if (text) progress({ kind: 'warning', text });
  }
  settleKernels(
    solvers,
    suite.instances.map(({ identity }) => identity),
    suite,
    progress,
  );
  // Each task then takes its limit from its own node, and this machine's memory is beside the point.
  const onNodes = executor === 'slurm' && suite.slurm.limitFromNode;
  const runs = planRuns(
    onNodes ? { ...suite, limits: { ...suite.limits, bytes: Infinity } } : suite,
    solvers,
  );
  return selected(runs, options, ({ solver: { name, encoding, grid }, instance }) => ({
    solver: solverLabel({ solver: name, encoding }),
    grid: grid?.solver,
    instance: namesOf(instance).name,
  }));
}

/** An impossible residual should stop a suite as it starts, not in the night. */
function checkResiduals(runs: readonly PlannedRun[], suite: Suite): void {
  const cache = new InstanceCache(suite);
  for (const instance of new Set(runs.map((run) => run.instance))) {
    if (instance.form.name !== 'residual') continue;
    try {
      reducedForm(instance.form, cache.reduced(instance).reduction);
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(`${namesOf(instance).name}: ${error.message}`)
        : error;
    }
  }
}

/** Reconciles, and says which runs are stale, and where we cannot tell. */
function takeStock(
  suite: Suite,
  runs: readonly PlannedRun[],
  held: Parameters<typeof reconcile>[2],
  options: SuiteRunOptions,
): Reconciliation {
  const check = new FreshnessCheck(options.out);
  // A part of a suite lays no claim to the suite's other records, so they stay where they are.
  const claimed = (options.onlySolvers ?? options.onlyInstances) ? '' : suite.name;
  const found = reconcile(claimed, runs, held, options, (record, run) =>
    check.isFresh(record, run),
  );
  for (const text of check.notes(runs, found.pending, [...found.reused, ...found.revived])) {
    options.progress?.({ kind: 'note', text });
  }
  return found;
}

/** Every run, and whether the folder holds it already. Nothing is written. */
export async function listWork(
  suite: Suite,
  options: SuiteRunOptions,
): Promise<{ text: string; done: boolean }[]> {
  const runs = await plan(suite, options);
  const { out } = options;
  const stored = (name: string): RunRecord[] =>
    existsSync(join(out, name)) ? readResultsFile(join(out, name)).records : [];
  const held = { current: stored(RESULTS_FILE), superseded: stored(SUPERSEDED_FILE) };
  const pending = new Set(takeStock(suite, runs, held, options).pending);
  return runs.map((run) => ({ text: describeRun(run, suite), done: !pending.has(run) }));
}

/** Returns the suite's records, old and new. */
export async function executeSuite(suite: Suite, options: SuiteRunOptions): Promise<RunRecord[]> {
  const {
    executor = 'local',
    keepFiles = false,
    skipLarger = false,
    progress = () => {},
  } = options;
  const note = (text: string): void => progress({ kind: 'note', text });
  const runs = await plan(suite, options);
  return withStore(options.out, async ({ results, superseded, discarded }) => {
    const held = { current: results.records, superseded: superseded.records };
    const found = takeStock(suite, runs, held, options);
    const { pending, outdated } = found;
    const reused = [...found.reused, ...found.revived];
    checkResiduals(pending, suite);
    results.moveTo(superseded, outdated);
    results.moveTo(discarded, found.discarded);
    superseded.moveTo(results, found.revived);
    if (outdated.length > 0) {
      note(
        `moved ${plural(outdated.length, 'record')} to ${join(options.out, SUPERSEDED_FILE)}; they come back when asked for again`,
      );
    }
    if (reused.length > 0) {
      note(
        `reusing ${reused.length} of ${plural(runs.length, 'run')} from ${options.out}; --fresh measures them again`,
      );
    }

    const records = [...reused];
    const left = new Set(pending);
    const work: Work = {
      suite,
      records,
      keepFiles,
      note,
      out: resolve(options.out),
      get pending() {
        return [...left];
      },
      describe: (run) => describeRun(run, suite),
      announce: (text, secondsLeft) =>
        progress({ kind: 'working', text, done: records.length, total: runs.length, secondsLeft }),
      finish(run, measured) {
        if (!left.delete(run)) return;
        const record = { ...measured, suite: suite.name, key: run.key };
        results.append(record);
        records.push(record);
        progress({
          kind: 'finished',
          text: describeRun(run, suite),
          record,
          done: records.length,
          total: runs.length,
        });
      },
    };
    await adoptEarlierJobs(work);
    await (executor === 'slurm' ? executeOnSlurm(work) : executeLocally(work, skipLarger));
    return records;
  });
}
