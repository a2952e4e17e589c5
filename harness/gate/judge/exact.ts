// The judgements that need no statistics. Each side's records are the repeats of one case.
import { arithmeticOf, type RunRecord, type Status } from '../../records/record.js';
import { defined, largest } from '../../support/statistics.js';
import type { Finding } from './comparison.js';

/** Where a solver misses the tolerance anyway, its error may move by this factor. */
const ERROR_SLACK = 2;
/** A slower machine may explain a time-out, but not of a run that took this share of the limit. */
const FAR_BELOW_LIMIT = 0.1;

function badness(status: Status): number {
  return status === 'solved' ? 0 : status === 'inaccurate' ? 1 : status === 'failed' ? 3 : 2;
}

function worst(records: readonly RunRecord[]): RunRecord {
  return records.reduce((found, record) =>
    badness(record.status) > badness(found.status) ? record : found,
  );
}

export function allSolved(records: readonly RunRecord[]): boolean {
  return records.length > 0 && records.every(({ status }) => status === 'solved');
}

function judgeStatus(old: RunRecord, now: RunRecord, sameMachine: boolean): Finding | undefined {
  const change = badness(now.status) - badness(old.status);
  // Nothing can get worse than not having run, and not running is no improvement.
  const neverRan = ({ status }: RunRecord): boolean =>
    ['unavailable', 'unsupported', 'skipped'].includes(status);
  if (change === 0 || (change > 0 ? neverRan(old) : neverRan(now))) return undefined;
  const detail = `${old.status} → ${now.status}${now.message ? `: ${now.message}` : ''}`;
  const machineMayExplain =
    !sameMachine &&
    now.status === 'timeout' &&
    (old.seconds ?? 0) > FAR_BELOW_LIMIT * (now.limits?.seconds ?? 0);
  return {
    metric: 'status',
    verdict: change < 0 ? 'improvement' : machineMayExplain ? 'undecided' : 'regression',
    detail,
  };
}

/** A solver may use all of the tolerance that the old run was given, but no more. */
function judgeAccuracy(old: readonly RunRecord[], now: readonly RunRecord[]): Finding | undefined {
  const errorsOf = (records: readonly RunRecord[]): number[] =>
    defined(records.filter(({ status }) => status !== 'timeout').map(({ error }) => error));
  if (errorsOf(old).length === 0 || old[0]!.absolute !== now[0]!.absolute) return undefined;
  const [before, after] = [largest(errorsOf(old)), largest(errorsOf(now))];
  const tolerance = old[0]!.tolerance ?? 1e-8;
  if (after <= (before <= tolerance ? tolerance : ERROR_SLACK * before)) return undefined;
  return {
    metric: 'accuracy',
    verdict: 'regression',
    detail: `error ${before.toExponential(1)} → ${after.toExponential(1)}`,
  };
}

export function roundAlike(old: readonly RunRecord[], now: readonly RunRecord[]): boolean {
  return arithmeticOf(old[0]!) === arithmeticOf(now[0]!);
}

/** Counts that vary between repeats differ only once their ranges part. */
function judgeIterations(
  old: readonly RunRecord[],
  now: readonly RunRecord[],
): Finding | undefined {
  const [before, after] = [old, now].map((records) =>
    defined(records.map(({ iterations }) => iterations)),
  ) as [number[], number[]];
  if (before.length === 0 || after.length === 0 || !roundAlike(old, now)) return undefined;
  const [more, fewer] = [
    Math.min(...after) > largest(before),
    largest(after) < Math.min(...before),
  ];
  if (!more && !fewer) return undefined;
  return {
    metric: 'iterations',
    verdict: more ? 'regression' : 'improvement',
    detail: `iterations ${largest(before)} → ${largest(after)}`,
  };
}

export function judgeExactly(
  old: readonly RunRecord[],
  now: readonly RunRecord[],
  sameMachine: boolean,
): Finding[] {
  if (old.length === 0) {
    const { status, message } = worst(now);
    // A crash needs no older version to be compared with.
    if (status === 'failed') {
      return [{ metric: 'status', verdict: 'regression', detail: `new, and failed: ${message}` }];
    }
    return [{ metric: 'presence', verdict: 'unchanged', detail: `new, so not judged (${status})` }];
  }
  if (now.length === 0) {
    return [{ metric: 'presence', verdict: 'regression', detail: 'the run went missing' }];
  }
  const status = judgeStatus(worst(old), worst(now), sameMachine);
  if (status) return [status];
  const bothSolved = allSolved(old) && allSolved(now);
  const findings = defined([
    judgeAccuracy(old, now),
    bothSolved ? judgeIterations(old, now) : undefined,
  ]);
  return bothSolved
    ? findings
    : [
        ...findings,
        {
          metric: 'status',
          verdict: 'unchanged',
          detail: `still not solved (${worst(now).status})`,
        },
      ];
}
