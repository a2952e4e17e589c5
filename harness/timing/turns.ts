// Loaded solvers take short turns at the core. The speed of a shared machine drifts within a second,
// so only solvers that alternate faster than that meet the same machine.
import { workThrough } from '../support/concurrency.js';
import { total } from '../support/statistics.js';
import { type Batch, ownSeconds, type Participant, sumOf } from './batch.js';

/** A turn is filled with calls, so that waking up is a small share of it. */
export const TURN_SECONDS = 0.01;
/** A turn's problems and answers are all held at once, which slows the garbage collector. */
const MAX_CALLS_PER_TURN = 60;
/** V8 gets between these times to compile a module, until its last turns are this close to their best. */
const WARM_UP = { leastSeconds: 0.15, mostSeconds: 0.5, slack: 1.25, turns: 3 };
/** The harness's work for a call. Counting it keeps a solver that takes no time from endless calls. */
const OVERHEAD_SECONDS = 1e-4;

/**
 * V8 finds some functions worth optimising only after the warm-up, at about a millisecond a kilobyte.
 * For these seconds of a module's calls, a turn of which that was over 2% is taken again. What V8
 * compiles later is slight, or goes on for ever and is part of the solver's cost.
 */
const LATE_COMPILING = { seconds: 0.6, bytesPerSecond: 20_000 };

export interface Arrangement {
  /** Whether all make the same calls, turn for turn. That needs solvers of about the same cost. */
  readonly equalCalls?: boolean;
  /** Whether the turns of a pass run at once, for the scheduler to interleave. */
  readonly overlap?: boolean;
}

/** How far some turns have come, in the solver's own time, so that a busy machine gets as many calls. */
export function progressOf(turns: readonly Batch[]): number {
  return total(turns.map((turn) => Math.max(ownSeconds(turn), OVERHEAD_SECONDS * turn.calls)));
}

function perCall(batch: Batch): number {
  return ownSeconds(batch) / batch.calls;
}

export class Turns {
  /** Each participant's turns so far. */
  readonly taken: readonly Batch[][];
  /** Those whose process has not ended, by their index. */
  readonly present: Set<number>;
  /** With equal calls, whoever comes to a turn first sets its size for all. */
  private readonly sizes: number[] = [];
  /** For each participant, the time of the turns in which its compiler was watched. */
  private readonly watchedSeconds: number[];
  private passes = 0;

  constructor(
    private readonly participants: readonly Participant[],
    private readonly arrangement: Arrangement = {},
  ) {
    this.taken = participants.map(() => []);
    this.watchedSeconds = participants.map(() => 0);
    this.present = new Set(participants.keys());
  }

  /** What a call has cost of late. */
  secondsPerCall(index: number): number {
    const latest = this.taken[index]!.slice(-WARM_UP.turns);
    return perCall(latest.length > 0 ? sumOf(latest) : this.participants[index]!.first);
  }

  /** The number of calls that fills a turn. It grows gently, in case the calls so far were lucky. */
  turnSize(index: number): number {
    const last = this.taken[index]!.at(-1);
    const setters = this.arrangement.equalCalls ? [...this.present] : [index];
    const seconds = Math.max(...setters.map((one) => this.secondsPerCall(one)));
    return Math.min(
      Math.ceil(TURN_SECONDS / seconds),
      last ? 4 * last.calls : 1,
      MAX_CALLS_PER_TURN,
    );
  }

  async take(index: number, warmingUp = false): Promise<void> {
    const turns = this.taken[index]!;
    const calls = this.arrangement.equalCalls
      ? (this.sizes[turns.length] ??= this.turnSize(index))
      : this.turnSize(index);
    const watchesCompiler = !warmingUp && this.mayCompileLate(index);
    const batch = await this.participants[index]!.repeat(calls, { warmingUp, watchesCompiler });
    if (!batch) return void this.present.delete(index);
    if (watchesCompiler) this.watchedSeconds[index]! += progressOf([batch]);
    const compiled = (batch.compiledBytes ?? 0) > LATE_COMPILING.bytesPerSecond * ownSeconds(batch);
    if (compiled) await this.take(index);
    else turns.push(batch);
  }

  /** A turn for each. Going second is worth a few percent, so the order reverses every time. */
  async pass(indices: Iterable<number> = this.present, warmingUp = false): Promise<void> {
    const order = [...indices].filter((index) => this.present.has(index));
    if (this.passes++ % 2 === 1) order.reverse();
    if (this.arrangement.overlap) await Promise.all(order.map((one) => this.take(one, warmingUp)));
    else for (const one of order) await this.take(one, warmingUp);
  }

  /**
   * Gives V8 the calls that it needs to optimise the modules, for `mostSeconds` at most. Unless their
   * calls must be equal, `atOnce` of them warm up at a time.
   */
  async warmUp(mostSeconds = Infinity, atOnce = 1): Promise<void> {
    const isCold = (index: number): boolean =>
      this.present.has(index) && !this.isWarm(index, mostSeconds);
    if (this.arrangement.equalCalls) {
      while ([...this.present].some(isCold)) await this.pass(this.present, true);
      return;
    }
    await workThrough(this.present, atOnce, async (index) => {
      while (isCold(index)) await this.take(index, true);
    });
  }

  /** Equal calls must stay equal, so there each side keeps its compiling. */
  private mayCompileLate(index: number): boolean {
    if (this.arrangement.equalCalls || this.participants[index]!.kind !== 'module') return false;
    return this.watchedSeconds[index]! < LATE_COMPILING.seconds;
  }

  private isWarm(index: number, mostSeconds: number): boolean {
    const { kind, first } = this.participants[index]!;
    const turns = this.taken[index]!;
    const most = Math.min(mostSeconds, WARM_UP.mostSeconds);
    // With equal calls the slower side sets the length, or it would wait long for a quick one.
    const judged = this.arrangement.equalCalls ? this.taken : [turns];
    const seconds = Math.max(...judged.map(progressOf));
    if (kind !== 'module' || ownSeconds(first) >= WARM_UP.mostSeconds || seconds >= most) {
      return true;
    }
    if (seconds < WARM_UP.leastSeconds) return false;
    const times = turns.map(perCall);
    return Math.max(...times.slice(-WARM_UP.turns)) <= WARM_UP.slack * Math.min(...times);
  }
}
