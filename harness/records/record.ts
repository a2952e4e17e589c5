// The record of one run. Only the types of its schema are imported, since a command that reads no
// records should not wait for Zod to load.
import type { z } from 'zod';
import type { environmentSchema, instanceSchema, recordSchema } from './record-schema.js';

export const RECORD_VERSION: RunRecord['version'] = 1;
export type Status = RunRecord['status'];

/** What a reader of a run's time should know. The record's `message` says the same in words. */
export type Caveat =
  /** A call after the first was wrong, failed or hung, so the time is that of the first. */
  | 'wrong-on-repeat'
  /** Later calls profited from earlier ones, so the time is that of the first. */
  | 'remembers'
  /** The search for the least effort ran out of its budget. */
  | 'search-cut-short'
  /** What the suite gave as less effort makes the solver work harder. */
  | 'effort-backwards';

/** Drops the index signature that keeps unknown fields at run time, so that typos do not compile. */
type Known<T> = { [K in keyof T as string extends K ? never : K]: T[K] };
export type InstanceRecord = Known<z.infer<typeof instanceSchema>>;
export type Environment = Known<z.infer<typeof environmentSchema>>;
export type RunRecord = Omit<Known<z.infer<typeof recordSchema>>, 'instance' | 'environment'> & {
  instance: InstanceRecord;
  environment?: Environment;
};

/** Records from before `caveats` have only the message that those releases wrote. */
export function caveatsOf({ caveats, status, message = '' }: RunRecord): Caveat[] {
  if (caveats || status !== 'solved') return (caveats ?? []) as Caveat[];
  const found: Caveat[] = [];
  if (message.includes('when the solve was repeated')) {
    found.push(message.includes('remember') ? 'remembers' : 'wrong-on-repeat');
  }
  if (message.includes('was cut short')) found.push('search-cut-short');
  return found;
}

/** Equal for runs whose rounding is the same. Records from before native kernels name none. */
export function arithmeticOf(record: RunRecord): string {
  const { blas, kernels = 'wasm', reductionKernels = 'wasm', environment } = record;
  // A library's threads share out its sums, which changes their last bits.
  const isNative = kernels !== 'wasm' || reductionKernels !== 'wasm';
  return JSON.stringify([blas, kernels, reductionKernels, isNative && environment?.threads]);
}

export function withCaveat(record: RunRecord, caveat: Caveat, words: string): RunRecord {
  const message = record.message ? `${record.message}; ${words}` : words;
  return { ...record, message, caveats: [...(record.caveats ?? []), caveat] };
}

/** The solver's name with its encoding, which changes the verdict on it and so is always shown. */
export function solverLabel({ solver, encoding }: Pick<RunRecord, 'solver' | 'encoding'>): string {
  return encoding && !solver.includes(encoding) ? `${solver}:${encoding}` : solver;
}

/** Equal for runs that different solvers, or repeats, made of the same task. */
export function problemId({
  instance,
  tolerance,
}: Pick<RunRecord, 'instance' | 'tolerance'>): string {
  return `${instance.name}\n${tolerance}`;
}
