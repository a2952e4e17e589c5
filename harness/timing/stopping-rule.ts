// When the rounds of a group are enough: the times have stopped falling, and their ratios are precise.
import { Bench, type Statistics } from 'tinybench';
import { mean } from '../support/statistics.js';
import type { Series } from './spoilt-rounds.js';

/** The fewest that give an interval of any use. */
export const MIN_ROUNDS = 3;
/** Neighbouring rounds are not independent, so a long series is judged by this many blocks at most. */
const MAX_BLOCKS = 24;
/** Two solvers are told apart once the interval of their ratio is this share of their difference. */
const SHARE_OF_DIFFERENCE = 1 / 6;
/** Of the suite's precision. Solvers that are closer than this allows are left as a tie. */
const FINEST_SHARE = 0.4;
/** A few rounds can agree by luck, which must not settle a close contest. */
const MIN_ROUNDS_IF_CLOSE = 6;
/**
 * After this many rounds it is enough to know on which side a contest falls: the lead is surely `above`
 * or surely `below`, with a `margin` at most. The three are multiples of the precision.
 */
const LONG_CONTEST = { rounds: 24, above: 1, below: 1.8, margin: 0.8 };
/** A fall of fewer standard errors than this is taken for noise. */
const FALL_IN_ERRORS = 2;

/** tinybench's summary of samples that were timed elsewhere. They must not be negative. */
export function statisticsOf(samples: readonly number[]): Statistics {
  const remaining = [...samples];
  const bench = new Bench({ time: 0, iterations: samples.length, warmup: false, throws: true });
  bench.add('samples', () => ({ overriddenDuration: remaining.pop() }), { async: false });
  const { result } = bench.runSync()[0]!;
  if (result.state !== 'completed') throw new Error('there are no samples to summarise');
  return result.latency;
}

export function inBlocks(series: Series): number[] {
  const count = Math.min(series.length, MAX_BLOCKS);
  const edge = (block: number): number => Math.round((block * series.length) / count);
  return Array.from({ length: count }, (_, block) =>
    mean(series.slice(edge(block), edge(block + 1))),
  );
}

/**
 * Half of the 95% interval of the logarithm of a ratio of means. It is by the delta method, so
 * whatever moved both times of a round alike cancels.
 */
function marginOfRatio(top: Series, bottom: Series): number {
  const [topMean, bottomMean] = [mean(top), mean(bottom)];
  const differences = top.map((time, round) => time / topMean - bottom[round]! / bottomMean);
  const least = Math.min(...differences);
  return statisticsOf(inBlocks(differences.map((difference) => difference - least))).moe;
}

/** Whether the later half of the rounds was clearly quicker, as it is while something still warms up. */
export function isFalling(series: Series, precision: number): boolean {
  const half = Math.floor(series.length / 2);
  const fall = mean(series.slice(0, half)) - mean(series.slice(-half));
  // Steps from round to round show the noise without the trend.
  const steps = series.slice(1).map((time, round) => (time - series[round]!) ** 2);
  const error = Math.sqrt(mean(steps) / half);
  return fall > Math.max(precision * mean(series), FALL_IN_ERRORS * error);
}

/**
 * `precise` if each solver's ratio to the next is known to `precision`, and better where they are
 * close. `ordered` if the intervals are wider than that, but more rounds would not change the order.
 */
export function judgeRounds(
  group: readonly Series[],
  precision: number,
): 'precise' | 'ordered' | 'open' {
  const rounds = group[0]!.length;
  if (rounds < MIN_ROUNDS) return 'open';
  if (group.length === 1) {
    return statisticsOf(inBlocks(group[0]!)).rme <= 100 * precision ? 'precise' : 'ordered';
  }
  const ranked = group.toSorted((a, b) => mean(a) - mean(b));
  let precise = true;
  for (const [place, slower] of ranked.slice(1).entries()) {
    const quicker = ranked[place]!;
    const margin = marginOfRatio(slower, quicker);
    const lead = Math.log(mean(slower) / mean(quicker));
    const telling = SHARE_OF_DIFFERENCE * lead;
    if (telling < precision && rounds < MIN_ROUNDS_IF_CLOSE) return 'open';
    const { above, below } = LONG_CONTEST;
    const hasFallen = lead - margin > above * precision || lead + margin < below * precision;
    const isToldApart = margin <= Math.max(telling, FINEST_SHARE * precision);
    const isSettled =
      hasFallen && margin <= LONG_CONTEST.margin * precision && rounds >= LONG_CONTEST.rounds;
    if (!isToldApart && !isSettled) return 'open';
    precise &&= margin <= precision;
  }
  return precise ? 'precise' : 'ordered';
}
