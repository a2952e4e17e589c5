// The result of `check` and `compare`. Its JSON is what --json prints.
import {
  type Criterion,
  type Measured,
  type RatioEstimate,
  type Verdict,
  VERDICTS,
} from './ratio-test.js';

export interface Finding extends Partial<RatioEstimate> {
  readonly metric: 'presence' | 'status' | 'accuracy' | 'iterations' | Measured;
  readonly verdict: Verdict;
  readonly detail: string;
}

export interface CaseId {
  readonly instance: string;
  readonly solver: string;
  readonly tolerance?: number;
}

export interface CaseResult extends CaseId {
  readonly verdict: Verdict;
  readonly findings: readonly Finding[];
}

export interface Comparison extends Criterion {
  readonly version: 1;
  readonly verdict: Verdict;
  /** Worst first. */
  readonly cases: readonly CaseResult[];
  readonly notes: readonly string[];
}

export function caseKey({ instance, solver, tolerance }: CaseId): string {
  return JSON.stringify([instance, solver, tolerance]);
}

export function worstOf(items: readonly { verdict: Verdict }[]): Verdict {
  return VERDICTS.find((verdict) => items.some((item) => item.verdict === verdict)) ?? 'unchanged';
}

/** A finding without a ratio, such as a lost status, outranks any slowdown. */
function severity({ findings, verdict }: CaseResult): number {
  const relevant = findings.filter((finding) => finding.verdict === verdict);
  return Math.max(
    0,
    ...relevant.map(({ ratio }) => ratio ?? (verdict === 'unchanged' ? 0 : Number.MAX_VALUE)),
  );
}

export function comparisonOf(
  cases: readonly Omit<CaseResult, 'verdict'>[],
  { threshold, confidence }: Criterion,
  notes: readonly string[],
): Comparison {
  const judged = cases.map((one) => ({ ...one, verdict: worstOf(one.findings) }));
  judged.sort(
    (a, b) =>
      VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict) || severity(b) - severity(a),
  );
  return { version: 1, verdict: worstOf(judged), threshold, confidence, cases: judged, notes };
}

export function ratioFinding(metric: Measured, estimate: RatioEstimate): Finding {
  const { ratio, low, high, pairs } = estimate;
  const show = (value: number): string => (value < 1000 ? value.toFixed(2) : '∞');
  const interval =
    low === undefined ? '(one pair)' : `[${show(low)}, ${show(high!)}], ${pairs} pairs`;
  return { metric, ...estimate, detail: `${ratio.toFixed(2)}× ${interval}` };
}
