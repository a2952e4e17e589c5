// Which of a group's rounds make its sample, and whether they are enough yet.
import { type Batch, ownSeconds, type Participant, sumOf } from './batch.js';
import { isDisturbed } from './disturbance.js';
import { DEFAULT_TIMING, type TimingRule } from './rule.js';
import { type Series, unspoilt } from './spoilt-rounds.js';
import { isFalling, judgeRounds, MIN_ROUNDS } from './stopping-rule.js';
import { progressOf } from './turns.js';

/** Of each solver. It holds its share of garbage collections and of rare slow calls. */
const MIN_SAMPLE_SECONDS = 0.15;
/**
 * Sampling ends here, however large the budget: early if the order is clear, and later if it is still
 * open. The seconds are each solver's at the default precision, and grow with the square of a finer one.
 * While the order is open, only the solver's own time counts: starting a program, or waiting for a busy
 * core, adds nothing to the sample.
 */
const PATIENCE = { ordered: { seconds: 0.6, rounds: 8 }, open: { seconds: 2.5, rounds: 48 } };
/** A sample is the first of these shares of the latest rounds in which no time still falls. */
const LATEST = [1, 3 / 4, 1 / 2];
/** Keeps ratios finite for a call that is too short for its clock. */
const SHORTEST_SECONDS = 1e-9;

/** What one solver has done so far. */
export interface History {
  readonly kind: Participant['kind'];
  /** For each round, the sum of its turns. */
  readonly rounds: readonly Batch[];
  /** On the clock: in all, with the warming up, and in the last round. */
  readonly spentSeconds: number;
  readonly lastRoundSeconds: number;
}

/** One solver's part of the sample. */
export interface Sampled {
  readonly series: Series;
  readonly calls: Batch;
}

/**
 * On one core, a solver's wait for it is taken off its time. The wait of a fresh process is only
 * estimated, which adds noise, so it is taken off only if there was much of it: for all, or for none.
 */
function seriesOf(group: readonly History[], pinned: boolean): Series[] {
  const fresh = group.filter(({ kind }) => kind === 'fresh process');
  const freshWaited = isDisturbed(sumOf(fresh.flatMap(({ rounds }) => rounds)));
  const secondsOf = (batch: Batch, kind: History['kind']): number => {
    if (!pinned) return batch.seconds;
    if (kind !== 'fresh process') return ownSeconds(batch);
    return freshWaited ? batch.seconds - batch.waitedSeconds : batch.seconds;
  };
  return group.map(({ kind, rounds }) =>
    rounds.map((batch) => Math.max(SHORTEST_SECONDS, secondsOf(batch, kind) / batch.calls)),
  );
}

function latest(group: readonly History[], share: number): History[] {
  const count = Math.max(MIN_ROUNDS, Math.ceil(share * group[0]!.rounds.length));
  return group.map((history) => ({ ...history, rounds: history.rounds.slice(-count) }));
}

/** Gives nothing while more rounds are needed and the budget allows them. */
export function sampleOf(
  group: readonly History[],
  { precision, budgetSeconds }: TimingRule,
  pinned: boolean,
): Sampled[] | undefined {
  if (group.length === 0) return [];
  const taken = group[0]!.rounds.length;
  if (taken < MIN_ROUNDS) return undefined;
  const most = (read: (history: History) => number): number => Math.max(...group.map(read));
  const spent = most(({ spentSeconds }) => spentSeconds);

  const hasSettled = (some: readonly History[]): boolean =>
    seriesOf(some, pinned).every(
      (series, solver) => some[solver]!.kind === 'fresh process' || !isFalling(series, precision),
    );
  const sampleFrom = (some: readonly History[]): Sampled[] => {
    const kept = unspoilt(seriesOf(some, pinned));
    return some.map(({ rounds }, solver) => ({
      series: kept.group[solver]!,
      calls: sumOf(kept.rounds.map((round) => rounds[round]!)),
    }));
  };
  const isEnough = (sample: readonly Sampled[]): boolean => {
    if (sample.every(({ calls }) => progressOf([calls]) < MIN_SAMPLE_SECONDS)) return false;
    const verdict = judgeRounds(
      sample.map(({ series }) => series),
      precision,
    );
    if (verdict === 'precise') return true;
    const seconds = verdict === 'open' ? most(({ rounds }) => progressOf(rounds)) : spent;
    const scale = (DEFAULT_TIMING.precision / precision) ** 2;
    return seconds >= scale * PATIENCE[verdict].seconds && taken >= PATIENCE[verdict].rounds;
  };

  const stretches = LATEST.map((share) => latest(group, share));
  const samples = stretches.filter(hasSettled).map(sampleFrom);
  const budgetIsSpent = spent + most(({ lastRoundSeconds }) => lastRoundSeconds) > budgetSeconds;
  const fallback = (): Sampled[] => samples[0] ?? sampleFrom(stretches.at(-1)!);
  return samples.find(isEnough) ?? (budgetIsSpent ? fallback() : undefined);
}
