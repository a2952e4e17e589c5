// Which stored records still answer a suite's runs.
import { namesOf } from '../instance/identity.js';
import { caveatsOf, type RunRecord } from '../records/record.js';
import { holdsUnder } from '../run/holds-under.js';
import { distinct, groupBy } from '../support/statistics.js';
import { fitsBudget, timingRule } from '../timing/rule.js';
import { groupsOf, type PlannedRun } from '../executors/work.js';

export interface Redo {
  /** Measure again all that the folder holds. */
  readonly fresh?: boolean;
  /** Measure again the runs whose status is `failed`. */
  readonly retryFailed?: boolean;
  readonly retryDisturbed?: boolean;
  /** Measure again, together, the runs of a problem that were timed apart. */
  readonly retime?: boolean;
}

export interface Reconciliation {
  readonly pending: PlannedRun[];
  /** Current records that answer a run, and superseded ones that do so again. */
  readonly reused: RunRecord[];
  readonly revived: RunRecord[];
  /** Current records that the plan replaces, or that this suite no longer asks for. */
  readonly outdated: RunRecord[];
  /** Current records that would answer a run, but for `Redo`. */
  readonly discarded: RunRecord[];
}

type IsFresh = (record: RunRecord, run: PlannedRun) => boolean;

function answers(record: RunRecord, run: PlannedRun, isFresh: IsFresh): boolean {
  // A solver that is missing today does not wipe out what it did yesterday.
  if (run.solver.obstacle?.status === 'unavailable') {
    return record.instance.hash === run.instance.identity.hash;
  }
  // Passing trouble, such as a refused licence, is not a result.
  if (record.status === 'unavailable') return false;
  return record.key === run.key && holdsUnder(record, run.settings) && isFresh(record, run);
}

/** A report would take two records in one slot for repeats, so a folder keeps only one. */
function slotOf(
  instance: string,
  solver: string,
  { tolerance, repeat }: Pick<RunRecord, 'tolerance' | 'repeat'>,
): string {
  return JSON.stringify([instance, solver, tolerance, repeat]);
}

/** Whether measuring it again would have it take turns with the others. */
function canTakeTurns(record: RunRecord, { solver, settings }: PlannedRun): boolean {
  const { status, group, firstSeconds = 0, modellingSeconds = 0 } = record;
  const distrusted = caveatsOf(record).some((one) =>
    ['wrong-on-repeat', 'remembers'].includes(one),
  );
  const fits =
    group !== undefined || fitsBudget(firstSeconds + modellingSeconds, timingRule(settings.timing));
  return status === 'solved' && !solver.obstacle && !distrusted && fits;
}

/** The stored runs that were, or are about to be, timed apart from another run of their problem. */
function timedApart(
  runs: readonly PlannedRun[],
  kept: ReadonlyMap<PlannedRun, RunRecord>,
): PlannedRun[] {
  return groupsOf(runs).flatMap((group) => {
    const able = group.filter((run) => !kept.has(run) || canTakeTurns(kept.get(run)!, run));
    const groups = distinct(able.map((run) => kept.get(run)?.group ?? run));
    return groups.length > 1 ? able : [];
  });
}

export function reconcile(
  suiteName: string,
  runs: readonly PlannedRun[],
  stored: { readonly current: readonly RunRecord[]; readonly superseded: readonly RunRecord[] },
  { fresh, retryFailed, retryDisturbed, retime }: Redo,
  isFresh: IsFresh,
): Reconciliation {
  const slotOfRecord = (record: RunRecord): string =>
    slotOf(record.instance.name, record.solver, record);
  const [current, superseded] = [
    groupBy(stored.current, slotOfRecord),
    groupBy(stored.superseded, slotOfRecord),
  ];
  const remeasured = new Set<string>();
  // A run was skipped for the sake of a smaller one, which may now come out otherwise.
  const lapsed = ({ status, solver }: RunRecord): boolean =>
    status === 'skipped' && remeasured.has(solver);
  const unwanted = ({ status, disturbed }: RunRecord): boolean =>
    Boolean(fresh || (retryFailed && status === 'failed') || (retryDisturbed && disturbed));
  const slots = new Set<string>();
  const kept = new Map<PlannedRun, RunRecord>();
  const discarded: RunRecord[] = [];
  for (const run of runs) {
    const slot = slotOf(namesOf(run.instance).name, run.solver.name, run.settings);
    slots.add(slot);
    const now = current.get(slot)?.findLast((record) => answers(record, run, isFresh));
    const record =
      now ??
      superseded.get(slot)?.findLast((old) => old.key === run.key && answers(old, run, isFresh));
    if (record && !unwanted(record) && !lapsed(record)) kept.set(run, record);
    else remeasured.add(run.solver.name);
    if (now && unwanted(now)) discarded.push(now);
  }
  const isCurrent = new Set(stored.current);
  for (const run of retime ? timedApart(runs, kept) : []) {
    if (isCurrent.has(kept.get(run)!)) discarded.push(kept.get(run)!);
    kept.delete(run);
  }
  const result = {
    pending: runs.filter((run) => !kept.has(run)),
    reused: [...kept.values()].filter((record) => isCurrent.has(record)),
    revived: [...kept.values()].filter((record) => !isCurrent.has(record)),
    discarded,
  };
  const placed = new Set([...result.reused, ...result.discarded]);
  const outdated = stored.current.filter(
    (record) =>
      !placed.has(record) && (record.suite === suiteName || slots.has(slotOfRecord(record))),
  );
  return { ...result, outdated };
}
