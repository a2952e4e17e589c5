// How long other work on the machine kept a call off the CPU.
import { openSync, readSync } from 'node:fs';
import { readCoreTimes, TICK_SECONDS } from '../process/core-times.js';

function openSchedulerStatistics(): number | undefined {
  try {
    return openSync('/proc/thread-self/schedstat', 'r');
  } catch {
    return undefined;
  }
}

const statistics = openSchedulerStatistics();
const line = Buffer.alloc(100);

/** Whether the kernel counts each thread's wait for a core, as Linux does. */
export const COUNTS_WAITS = statistics !== undefined;

/** Takes the call's wall time and CPU time, and returns its wait. */
export type WaitMeter = (seconds: number, cpuSeconds?: number) => number;

function secondsWaited(): number {
  const text = line.toString('latin1', 0, readSync(statistics!, line, 0, line.length, 0));
  return Number(text.split(' ')[1]) / 1e9;
}

/** A wait is read just outside the clock, so it may be longer than the call. Its CPU time was no wait. */
export function waitWithin(seconds: number, waited: number, cpuSeconds = 0): number {
  return Math.max(0, waited <= seconds ? waited : seconds - cpuSeconds);
}

/** Where the kernel does not say: time off the CPU was waiting, but for the time that a core was free. */
export function estimateWait(): WaitMeter {
  const before = readCoreTimes().idle;
  return (seconds, cpuSeconds = 0) =>
    Math.max(-2 * TICK_SECONDS, seconds - cpuSeconds - (readCoreTimes().idle - before));
}

/** For a call on this thread. */
export function measureWait(): WaitMeter {
  if (!COUNTS_WAITS) return estimateWait();
  const before = secondsWaited();
  return (seconds, cpuSeconds) => waitWithin(seconds, secondsWaited() - before, cpuSeconds);
}
