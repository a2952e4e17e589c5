// All the repeats of one solver on one problem, as one time with its uncertainty and its marks.
import type { RunRecord } from '../../harness/records/record.js';
import { defined, distinct, groupBy, median } from '../../harness/support/statistics.js';
import type { Mark } from '../tables/marks.js';
import { combine, EXACT, type Time, type Timed, uncertaintyOf } from './uncertainty.js';

/** The figures are medians. They are set only if every repeat was solved. */
export interface Measurement {
  readonly records: readonly RunRecord[];
  /** The first repeat that was not solved. */
  readonly failure?: RunRecord;
  readonly time?: Time;
  readonly firstSeconds?: number;
  /** The seconds of the reduction that are included in `time` and `firstSeconds`. */
  readonly chargedReduction: number;
  readonly marks: readonly Mark[];
  readonly peakBytes?: number;
  readonly aboveIdleBytes?: number;
}

/** Keeps ratios and logarithms finite. */
const SHORTEST_SECONDS = 1e-7;

export function medianOf(
  records: readonly RunRecord[],
  read: (record: RunRecord) => number | undefined,
): number | undefined {
  const values = defined(records.map(read));
  return values.length > 0 ? median(values) : undefined;
}

export function isSolved({ status, seconds }: RunRecord): boolean {
  return status === 'solved' && seconds !== undefined;
}

/** Old records have no `timing` field. Their time is warm only if the call was repeated. */
export function isCold({ timing, samples = 1 }: RunRecord): boolean {
  return timing ? timing === 'cold' : samples <= 1;
}

export function readsOriginal({ input }: RunRecord): boolean {
  return input === 'original';
}

export function aboveIdle({ peakBytes, idleBytes }: RunRecord): number | undefined {
  return peakBytes && idleBytes ? Math.max(0, peakBytes - idleBytes) : undefined;
}

/** The marks that belong on the times of these runs, with `chargedReduction` added. */
export function timeMarks(runs: readonly RunRecord[], chargedReduction: number): Mark[] {
  const marks: Mark[] = [];
  if (runs.some(isCold)) marks.push('cold');
  if (runs.some(({ disturbed }) => disturbed)) marks.push('disturbed');
  if (runs.length > 0 && chargedReduction > 0) marks.push('with reduction');
  return marks;
}

/** One time for the reduction of a problem, from its runs. One that took turns with the solvers is best. */
export function reductionOf(runs: readonly RunRecord[]): Time | undefined {
  const known = runs.filter(({ reductionSeconds }) => reductionSeconds !== undefined);
  const inTurns = [
    ...groupBy(
      known.filter((run) => run.reductionRounds),
      ({ group }) => group,
    ).values(),
  ];
  const takes = inTurns.map(([run]): Timed => {
    const { reductionSeconds: seconds, reductionRounds: rounds, group, disturbed } = run!;
    return { seconds, rounds, group, disturbed };
  });
  if (takes.length === 0 && known.length > 0) {
    // A solver on A and B does not need the reduction, so its record may have only a cold time for it.
    const needing = known.filter((run) => !readsOriginal(run));
    takes.push({
      seconds: medianOf(needing.length > 0 ? needing : known, (run) => run.reductionSeconds),
    });
  }
  const times = takes.map(({ seconds }) => seconds!);
  return takes.length > 0
    ? { seconds: median(times), uncertainty: uncertaintyOf(takes, times) }
    : undefined;
}

/** Whether some of these times did not take turns with the others, repeat for repeat. */
export function wereTimedApart(measurements: readonly Measurement[]): boolean {
  const groups = measurements
    .filter(({ time }) => time)
    .map(({ records }) => records.map(({ group }) => group).sort());
  const alike = distinct(groups.map((own) => own.join())).length === 1;
  return groups.length > 1 && (!alike || groups[0]!.includes(undefined));
}

/** `reduction` is charged to a solver that works on the reduced problem. */
export function measurementOf(records: readonly RunRecord[], reduction?: Time): Measurement {
  const chargedReduction = records.some(readsOriginal) ? 0 : (reduction?.seconds ?? 0);
  const solved = records.filter(isSolved);
  const marks = timeMarks(solved, chargedReduction);
  // A disturbance may be why a run passed the time limit.
  if (records.some(({ disturbed }) => disturbed)) marks.push('disturbed');
  const failure = records.find((record) => !isSolved(record));
  if (failure) return { records, failure, chargedReduction, marks };

  const times = records.map(({ seconds }) => Math.max(SHORTEST_SECONDS, seconds!));
  const seconds = median(times) + chargedReduction;
  const uncertainty = combine([
    [1 - chargedReduction / seconds, uncertaintyOf(records, times)],
    [chargedReduction / seconds, reduction?.uncertainty ?? EXACT],
  ]);
  const first = medianOf(records, ({ firstSeconds }) => firstSeconds);
  return {
    records,
    chargedReduction,
    marks,
    time: { seconds, uncertainty },
    firstSeconds: first === undefined ? undefined : first + chargedReduction,
    peakBytes: medianOf(records, ({ peakBytes }) => peakBytes),
    aboveIdleBytes: medianOf(records, aboveIdle),
  };
}

/** The marks for a first call's time. Every first call is cold, so that mark would say nothing. */
export function firstCallMarks(marks: readonly Mark[]): Mark[] {
  return marks.filter((mark) => mark === 'with reduction');
}
