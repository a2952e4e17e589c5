// Whether other work on the machine spoilt a time, and how far times can be trusted without it.
import { TICK_SECONDS } from '../process/core-times.js';
import type { Batch } from './batch.js';

/** The share of a time that other work may take. */
const DISTURBANCE = 0.1;
/** A quiet machine keeps any process waiting this long now and then, and an estimate errs by as much. */
const HARMLESS_SECONDS = 3 * TICK_SECONDS;

/** A shared host slows a core by up to this factor for seconds on end, and no counter shows it. */
export const DRIFT_FACTOR = 1.7;
/** One process can be this much quicker than the next for all its life, which its rounds cannot show. */
export const PROCESS_FACTOR = 1.02;
/** A call shorter than these seconds, if it is timed only once, may be off by this factor. */
export const SINGLE_CALL = { seconds: 1, factor: 1.25 };
/** A disturbed time may be too long by this factor. A disturbance never shortens one. */
export const DISTURBED_FACTOR = 2;

/** `stolenShare` is what the host of a virtual machine took meanwhile. */
export function isDisturbed(
  {
    seconds,
    waitedSeconds,
    waitedForHarness = 0,
  }: Pick<Batch, 'seconds' | 'waitedSeconds' | 'waitedForHarness'>,
  stolenShare = 0,
): boolean {
  const lost = Math.max(0, waitedSeconds - waitedForHarness) + stolenShare * seconds;
  return lost > Math.max(HARMLESS_SECONDS, DISTURBANCE * seconds);
}
