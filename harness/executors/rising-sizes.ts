// A schedule for one family at rising sizes: what to skip, what to do next, and how long is left.
import type { RunRecord } from '../records/record.js';
import type { Fields } from '../run/settings.js';
import { groupBy, total } from '../support/statistics.js';
import { formatDuration } from '../support/units.js';
import { fitsBudget, timingRule } from '../timing/rule.js';
import { forecastOf, smallerRuns } from './forecast.js';
import { groupsOf, type PlannedRun } from './work.js';

type Records = readonly RunRecord[];

/** A forecast can stop a run only if it rests on a time of at least this share of the limit. */
const TELLING_SHARE = 0.01;
/** A solver with no time limit is wanted whatever it costs. It goes before one this many times quicker. */
const WORTH_OF_UNLIMITED = 20;
/** An interior-point solver reaches its peak of memory in the first of its ten or so iterations. */
const SHARE_BEFORE_PEAK = 0.1;
/** Roughly what the harness spends on a run, for the time left: to start a process, and to time it. */
const OVERHEAD = { startSeconds: 0.3, timingSeconds: 0.7, calls: 7 };

/** The record's fields for a run that the smaller sizes show cannot finish. */
export function skipOf(run: PlannedRun, records: Records): Fields | undefined {
  const stopped = smallerRuns(run, records).find(
    ({ status }) => status === 'timeout' || status === 'out-of-memory',
  );
  if (stopped) {
    const limit = stopped.status === 'timeout' ? 'time' : 'memory';
    const message = `skipped, since it hit the ${limit} limit at q = ${stopped.instance.q}`;
    return { status: 'skipped', message };
  }
  const { seconds: limit = Infinity } = run.settings.limits;
  const forecast = forecastOf(run, records);
  if (!forecast || forecast.seconds <= limit) return undefined;
  const [before, last] = forecast.basis;
  if (last.seconds! < TELLING_SHARE * limit) return undefined;
  return {
    status: 'skipped',
    forecastSeconds: forecast.seconds,
    message: `not started: the forecast from q = ${before.instance.q} and ${last.instance.q} is ${formatDuration(forecast.seconds)}, and the limit is ${formatDuration(limit)}`,
  };
}

/** Of one call. With no forecast it is taken to last as long as at the size before. */
function expectedSeconds(run: PlannedRun, records: Records): number {
  if (skipOf(run, records)) return 0;
  const { seconds: limit = Infinity, bytes } = run.settings.limits;
  const forecast = forecastOf(run, records);
  if (!forecast) return smallerRuns(run, records).at(-1)?.seconds ?? 0;
  const share = (forecast.peakBytes ?? 0) > bytes ? SHARE_BEFORE_PEAK : 1;
  return Math.min(limit, share * forecast.seconds);
}

function takesTurns(run: PlannedRun, seconds: number): boolean {
  return seconds === 0 || fitsBudget(seconds, timingRule(run.settings.timing));
}

/**
 * The runs to do next, together. `pending` is in order of size. Quick runs go first, size by size,
 * and take turns. Long ones are timed alone in any case, so they wait, and then go cheapest first.
 * An interruption thus costs as few cells of the table as it can.
 */
export function nextRuns(pending: readonly PlannedRun[], records: Records): PlannedRun[] {
  const bySolver = groupBy(pending, ({ solver }) => solver);
  const ready = pending.filter((run) => bySolver.get(run.solver)![0] === run);
  const quick = ready.filter((run) => takesTurns(run, expectedSeconds(run, records)));
  if (quick.length > 0) return groupsOf(quick)[0]!;
  const cost = (run: PlannedRun): number =>
    expectedSeconds(run, records) / (run.settings.limits.seconds ? 1 : WORTH_OF_UNLIMITED);
  return ready.sort((a, b) => cost(a) - cost(b)).slice(0, 1);
}

/** Unknown until some run has a forecast. */
export function secondsLeft(pending: readonly PlannedRun[], records: Records): number | undefined {
  if (!pending.some((run) => forecastOf(run, records))) return undefined;
  const costs = pending.map((run) => {
    const seconds = expectedSeconds(run, records);
    if (seconds === 0) return 0;
    const timing = takesTurns(run, seconds) ? OVERHEAD.timingSeconds + OVERHEAD.calls * seconds : 0;
    return OVERHEAD.startSeconds + seconds + timing;
  });
  return total(costs);
}
