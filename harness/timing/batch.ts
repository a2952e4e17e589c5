// Calls that a solver made one after the other, and what they cost.
import { defined, total } from '../support/statistics.js';
import type { Call, Cost, SolveOptions } from '../worker/protocol.js';

/** The costs are sums over the calls. */
export interface Batch extends Cost {
  readonly calls: number;
  readonly fastestSeconds: number;
  /** The part of the wait that the harness's own work can account for. */
  readonly waitedForHarness?: number;
  /** Of one turn in which the compiler was watched: the machine code that V8 made. */
  readonly compiledBytes?: number;
}

export type TurnOptions = Pick<SolveOptions, 'warmingUp' | 'watchesCompiler'>;

/** A loaded solver that has made its first call, and can be asked for more. */
export interface Participant {
  /** A module is compiled by V8 as it runs. A fresh process, one for each call, cannot warm up. */
  readonly kind: 'module' | 'interpreter' | 'fresh process';
  readonly first: Batch;
  /** Gives nothing if the solver's process has ended. */
  repeat(calls: number, options: TurnOptions): Promise<Batch | undefined>;
}

export function sumOf(batches: readonly Batch[]): Batch {
  const sum = (field: keyof Batch): number | undefined => {
    const known = defined(batches.map((batch) => batch[field]));
    return known.length > 0 ? total(known) : undefined;
  };
  return {
    calls: sum('calls') ?? 0,
    seconds: sum('seconds') ?? 0,
    waitedSeconds: sum('waitedSeconds') ?? 0,
    relaySeconds: sum('relaySeconds'),
    waitedForHarness: sum('waitedForHarness'),
    cpuSeconds: sum('cpuSeconds'),
    modellingSeconds: sum('modellingSeconds'),
    fastestSeconds: batches.reduce((least, one) => Math.min(least, one.fastestSeconds), Infinity),
  };
}

export function batchOf(calls: readonly Cost[]): Batch {
  return sumOf(calls.map((call) => ({ calls: 1, fastestSeconds: call.seconds, ...call })));
}

/**
 * What the calls would have taken with a core to themselves: their wall time less their wait, so that
 * sleep counts. A wait for one of the solver's own threads is no discount, and shows in the CPU time.
 */
export function ownSeconds({ seconds, waitedSeconds, cpuSeconds = 0 }: Cost): number {
  return Math.min(seconds, Math.max(cpuSeconds, seconds - waitedSeconds));
}

/** How long another call like this one would keep the machine. */
export function durationOf({ processSeconds, seconds, modellingSeconds = 0 }: Call): number {
  return processSeconds ?? seconds + modellingSeconds;
}
