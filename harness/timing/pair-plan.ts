// How the gate's pairs of one case are run, and what a pair then says. The first pair is a pilot,
// which shows what kind of solver it is.
import type { Limits } from '../process/limits.js';
import { total } from '../support/statistics.js';
import { type Batch, ownSeconds, type Participant, sumOf } from './batch.js';
import type { Machine } from './machine.js';
import { type Both, both, type LaterCalls, type PairLength } from './pair.js';
import { progressOf } from './turns.js';

/** For the pilot, and for every pair if a short one would have missed some of what the pilot saw. */
const THOROUGH: PairLength = { seconds: 0.5, calls: 10, mostSeconds: 2 };
const SHORT: PairLength = { seconds: 0.15, calls: 10, mostSeconds: 0.3 };
/** How far the ratio over a pilot's opening may be from that over the whole. */
const UNEVEN = 0.05;
/** A solve this long has nothing to gain from a warm-up, if its first call is about as quick. */
const LONG = { seconds: 1, coldSlack: 1.25 };
/** The scheduler's slices are too coarse for the wall time of a shorter solve. */
const SLICED_SECONDS = 0.05;
/** If the sides differ by this much in their share of sleep, one may be waiting for its own child. */
const SLEEP_GAP = 0.2;
/** Sharing a core doubles a call's time, so one that takes over this share of its limit must not. */
const NEAR_LIMIT = 0.5;
/** Pairs that take longer than this on average are looked at early. */
const COSTLY_SECONDS = 2.5;

export interface PairPlan {
  /** Whether both sides run on one core. */
  readonly pinned: boolean;
  /** Whether they run at once. The scheduler interleaves them far more finely than turns could. */
  readonly overlap: boolean;
  /** Of the calls after the first. Left out if there are to be none. */
  readonly length?: PairLength;
}

/** What one side of a pair did. */
export interface SideTimes extends Pick<Participant, 'kind' | 'first'> {
  readonly setupSeconds: number;
  readonly later?: LaterCalls;
}

/** What one side of a pair cost, in seconds. */
export interface SideCost {
  readonly call: number;
  readonly setup: number;
  /** Per call. Set where `call` is wall time, in which other threads may not show. */
  readonly cpu?: number;
}

/** With a process per call, or with several cores, sleep cannot be told from waiting. */
function goesByWall({ pinned }: PairPlan, sides: Both<SideTimes>): boolean {
  return !pinned || sides.some(({ kind }) => kind === 'fresh process');
}

function clockOf(plan: PairPlan, sides: Both<SideTimes>): (batch: Batch) => number {
  return goesByWall(plan, sides) ? ({ seconds }) => seconds : ownSeconds;
}

function timedCalls(sides: Both<SideTimes>): Both<Batch> {
  return both((side) => sumOf(sides[side].later?.timed ?? [sides[side].first]));
}

/** Whether slow calls came only after the point at which a short pair may stop. */
function isUneven(turns: Both<readonly Batch[]>, clock: (batch: Batch) => number): boolean {
  const ratioOver = (count: number): number => {
    const [old, now] = both((side) => total(turns[side].slice(0, count).map(clock)));
    return now / old;
  };
  const reach = (count: number): number =>
    Math.max(...turns.map((own) => progressOf(own.slice(0, count))));
  const all = turns[0].length;
  let opening = 1;
  while (opening < all && reach(opening) < SHORT.seconds) opening++;
  return Math.abs(Math.log(ratioOver(opening) / ratioOver(all))) > UNEVEN;
}

/** The pilot's own times are `misleading` if it shows that the sides should not have overlapped. */
function planFromPilot(
  pilot: PairPlan,
  sides: Both<SideTimes>,
  limitSeconds = Infinity,
): { plan: PairPlan; misleading: boolean } {
  const byWall = goesByWall(pilot, sides);
  const calls = timedCalls(sides);
  const asleep = both((side) => 1 - (calls[side].cpuSeconds ?? 0) / ownSeconds(calls[side]));
  const misleading =
    pilot.overlap &&
    (byWall
      ? calls.some((batch) => batch.seconds / batch.calls < SLICED_SECONDS)
      : Math.abs(asleep[0] - asleep[1]) > SLEEP_GAP);
  const nearLimit = sides.some(({ first }) => first.seconds > NEAR_LIMIT * limitSeconds);
  const isLong = both((side) => {
    const later = ownSeconds(calls[side]) / calls[side].calls;
    const gainsNothing = ownSeconds(sides[side].first) < LONG.coldSlack * later;
    return !byWall && later > LONG.seconds && gainsNothing && asleep[side] < SLEEP_GAP;
  });
  const turns = both((side) => sides[side].later!.timed);
  const even = isLong[0] && isLong[1] ? undefined : SHORT;
  const length = isUneven(turns, clockOf(pilot, sides)) ? THOROUGH : even;
  const overlap = pilot.overlap && !misleading && !nearLimit;
  return { plan: { pinned: pilot.pinned, overlap, length }, misleading };
}

/**
 * Overlapping sides shared the core, with any other work on it, until the quicker was done. So
 * that share of the quicker side's time is taken off both.
 */
function asIfAlone(seconds: Both<number>, calls: Both<Batch>): Both<number> {
  const sharers = calls.map((batch) => batch.seconds / (batch.seconds - batch.waitedSeconds));
  const crowd = Math.max(2, Math.min(...sharers) || 0);
  return both((side) => seconds[side] - Math.min(...seconds) / crowd);
}

/** The set-up is the loading, the first call unless that is the timed one, and what warming up added. */
function costsOf(plan: PairPlan, sides: Both<SideTimes>): Both<SideCost> {
  const clock = clockOf(plan, sides);
  const calls = timedCalls(sides);
  const onTheClock = both((side) => {
    const { setupSeconds, first, later } = sides[side];
    return setupSeconds + (later ? first.seconds : 0);
  });
  const starts = plan.overlap ? asIfAlone(onTheClock, calls) : onTheClock;
  return both((side) => {
    const timed = calls[side];
    const call = total((sides[side].later?.timed ?? [timed]).map(clock)) / timed.calls;
    const extras = sides[side].later?.warmUp.map((turn) => clock(turn) - turn.calls * call) ?? [];
    const watchesCpu = goesByWall(plan, sides) && plan.overlap && timed.cpuSeconds !== undefined;
    return {
      call,
      setup: starts[side] + Math.max(0, total(extras)),
      cpu: watchesCpu ? timed.cpuSeconds / timed.calls : undefined,
    };
  });
}

export class PairPlanner {
  private plan: PairPlan;
  private isPilot = true;
  private pairs = 0;
  private seconds = 0;

  constructor(
    private readonly machine: Machine,
    private readonly conditions: { readonly threads: number; readonly limits: Limits },
  ) {
    const pinned = conditions.threads === 1 && machine.freeCore() !== undefined;
    this.plan = { pinned, overlap: pinned, length: THOROUGH };
  }

  get isCostly(): boolean {
    return this.seconds > COSTLY_SECONDS * this.pairs;
  }

  async run<Result>(runPair: (plan: PairPlan) => Promise<Result>): Promise<Result> {
    const start = this.machine.now();
    const result = await runPair(this.plan);
    this.seconds += this.machine.now() - start;
    this.pairs++;
    return result;
  }

  /** Sharing the core may have caused a time-out. If so, the sides alternate from now on. */
  stopsOverlapping(timedOut: boolean): boolean {
    const stops = timedOut && this.plan.overlap;
    if (stops) this.plan = { ...this.plan, overlap: false };
    return stops;
  }

  /** For a solver whose later calls cannot be trusted. */
  keepToFirstCalls(sides: Both<SideTimes>): void {
    const { pinned, overlap } = this.plan;
    // Nothing keeps the core busy beside the slower of two first calls, which wall time would show.
    this.plan = { pinned, overlap: overlap && !goesByWall(this.plan, sides) };
    this.isPilot = false;
  }

  /** What the pair that was just run cost. Nothing if it turns out to be of no use. */
  read(sides: Both<SideTimes>): Both<SideCost> | undefined {
    const costs = costsOf(this.plan, sides);
    if (!this.isPilot) return costs;
    const { plan, misleading } = planFromPilot(this.plan, sides, this.conditions.limits.seconds);
    [this.plan, this.isPilot] = [plan, false];
    return misleading ? undefined : costs;
  }
}
