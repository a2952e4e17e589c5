// Time and memory from stored runs, which are paired by repeat.
import type { RunRecord } from '../../records/record.js';
import { distinct } from '../../support/statistics.js';
import { type Finding, ratioFinding } from './comparison.js';
import {
  type ErrorRates,
  estimateRatio,
  type Estimator,
  isSuspicious,
  type RatioEstimate,
  type Sample,
  setupThreshold,
  trimmedRatio,
} from './ratio-test.js';

type RecordPair = readonly [RunRecord, RunRecord];

/** Two times can be compared only if this is the same for both. */
function footingOf({ timing, clock = 'harness', input, group }: RunRecord): string {
  // A module that took no turns had V8's helper threads on another core.
  const hadHelpers = timing === 'steady' && clock === 'harness' && !group;
  const method = hadHelpers ? 'steady without turns' : (timing ?? "an earlier release's timing");
  return `${method}, ${clock} clock${input === 'original' ? ', original input' : ''}`;
}

function setupOf({ setupSeconds, firstSeconds = 0 }: RunRecord): number | undefined {
  return setupSeconds === undefined ? undefined : setupSeconds + firstSeconds;
}

function estimateOf(
  pairs: readonly RecordPair[],
  read: (record: RunRecord) => number | undefined,
  threshold: number,
  alpha: number,
  estimator?: Estimator,
): RatioEstimate | undefined {
  const samples = pairs
    .map(([old, now]): Sample => [read(old) ?? 0, read(now) ?? 0])
    .filter(([old, now]) => old > 0 && now > 0);
  return samples.length > 0 ? estimateRatio(samples, threshold, alpha, estimator) : undefined;
}

/** Dropping only the disturbed repeats could drop the slow ones, so one of them spoils the case. */
function objectionTo(pairs: readonly RecordPair[]): string | undefined {
  const sameRuns = pairs.every(
    ([old, now]) => old.date && old.date === now.date && old.seconds === now.seconds,
  );
  if (sameRuns) return undefined;
  const footings = distinct(pairs.flat().map(footingOf));
  if (footings.length > 1) return `not timed alike (${footings.join(' → ')})`;
  return pairs.flat().some(({ disturbed }) => disturbed) ? 'disturbed by other work' : undefined;
}

function timeFindings(
  pairs: readonly RecordPair[],
  threshold: number,
  alpha: ErrorRates,
): Finding[] {
  const detail = objectionTo(pairs);
  if (detail) return [{ metric: 'time', verdict: 'undecided', detail }];
  const time = estimateOf(pairs, ({ seconds }) => seconds, threshold, alpha.time);
  const findings = time ? [ratioFinding('time', time)] : [];

  const lax = setupThreshold(threshold);
  const setup = estimateOf(pairs, setupOf, lax, alpha.setup);
  const alarming = setup && setup.verdict !== 'unchanged' && isSuspicious(setup, lax);
  if (alarming && time?.verdict !== 'regression') findings.push(ratioFinding('setup', setup));
  return findings;
}

export function judgeStoredRatios(
  old: readonly RunRecord[],
  now: readonly RunRecord[],
  threshold: number,
  alpha: ErrorRates,
): Finding[] {
  const pairs = old.slice(0, now.length).map((record, index) => [record, now[index]!] as const);
  const memory = estimateOf(
    pairs,
    ({ peakBytes }) => peakBytes,
    threshold,
    alpha.memory,
    trimmedRatio,
  );
  return [
    ...timeFindings(pairs, threshold, alpha),
    ...(memory ? [ratioFinding('memory', memory)] : []),
  ];
}
