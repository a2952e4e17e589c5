// Times the solvers of one problem together: they take turns, in rounds, until the stopping rule is met.
import { Bench } from 'tinybench';
import { mean } from '../support/statistics.js';
import { type Participant, sumOf } from './batch.js';
import { isDisturbed } from './disturbance.js';
import type { Machine } from './machine.js';
import type { TimingRule } from './rule.js';
import { type History, type Sampled, sampleOf } from './sample.js';
import { inBlocks, statisticsOf } from './stopping-rule.js';
import { TURN_SECONDS, Turns } from './turns.js';

/**
 * Each solver's time in a round. It is two turns, one in each order. Beside a solver with long calls
 * it is more, so that the few rounds still give the quick solvers a fair sample.
 */
const ROUND_SECONDS = { least: 2 * TURN_SECONDS, most: 0.25 };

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

class Sampler {
  private readonly histories: { -readonly [Field in keyof History]: History[Field] }[];
  private readonly turns: Turns;

  constructor(
    participants: readonly Participant[],
    private readonly rule: TimingRule,
    private readonly pinned: boolean,
    machine: Machine,
  ) {
    this.histories = participants.map(({ kind }) => ({
      kind,
      rounds: [],
      spentSeconds: 0,
      lastRoundSeconds: 0,
    }));
    const clocked = participants.map((participant, index): Participant => ({
      kind: participant.kind,
      first: participant.first,
      repeat: async (calls, options) => {
        const [start, before] = [machine.now(), machine.backgroundSeconds()];
        const batch = await participant.repeat(calls, options);
        this.histories[index]!.spentSeconds += machine.now() - start;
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
    const { turns, histories } = this;
    const spentBefore = histories.map(({ spentSeconds }) => spentSeconds);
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
    histories.forEach((history, index) => {
      history.rounds = [...history.rounds, sumOf(turns.taken[index]!.slice(before[index]))];
      history.lastRoundSeconds = history.spentSeconds - spentBefore[index]!;
    });
  }

  /** By the participant's index, once there are enough rounds. */
  sample(): Map<number, Sampled> | undefined {
    const { present } = this;
    const group = present.map((index) => this.histories[index]!);
    const sample = sampleOf(group, this.rule, this.pinned);
    return sample && new Map(present.map((index, place) => [index, sample[place]!]));
  }
}

function timingOf({ series, calls }: Sampled, stolenShare: number): Timing {
  const [seconds, rounds] = [mean(series), inBlocks(series)];
  const { moe } = statisticsOf(rounds);
  return {
    seconds,
    secondsInterval: [Math.max(0, seconds - moe), seconds + moe],
    rounds,
    samples: calls.calls,
    fastestSeconds: Math.min(seconds, calls.fastestSeconds),
    modellingSeconds: (calls.modellingSeconds ?? 0) / calls.calls || undefined,
    disturbed: isDisturbed(calls, stolenShare),
  };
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
  let sample = new Map<number, Sampled>();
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
  const stolen = stolenShare();
  return participants
    .map((_, index) => sample.get(index))
    .map((own) => own && timingOf(own, stolen));
}
