// The convergence curve of a solver with an `effort`: error against time, over its search's attempts.
import type { RunRecord } from '../records/record.js';
import { distinct } from '../support/statistics.js';
import { type Attempt, effortOf } from './effort.js';
import { timeEntries } from './together.js';

/** Before the last. Each costs a process and its rounds. */
export const CURVE_POINTS = 6;
/** A point on a logarithmic chart needs no more, and close points should not be told apart at length. */
const CURVE_PRECISION = 0.25;

function spread<Item>(items: readonly Item[], count: number): Item[] {
  if (items.length <= count) return [...items];
  const places = Array.from(
    { length: count },
    (_, point) => (point * (items.length - 1)) / (count - 1),
  );
  return distinct(places.map(Math.round)).map((place) => items[place]!);
}

/** By the rule that timed the last of them: together, or if that was one cold call, by cold calls. */
async function timesOf(
  points: readonly Attempt[],
  together: boolean,
): Promise<(number | undefined)[]> {
  if (!together || points.length === 1) {
    return points.map(({ outcome }) => outcome.record.firstSeconds);
  }
  const entries = points.map(({ run, outcome }) => {
    const timing = { ...run.settings.timing, precision: CURVE_PRECISION };
    const { peakBytes } = outcome.record;
    return { run: { ...run, settings: { ...run.settings, timing } }, peakBytes, checked: false };
  });
  return (await timeEntries(entries)).map(({ timing }) => timing?.seconds);
}

/**
 * The times are scaled so that the curve ends at the time of `last`, which is the figure in the table.
 * More effort cannot take less time, so where noise says that it did, the later time holds for both.
 */
export async function effortCurve(
  lesser: readonly Attempt[],
  last: Attempt,
): Promise<RunRecord['trace']> {
  const { status, seconds, group } = last.outcome.record;
  const points = [...spread(lesser, CURVE_POINTS), ...(status === 'solved' ? [last] : [])];
  const times = await timesOf(points, group !== undefined);
  const scale = status === 'solved' ? seconds! / (times.at(-1) ?? seconds!) : 1;
  const curve: NonNullable<RunRecord['trace']> = [];
  for (const [place, { run, outcome }] of [...points.entries()].reverse()) {
    const isCount = run.solver.spec.effort!.factor > 1;
    const { iterations = isCount ? effortOf(run.solver) : place + 1, error } = outcome.record;
    const time = outcome === last.outcome ? seconds! : scale * (times[place] ?? NaN);
    if (Number.isNaN(time)) continue;
    curve.unshift([
      iterations,
      Math.min(time, curve[0]?.[1] ?? Infinity),
      Number(error!.toPrecision(4)),
    ]);
  }
  return curve;
}
