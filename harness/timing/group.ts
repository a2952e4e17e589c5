// Times the solvers of one problem together: they take turns, in rounds, until the stopping rule is met.
import { Bench } from 'tinybench';
import { mean } from '../support/statistics.js';
import { type Batch, ownSeconds, type Participant, sumOf } from './batch.js';
import { isDisturbed } from './disturbance.js';
import type { Machine } from './machine.js';
import { DEFAULT_TIMING, type TimingRule } from './rule.js';
import { roundsAtOneSpeed, roundsWithoutStalls } from './spoilt-rounds.js';
import {
  inBlocks,
  isFalling,
  judgeRounds,
  MIN_ROUNDS,
  type Series,
  statisticsOf,
} from './stopping-rule.js';
import { progressOf, TURN_SECONDS, Turns } from './turns.js';

/**
 * Each solver's time in a round. It is two turns, one in each order. Beside a solver with long calls
 * it is more, so that the few rounds still give the quick solvers a fair sample.
 */
const ROUND_SECONDS = { least: 2 * TURN_SECONDS, most: 0.25 };
/** Of each solver. It holds its share of garbage collections and of rare slow calls. */
const MIN_SAMPLE_SECONDS = 0.15;
/**
 * Sampling ends here, however large the budget: early if the order is clear, and later if it is still
 * open. The seconds are each solver's at the default precision, and grow with the square of a finer one.
 * While the order is open, only the solver's own time counts: starting a program, or waiting for a busy
 * core, adds nothing to the sample.
 */
const PATIENCE = { ordered: { seconds: 0.6, rounds: 8 }, open: { seconds: 2.5, rounds: 48 } };
/** Keeps ratios finite for a call that is too short for its clock. */
const SHORTEST_SECONDS = 1e-9;

export interface Timing {
  /** The mean for a call. */
  readonly seconds: number;
  readonly secondsInterval: [number, number];
  /** The same for each round, or block of rounds. Those of one group belong together by their index. */
  readonly rounds: number[];
  readonly samples: number;
  readonly fastestSeconds: number;
  readonly modellingSeconds?: number;
  readonly disturbed: boolean;
}

/** For each participant, the sum of its turns in the round. */
type Round = readonly Batch[];

class Sampler {
  private readonly rounds: Round[] = [];
  /** On the clock, for each participant. */
  private readonly spent: number[];
  private readonly turns: Turns;
  private lastRoundSeconds = 0;

  constructor(
    private readonly participants: readonly Participant[],
    private readonly rule: TimingRule,
    private readonly pinned: boolean,
    machine: Machine,
  ) {
    this.spent = participants.map(() => 0);
    const clocked = participants.map((participant, index): Participant => ({
      kind: participant.kind,
      first: participant.first,
      repeat: async (calls, warmingUp) => {
        const [start, before] = [machine.now(), machine.backgroundSeconds()];
        const batch = await participant.repeat(calls, warmingUp);
        this.spent[index]! += machine.now() - start;
        // Only a wait that is taken off the time does no harm.
        if (!batch || !pinned || participant.kind === 'fresh process') return batch;
        const background = Math.max(0, machine.backgroundSeconds() - before);
        const own = background + (batch.relaySeconds ?? 0);
        return { ...batch, waitedForHarness: Math.min(batch.waitedSeconds, own) };
      },
    }));
    this.turns = new Turns(clocked);
  }

  private get present(): number[] {
    return [...this.turns.present];
  }

  warmUp(atOnce: number): Promise<void> {
    return this.turns.warmUp(this.rule.budgetSeconds / 2, atOnce);
  }

  /** The number of turns is fixed beforehand. Were a slow call to end its round, it would count for more. */
  async takeRound(): Promise<void> {
    const { turns } = this;
    const spentBefore = [...this.spent];
    const before = turns.taken.map(({ length }) => length);
    const turnSeconds = before.map((_, index) =>
      Math.max(TURN_SECONDS, turns.secondsPerCall(index)),
    );
    const longest = Math.max(...this.present.map((index) => turnSeconds[index]!));
    const share = Math.min(ROUND_SECONDS.most, Math.max(ROUND_SECONDS.least, longest));
    const counts = turnSeconds.map((seconds) => Math.max(1, Math.round(share / seconds)));
    for (let pass = 0; pass < Math.max(...counts); pass++) {
      await turns.pass(this.present.filter((index) => pass < counts[index]!));
    }
    this.rounds.push(turns.taken.map((taken, index) => sumOf(taken.slice(before[index]))));
    this.lastRoundSeconds = Math.max(...this.spent.map((now, index) => now - spentBefore[index]!));
  }

  /** The rounds that count, once there are enough. */
  sample(): readonly Round[] | undefined {
    const { rounds, present, rule } = this;
    if (present.length === 0) return [];
    if (rounds.length < MIN_ROUNDS) return undefined;
    const spent = Math.max(...present.map((index) => this.spent[index]!));
    const laterHalf = rounds.slice(-Math.max(MIN_ROUNDS, Math.ceil(rounds.length / 2)));
    const settled = [rounds, laterHalf].filter((some) => !this.isFalling(some));
    const scale = (DEFAULT_TIMING.precision / rule.precision) ** 2;
    const ownTimeIn = (some: readonly Round[]): number =>
      Math.max(...present.map((index) => progressOf(some.map((round) => round[index]!))));
    const outlasts = (patience: typeof PATIENCE.open, seconds: number): boolean =>
      seconds >= scale * patience.seconds && rounds.length >= patience.rounds;
    const enough = (some: readonly Round[]): boolean => {
      if (ownTimeIn(some) < MIN_SAMPLE_SECONDS) return false;
      const verdict = judgeRounds(present.map(this.seriesIn(some)), rule.precision);
      if (verdict === 'precise') return true;
      return outlasts(PATIENCE[verdict], verdict === 'open' ? ownTimeIn(rounds) : spent);
    };
    const budgetIsSpent = spent + this.lastRoundSeconds > rule.budgetSeconds;
    const candidates = settled.map((some) => this.unspoilt(some));
    const fallback = (): readonly Round[] => candidates[0] ?? this.unspoilt(laterHalf);
    return candidates.find(enough) ?? (budgetIsSpent ? fallback() : undefined);
  }

  timings(sample: readonly Round[], stolenShare: number): (Timing | undefined)[] {
    const seriesOf = this.seriesIn(sample);
    return this.participants.map((_, index) => {
      if (!this.turns.present.has(index)) return undefined;
      const series = seriesOf(index);
      const all = sumOf(sample.map((round) => round[index]!));
      const [seconds, rounds] = [mean(series), inBlocks(series)];
      const { moe } = statisticsOf(rounds);
      return {
        seconds,
        secondsInterval: [Math.max(0, seconds - moe), seconds + moe],
        rounds,
        samples: all.calls,
        fastestSeconds: Math.min(seconds, all.fastestSeconds),
        modellingSeconds: (all.modellingSeconds ?? 0) / all.calls || undefined,
        disturbed: isDisturbed(all, stolenShare),
      };
    });
  }

  private unspoilt(rounds: readonly Round[]): readonly Round[] {
    return [roundsAtOneSpeed, roundsWithoutStalls].reduce(
      (some, kept) => kept(this.present.map(this.seriesIn(some))).map((round) => some[round]!),
      rounds,
    );
  }

  private isFalling(rounds: readonly Round[]): boolean {
    const warming = this.present.filter((one) => this.participants[one]!.kind !== 'fresh process');
    return warming.map(this.seriesIn(rounds)).some((one) => isFalling(one, this.rule.precision));
  }

  /**
   * On one core, a solver's wait for it is taken off its time. The wait of a fresh process is only
   * estimated, which adds noise, so it is taken off only if there was much of it: for all, or for none.
   */
  private seriesIn(rounds: readonly Round[]): (index: number) => Series {
    const isFresh = (index: number): boolean => this.participants[index]!.kind === 'fresh process';
    const ofFresh = this.present
      .filter(isFresh)
      .flatMap((one) => rounds.map((round) => round[one]!));
    const freshWaited = isDisturbed(sumOf(ofFresh));
    const secondsOf = (batch: Batch, index: number): number => {
      if (!this.pinned) return batch.seconds;
      if (!isFresh(index)) return ownSeconds(batch);
      return freshWaited ? batch.seconds - batch.waitedSeconds : batch.seconds;
    };
    return (index) =>
      rounds.map(({ [index]: batch }) =>
        Math.max(SHORTEST_SECONDS, secondsOf(batch!, index) / batch!.calls),
      );
  }
}

export interface Placement {
  readonly machine: Machine;
  /** How many participants have cores of their own while they warm up, which is not timed. */
  readonly atOnce: number;
  /** Brings them all to one core. Left out if that cannot be done. */
  readonly pin?: () => Promise<unknown>;
}

/** Gives nothing for a participant whose process ended on the way. The others go on without it. */
export async function timeTogether(
  participants: readonly Participant[],
  rule: TimingRule,
  { machine, atOnce, pin }: Placement,
): Promise<(Timing | undefined)[]> {
  const sampler = new Sampler(participants, rule, pin !== undefined, machine);
  await sampler.warmUp(atOnce);
  await pin?.();
  const stolenShare = machine.watchHost();
  const stop = new AbortController();
  let sample: readonly Round[] = [];
  // tinybench takes a round for each of its samples. It would go on for ever, but for the rule.
  const bench = new Bench({ time: Infinity, warmup: false, throws: true, signal: stop.signal });
  bench.add('round', () => sampler.takeRound(), {
    async: true,
    afterEach() {
      const enough = sampler.sample();
      if (!enough) return;
      sample = enough;
      stop.abort();
    },
  });
  await bench.run();
  return sampler.timings(sample, stolenShare());
}
