// Decides from paired measurements whether something grew by more than a threshold.
import jStat from 'jstat';
import { ascending, mean, total } from '../../support/statistics.js';

export type Verdict = 'regression' | 'undecided' | 'improvement' | 'unchanged';
/** Worst first. */
export const VERDICTS: readonly Verdict[] = ['regression', 'undecided', 'improvement', 'unchanged'];

/** Of the chance of error. Time is the noisiest for its threshold, and so gets the most. */
const SHARES = { time: 0.7, memory: 0.1, setup: 0.1, cpu: 0.1 };
/** A set-up is paid once, so it may grow by this much whatever the threshold. */
const SETUP_THRESHOLD = 0.5;

const TRIMMED_SHARE = 0.1;

export interface Criterion {
  /** 0.1 lets a ratio of 1.1 pass. */
  readonly threshold: number;
  /** That every interval of a comparison holds, at every look. */
  readonly confidence: number;
}

/** `setup` and `cpu` are reported only where they raise an alarm. */
export type Measured = keyof typeof SHARES;
export type ErrorRates = Readonly<Record<Measured, number>>;
export type Sample = readonly [old: number, now: number];

export interface RatioEstimate {
  readonly verdict: Verdict;
  /** New over old. */
  readonly ratio: number;
  readonly low?: number;
  readonly high?: number;
  readonly pairs: number;
}

/** Bonferroni's correction: the chance of error is shared out over cases, metrics and looks. */
export function errorRates({ confidence }: Criterion, cases: number, looks: number): ErrorRates {
  const each = (1 - confidence) / (Math.max(1, cases) * looks);
  const { time, memory, setup, cpu } = SHARES;
  return { time: each * time, memory: each * memory, setup: each * setup, cpu: each * cpu };
}

export function setupThreshold(threshold: number): number {
  return Math.max(threshold, SETUP_THRESHOLD);
}

function verdictOn(low: number, high: number, threshold: number): Verdict {
  if (low > 1 + threshold) return 'regression';
  if (high < 1 / (1 + threshold)) return 'improvement';
  return high < 1 + threshold ? 'unchanged' : 'undecided';
}

/** A ratio, and the standard error of its logarithm. */
export type Estimator = (samples: readonly Sample[]) => {
  ratio: number;
  standardError: number;
  freedom: number;
};

/**
 * For time, since users pay for the slow calls too. The error is by the delta method, so whatever
 * moves both sides of a pair alike cancels.
 */
export const ratioOfMeans: Estimator = (samples) => {
  const oldMean = mean(samples.map(([old]) => old));
  const newMean = mean(samples.map(([, now]) => now));
  const squares = samples.map(([old, now]) => (now / newMean - old / oldMean) ** 2);
  const freedom = samples.length - 1;
  return { ratio: newMean / oldMean, standardError: Math.sqrt(mean(squares) / freedom), freedom };
};

/**
 * For peaks, which do not add up, and which a probe now and then doubles by catching a fork. The
 * error is that of Tukey and McLaughlin.
 */
export const trimmedRatio: Estimator = (samples) => {
  const logs = ascending(samples.map(([old, now]) => Math.log(now / old)));
  const cut = Math.floor(TRIMMED_SHARE * logs.length);
  const kept = logs.slice(cut, logs.length - cut);
  const winsorised = logs.map((value) => Math.min(kept.at(-1)!, Math.max(kept[0]!, value)));
  const centre = mean(winsorised);
  const squares = total(winsorised.map((value) => (value - centre) ** 2));
  const freedom = kept.length - 1;
  const standardError = Math.sqrt(squares / (kept.length * freedom));
  return { ratio: Math.exp(mean(kept)), standardError, freedom };
};

/** With Student's interval for its logarithm. */
export function estimateRatio(
  samples: readonly Sample[],
  threshold: number,
  alpha: number,
  estimator = ratioOfMeans,
): RatioEstimate {
  const pairs = samples.length;
  const { ratio, standardError, freedom } = estimator(samples);
  // Two measurements agree to the last bit only if they are the same measurement.
  if (pairs < 2) return { ratio, pairs, verdict: ratio === 1 ? 'unchanged' : 'undecided' };

  const factor = Math.exp(-jStat.studentt.inv(alpha / 2, freedom) * standardError);
  const [low, high] = [ratio / factor, Math.min(Number.MAX_VALUE, ratio * factor)];
  return { ratio, pairs, verdict: verdictOn(low, high, threshold), low, high };
}

/** Whether the estimate itself is over halfway to the threshold, on the scale of logarithms. */
export function isSuspicious({ ratio }: RatioEstimate, threshold: number): boolean {
  return ratio > Math.sqrt(1 + threshold);
}
