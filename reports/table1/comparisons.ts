// Another solver's time or memory over that of VNS, size by size.
import { largest } from '../../harness/support/statistics.js';
import { threeDigits } from '../../harness/support/units.js';
import { isSolved, type Measurement } from '../analysis/measurement.js';
import type { Study } from '../analysis/study.js';
import {
  type Estimate,
  intervalText,
  ratioOf,
  type Time,
  uncertaintyOf,
} from '../analysis/uncertainty.js';
import { sizeOf } from './study.js';
import { COUNTERPARTS } from './paper.js';

/** What "substantially" and "much less" are taken to mean. */
export const SUBSTANTIAL = 2;

export interface Comparison {
  readonly q: number;
  readonly size: string;
  /** If one side was stopped at a limit, the interval is open at that end. */
  readonly ratio: Estimate;
  /** For memory: the same ratio without the idle Node or Octave, which at small sizes is most of it. */
  readonly aboveIdle?: number;
  readonly vns: Measurement;
  readonly other: Measurement;
}

/** A lower bound on the time of a solver that was stopped at the time limit. */
function timeAtLeast({ records }: Measurement): Time | undefined {
  const times = records.map((run) => {
    if (isSolved(run)) return run.seconds!;
    return run.status === 'timeout' ? (run.limits?.seconds ?? NaN) : NaN;
  });
  const seconds = Math.min(...times);
  if (!(seconds > 0)) return undefined;
  const least = records[times.indexOf(seconds)]!;
  return { seconds, uncertainty: uncertaintyOf([least], [seconds]) };
}

function timeRatio(vns: Measurement, other: Measurement): Estimate | undefined {
  const [bottom, top] = [vns, other].map(
    (measurement) => measurement.time ?? timeAtLeast(measurement),
  );
  if (!top || !bottom || (!vns.time && !other.time)) return undefined;
  const { value, low, high } = ratioOf(top, bottom);
  return { value, low: vns.time ? low : 0, high: other.time ? high : Infinity };
}

function memoryRatio(vns: Measurement, other: Measurement): Estimate | undefined {
  const stopped = other.records.filter(({ status }) => /^(timeout|out-of-memory)$/.test(status));
  const bytes = other.peakBytes ?? largest(stopped.map(({ peakBytes = 0 }) => peakBytes));
  if (!vns.peakBytes || bytes <= 0) return undefined;
  const value = bytes / vns.peakBytes;
  return { value, low: value, high: other.time ? value : Infinity };
}

/** In order of size. Of several seeds, the one that favours VNS least comes last. */
export function comparisonsWithVns(
  study: Study,
  solver: string,
  quantity: 'time' | 'memory',
): Comparison[] {
  const comparisons = study.problems.flatMap((problem) => {
    const [vns, other] = [COUNTERPARTS.VNS, solver].map((name) => problem.measurements.get(name));
    const ratio = vns && other && (quantity === 'time' ? timeRatio : memoryRatio)(vns, other);
    if (!ratio) return [];
    const [ours, theirs] = [vns.aboveIdleBytes, other.aboveIdleBytes];
    const aboveIdle = quantity === 'memory' && ours && theirs ? theirs / ours : undefined;
    return { q: problem.instance.q, size: sizeOf(study, problem), ratio, aboveIdle, vns, other };
  });
  return comparisons.sort((a, b) => a.q - b.q || b.ratio.value - a.ratio.value);
}

export function isBound({ ratio }: Comparison): boolean {
  return ratio.low === 0 || ratio.high === Infinity;
}

/** Whether the ratio is at least `threshold`, if its interval can tell and no idle process hides it. */
export function reaches(
  { ratio, aboveIdle = 0 }: Comparison,
  threshold: number,
): boolean | undefined {
  if (ratio.low >= threshold) return true;
  return ratio.high < threshold && aboveIdle < threshold ? false : undefined;
}

/**
 * The comparison on which a claim is judged. It is that of the largest size, unless a limit left
 * that one undecided and a smaller size already shows the lead.
 */
export function decidingComparison(comparisons: readonly Comparison[]): Comparison | undefined {
  const open = (comparison: Comparison): boolean =>
    isBound(comparison) && reaches(comparison, SUBSTANTIAL) === undefined;
  const settled = comparisons.findLast((comparison) => !open(comparison));
  return settled && reaches(settled, SUBSTANTIAL) ? settled : comparisons.at(-1);
}

/** Such as "27× the time of VNS (interval 24 to 30)". A bound is given at its cautious end. */
export function ratioText({ ratio, aboveIdle }: Comparison, what: string): string {
  const { value, low, high } = ratio;
  if (aboveIdle) return `${threeDigits(value)}× ${what} (${threeDigits(aboveIdle)}× above idle)`;
  if (high === Infinity) return `over ${threeDigits(low)}× ${what}`;
  if (low === 0) return `under ${threeDigits(high)}× ${what}`;
  return `${threeDigits(value)}× ${what}${low < high ? ` (${intervalText(ratio)})` : ''}`;
}
