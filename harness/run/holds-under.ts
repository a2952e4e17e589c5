import { caveatsOf, type RunRecord } from '../records/record.js';
import type { RunSettings } from './settings.js';

/** A new limit touches only the runs that hit the old one or would hit the new one. */
export function holdsUnder(record: RunRecord, { limits, despiteEstimate }: RunSettings): boolean {
  if (despiteEstimate && record.status === 'out-of-memory' && record.estimatedBytes) return false;
  const sameTime = record.limits?.seconds === limits.seconds;
  const sameMemory = record.limits?.bytes === limits.bytes;
  // A search for effort gets its budget from the time limit.
  const unfinished = record.status !== 'solved' || caveatsOf(record).includes('search-cut-short');
  if (record.effortOption && unfinished && !sameTime) return false;
  if (record.status === 'skipped') return sameTime && sameMemory;
  const timeHolds =
    record.status === 'timeout'
      ? sameTime
      : (record.firstSeconds ?? 0) <= (limits.seconds ?? Infinity);
  return (
    timeHolds &&
    (record.status === 'out-of-memory'
      ? sameMemory
      : sameMemory || (record.peakBytes ?? 0) <= limits.bytes)
  );
}
