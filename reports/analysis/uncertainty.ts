// How far a time, a mean of times or a ratio of them may be from the truth. All is in logarithms.
// Each error is filed under its source, so that one which two times share cancels in their ratio.
import jStat from 'jstat';
import type { RunRecord } from '../../harness/records/record.js';
import { mean, total } from '../../harness/support/statistics.js';
import { threeDigits } from '../../harness/support/units.js';
import {
  DISTURBED_FACTOR,
  DRIFT_FACTOR,
  PROCESS_FACTOR,
  SINGLE_CALL,
} from '../../harness/timing/disturbance.js';

const NORMAL_QUANTILE = 1.96;
/** Student's t is the normal distribution from here on. */
const MANY = 1000;

/** Noise that was measured. The squares of the deviations add up to its variance. */
interface Noise {
  readonly deviations: readonly number[];
  readonly freedom: number;
}

/** For what was not measured. Allowances may all lean one way, so they do not average out. */
interface Allowance {
  readonly weight: number;
  /** How far the truth may lie below the time, and above it. */
  readonly below: number;
  readonly above: number;
}

export interface Uncertainty {
  /** From round to round. */
  readonly within: ReadonlyMap<unknown, Noise>;
  /** From repeat to repeat, which includes the noise within each. */
  readonly between: ReadonlyMap<unknown, Noise>;
  readonly allowances: ReadonlyMap<unknown, Allowance>;
}

export interface Estimate {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

export interface Time {
  readonly seconds: number;
  readonly uncertainty: Uncertainty;
}

/** What a record says of how a time was taken. */
export type Timed = Pick<
  RunRecord,
  'seconds' | 'secondsInterval' | 'rounds' | 'group' | 'disturbed'
>;

export const EXACT: Uncertainty = { within: new Map(), between: new Map(), allowances: new Map() };

/** The factor that turns a standard error into a 95% margin. */
export function studentFactor(freedom: number): number {
  return jStat.studentt.inv(0.975, Math.min(freedom, MANY));
}

function noiseOfMean(values: readonly number[], scale = 1): Noise {
  const [centre, freedom] = [mean(values), values.length - 1];
  const factor = scale / Math.sqrt(values.length * freedom);
  return { deviations: values.map((value) => factor * (value - centre)), freedom };
}

function noiseWithin(run: Timed): [source: unknown, Noise][] {
  const { seconds, secondsInterval, rounds = [], group } = run;
  if (group && rounds.length > 1) {
    return [[`${group} ${rounds.length}`, noiseOfMean(rounds, 1 / mean(rounds))]];
  }
  if (!secondsInterval || !seconds) return [];
  const [low, high] = secondsInterval;
  // The interval of a few calls can reach down to zero, which has no logarithm.
  const factor = Math.max(high / seconds, Math.min(seconds / low, DISTURBED_FACTOR));
  return [[run, { deviations: [Math.log(factor) / NORMAL_QUANTILE], freedom: MANY }]];
}

function uncertaintyOfRun(run: Timed, repeats: number): Uncertainty {
  const within = new Map(noiseWithin(run));
  const isOneShortCall = repeats === 1 && within.size === 0 && run.seconds! < SINGLE_CALL.seconds;
  const own = Math.log(isOneShortCall ? SINGLE_CALL.factor : PROCESS_FACTOR) / repeats;
  // Runs that took turns met one machine. Two others may lie at opposite ends of its drift.
  const machine = run.group ?? {};
  const drift = Math.log(DRIFT_FACTOR) / 2;
  const below = drift + (run.disturbed ? Math.log(DISTURBED_FACTOR) : 0);
  const allowances = new Map<unknown, Allowance>([
    [run, { weight: 1, below: own, above: own }],
    [machine, { weight: 1, below, above: drift }],
  ]);
  return { ...EXACT, within, allowances };
}

/** Of the median of `times`, which are those of `repeats`. */
export function uncertaintyOf(repeats: readonly Timed[], times: readonly number[]): Uncertainty {
  const n = repeats.length;
  const ofRuns = combine(repeats.map((run) => [1 / n, uncertaintyOfRun(run, n)]));
  if (n === 1) return { ...ofRuns, between: ofRuns.within };
  const byGroup = repeats
    .map(({ group = '' }, index) => ({ group, log: Math.log(times[index]!) }))
    .sort((a, b) => (a.group < b.group ? -1 : 1));
  const groups = byGroup.map(({ group }) => group);
  // The median of two is their mean. That of more varies up to π/2 times as much.
  const logs = byGroup.map(({ log }) => log);
  const noise = noiseOfMean(logs, n > 2 ? Math.sqrt(Math.PI / 2) : 1);
  return { ...ofRuns, between: new Map([[groups.includes('') ? repeats : groups.join(), noise]]) };
}

/** Of a weighted sum of logarithms. */
export function combine(terms: readonly (readonly [weight: number, Uncertainty])[]): Uncertainty {
  const sumOf = (kind: 'within' | 'between'): Map<unknown, Noise> => {
    const sums = new Map<unknown, Noise>();
    for (const [weight, term] of terms) {
      for (const [source, { deviations, freedom }] of term[kind]) {
        const before = sums.get(source)?.deviations;
        const after = deviations.map((one, index) => (before?.[index] ?? 0) + weight * one);
        sums.set(source, { deviations: after, freedom });
      }
    }
    return sums;
  };
  const allowances = new Map<unknown, Allowance>();
  for (const [weight, term] of terms) {
    for (const [source, allowance] of term.allowances) {
      const before = allowances.get(source);
      allowances.set(source, {
        weight: (before?.weight ?? 0) + weight * allowance.weight,
        below: Math.max(before?.below ?? 0, allowance.below),
        above: allowance.above,
      });
    }
  }
  return { within: sumOf('within'), between: sumOf('between'), allowances };
}

/** The degrees of freedom are Welch and Satterthwaite's. */
function pooled(noises: ReadonlyMap<unknown, Noise>): { variance: number; freedom: number } {
  let [variance, squares] = [0, 0];
  for (const { deviations, freedom } of noises.values()) {
    const part = total(deviations.map((deviation) => deviation ** 2));
    variance += part;
    squares += part ** 2 / freedom;
  }
  return { variance, freedom: squares > 0 ? variance ** 2 / squares : MANY };
}

export function estimate(value: number, uncertainty: Uncertainty): Estimate {
  const [within, between] = [pooled(uncertainty.within), pooled(uncertainty.between)];
  const { variance, freedom } = between.variance > within.variance ? between : within;
  const noise = variance > 0 ? studentFactor(freedom) * Math.sqrt(variance) : 0;
  let [down, up] = [noise, noise];
  for (const { weight, below, above } of uncertainty.allowances.values()) {
    down += Math.abs(weight) * (weight > 0 ? below : above);
    up += Math.abs(weight) * (weight > 0 ? above : below);
  }
  return { value, low: value / Math.exp(down), high: value * Math.exp(up) };
}

export function ratioOf(top: Time, bottom: Time): Estimate {
  const uncertainty = combine([
    [1, top.uncertainty],
    [-1, bottom.uncertainty],
  ]);
  return estimate(top.seconds / bottom.seconds, uncertainty);
}

export function intervalText({ low, high }: Estimate): string {
  return `interval ${threeDigits(low)} to ${threeDigits(high)}`;
}
