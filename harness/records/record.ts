// The record of one run. docs/records.md explains each field. Stored records must open for ever:
// add optional fields only, or raise RECORD_VERSION and migrate in `parseRecord`.
import { z } from 'zod';
import { InputError } from '../../solvers/input-error.js';

export const RECORD_VERSION = 1;
export const STATUSES = [
  'solved',
  'inaccurate',
  'timeout',
  'out-of-memory',
  'failed',
  'unsupported',
  'unavailable',
  'skipped',
] as const;
export type Status = (typeof STATUSES)[number];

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

const number = z.number().optional();
const amount = z.number().nonnegative().optional();
const text = z.string().optional();

const instanceSchema = z.looseObject({
  name: z.string(),
  l: z.number(),
  p: z.number(),
  q: z.number(),
  family: text,
  hash: text,
  generator: text,
  seed: number,
  intercept: z.boolean().optional(),
  lambda: number,
  radius: number,
  residual: number,
  path: number,
  pathEnd: number,
  weights: text,
  standardised: z.boolean().optional(),
});

const environmentSchema = z.looseObject({
  cpu: text,
  cores: number,
  memoryBytes: number,
  os: text,
  node: text,
  nucbench: text,
  commit: text,
  threads: number,
});

const crossValidationSchema = z.looseObject({
  lambdas: z.array(z.number()),
  errors: z.array(z.number()),
  standardErrors: z.array(z.number()),
  best: z.number(),
  oneStandardError: z.number(),
});

const recordSchema = z.looseObject({
  version: z.literal(RECORD_VERSION),
  instance: instanceSchema,
  solver: z.string(),
  repeat: z.number(),
  status: z.enum(STATUSES),
  message: text,
  objective: number,
  reducedObjective: number,
  lowerBound: number,
  error: number,
  iterations: amount,
  iterationBound: amount,
  rank: amount,
  seconds: amount,
  peakBytes: amount,
  idleBytes: amount,
  estimatedBytes: amount,
  forecastSeconds: amount,
  memoryProbe: z.enum(['kernel', 'sampled']).optional(),
  clock: z.enum(['harness', 'solver', 'process']).optional(),
  timing: z.enum(['steady', 'cold']).optional(),
  secondsInterval: z.tuple([z.number(), z.number()]).optional(),
  disturbed: z.boolean().optional(),
  caveats: z.array(z.string()).optional(),
  group: text,
  rounds: z.array(z.number()).optional(),
  reductionRounds: z.array(z.number()).optional(),
  samples: amount,
  firstSeconds: amount,
  fastestSeconds: amount,
  cpuSeconds: amount,
  setupSeconds: amount,
  modellingSeconds: amount,
  reductionSeconds: amount,
  refereeSeconds: amount,
  tolerance: amount,
  absolute: z.boolean().optional(),
  limits: z.looseObject({ seconds: amount, bytes: amount }).optional(),
  verdict: text,
  solverVersion: text,
  solverDigest: text,
  encoding: text,
  options: z.record(z.string(), z.unknown()).optional(),
  effort: number,
  effortOption: text,
  input: z.enum(['reduced', 'original']).optional(),
  grid: z.looseObject({ solver: z.string(), point: z.record(z.string(), z.unknown()) }).optional(),
  loaded: text,
  blas: text,
  kernels: text,
  reductionKernels: text,
  trace: z.array(z.tuple([z.number(), z.number(), z.number()])).optional(),
  cv: crossValidationSchema.optional(),
  environment: environmentSchema.optional(),
  suite: text,
  key: text,
  date: text,
  log: text,
});

/** Drops the index signature that keeps unknown fields at run time, so that typos do not compile. */
type Known<T> = { [K in keyof T as string extends K ? never : K]: T[K] };
export type InstanceRecord = Known<z.infer<typeof instanceSchema>>;
export type Environment = Known<z.infer<typeof environmentSchema>>;
export type RunRecord = Omit<Known<z.infer<typeof recordSchema>>, 'instance' | 'environment'> & {
  instance: InstanceRecord;
  environment?: Environment;
};

/** `place` names the file and line for error messages. */
export function parseRecord(value: unknown, place: string): RunRecord {
  if (typeof value !== 'object' || value === null) {
    throw new InputError(`${place}: this is not a record`);
  }
  const present = Object.fromEntries(Object.entries(value).filter(([, field]) => field !== null));
  if (typeof present.version === 'number' && present.version > RECORD_VERSION) {
    throw new InputError(
      `${place}: format version ${present.version} is newer than this nucbench; upgrade nucbench to read it`,
    );
  }
  const parsed = recordSchema.safeParse(present);
  if (parsed.success) return parsed.data;
  const { path, message } = parsed.error.issues[0]!;
  throw new InputError(`${place}: bad field "${path.join('.')}": ${message}`);
}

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
