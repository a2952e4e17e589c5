// The runs of a suite, and which stored records still answer them.
import { digest } from '../digest.js';
import { namesOf, type SuiteInstance } from '../instance.js';
import type { RunRecord } from '../record.js';
import type { RunSettings } from '../run/settings.js';
import type { ResolvedSolver } from '../solvers/resolve.js';
import type { Suite } from './suite.js';

export interface PlannedRun {
  /** A digest of all that can change the run's result, and of nothing else. */
  readonly key: string;
  readonly instance: SuiteInstance;
  readonly solver: ResolvedSolver;
  readonly settings: RunSettings;
}

/** Solvers take turns within each repeat, so that a slow spell of the machine hits them all. */
export function planRuns(suite: Suite, solvers: readonly ResolvedSolver[]): PlannedRun[] {
  const { limits, threads } = suite;
  const runs: PlannedRun[] = [];
  for (const instance of suite.instances) {
    for (const tolerance of suite.tolerances) {
      for (let repeat = 1; repeat <= suite.repeats; repeat++) {
        for (const solver of solvers) {
          const absolute = solver.spec.absolute ?? suite.absolute;
          const { name, digest: source, version, options, forms, obstacle } = solver;
          const key = digest([
            namesOf(instance).name,
            instance.identity.hash,
            name,
            source,
            version,
            options,
            forms,
            obstacle?.status,
            tolerance,
            absolute,
            threads,
            repeat,
          ]);
          runs.push({
            key,
            instance,
            solver,
            settings: {
              tolerance,
              absolute,
              limits,
              threads,
              repeat,
              steady: true,
              trace: suite.trace && repeat === 1,
            },
          });
        }
      }
    }
  }
  return runs;
}

export function describeRun(
  { instance, solver, settings }: PlannedRun,
  { tolerances, repeats }: Suite,
): string {
  const details = [
    tolerances.length > 1 && `tolerance ${settings.tolerance}`,
    repeats > 1 && `repeat ${settings.repeat}`,
  ];
  return [`${solver.name} on ${namesOf(instance).name}`, ...details.filter(Boolean)].join(', ');
}

/** A new limit touches only the runs that hit the old one or would hit the new one. */
export function holdsUnder(record: RunRecord, { limits }: RunSettings): boolean {
  const sameTime = record.limits?.seconds === limits.seconds;
  const sameMemory = record.limits?.bytes === limits.bytes;
  if (record.status === 'skipped') return sameTime && sameMemory;
  const timeHolds =
    record.status === 'timeout'
      ? sameTime
      : (record.firstSeconds ?? 0) <= (limits.seconds ?? Infinity);
  return (
    timeHolds &&
    (record.status === 'out-of-memory'
      ? sameMemory
      : sameMemory || (record.peakBytes ?? 0) <= limits.bytes)
  );
}

export interface Reconciliation {
  readonly pending: PlannedRun[];
  /** The stored records that answer a run. */
  readonly reused: RunRecord[];
  /** Records that the plan replaces, or that this suite no longer asks for. */
  readonly outdated: Set<RunRecord>;
}

export function reconcile(
  suite: Suite,
  runs: readonly PlannedRun[],
  stored: readonly RunRecord[],
  fresh = false,
): Reconciliation {
  const slotOfRecord = ({ instance, solver, tolerance, repeat }: RunRecord): string =>
    JSON.stringify([instance.name, solver, tolerance, repeat]);
  const bySlot = new Map(stored.map((record) => [slotOfRecord(record), record]));
  const pending: PlannedRun[] = [];
  const reused = new Set<RunRecord>();
  const slots = new Set<string>();
  for (const run of runs) {
    const { instance, solver, settings } = run;
    const slot = JSON.stringify([
      namesOf(instance).name,
      solver.name,
      settings.tolerance,
      settings.repeat,
    ]);
    slots.add(slot);
    const record = fresh ? undefined : bySlot.get(slot);
    // A solver that is missing today does not wipe out what it did yesterday.
    const stands =
      solver.obstacle?.status === 'unavailable'
        ? record?.instance.hash === instance.identity.hash
        : record?.key === run.key && holdsUnder(record, settings);
    if (record && stands) reused.add(record);
    else pending.push(run);
  }
  const outdated = stored.filter(
    (record) =>
      !reused.has(record) && (record.suite === suite.name || slots.has(slotOfRecord(record))),
  );
  return { pending, reused: [...reused], outdated: new Set(outdated) };
}
