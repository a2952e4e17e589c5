// The values that each option may take. Flags, suites and the library all check them here, so a
// new option gets its line in RULES, and then `flagOf`, `schemaOf` and `checked` apply it.
import { type DelimiterName, DELIMITERS, quoted } from '../../formats/delimited/format.js';
import { InputError } from '../../solvers/input-error.js';
import { KERNEL_CHOICES } from '../../solvers/native/active.js';
import { parseDuration } from './units.js';

export const MAX_PATH_POINTS = 1000;
/** Below this, rounding in the objective decides the verdict. */
export const SMALLEST_TOLERANCE = 1e-13;

export interface Rule<Value> {
  /** Completes "It must be …". */
  readonly wanted: string;
  /** The value in its usual form, or undefined if it breaks the rule. */
  readonly read: (given: unknown) => Value | undefined;
  /** The rule as JSON Schema, for editors. */
  readonly json: {
    readonly type?: 'number' | 'integer' | 'string' | 'boolean';
    readonly enum?: readonly string[];
  };
}

function range(type: 'number' | 'integer', minimum: number, maximum?: number): Rule<number> {
  const isOfType = type === 'integer' ? Number.isSafeInteger : Number.isFinite;
  const upTo = maximum === undefined ? '' : ` to ${maximum}`.replace('e+', 'e');
  return {
    wanted: `a ${type === 'integer' ? 'whole ' : ''}number from ${minimum}${upTo}`,
    read: (given) =>
      typeof given === 'number' && isOfType(given) && given >= minimum && !(given > maximum!)
        ? given
        : undefined,
    json: { type, ...{ minimum, maximum } },
  };
}

/** `aliases` are other ways to write the values. */
export function oneOf<const Value extends string>(
  values: readonly Value[],
  aliases: Readonly<Record<string, Value>> = {},
): Rule<Value> {
  const known = new Map<unknown, Value>(Object.entries(aliases));
  for (const value of values) known.set(value, value);
  return {
    wanted: `one of ${values.join(', ')}`,
    read: (given) => known.get(given),
    json: { enum: values },
  };
}

const TRUTH = new Map<unknown, boolean>([
  ...[true, 'true', 'yes', 1].map((given) => [given, true] as const),
  ...[false, 'false', 'no', 0].map((given) => [given, false] as const),
]);

export const yesOrNo: Rule<boolean> = {
  wanted: 'true or false (or yes or no)',
  read: (given) => TRUTH.get(given),
  json: { type: 'boolean' },
};

export const text: Rule<string> = {
  wanted: 'text that is not empty',
  read: (given) => (typeof given === 'string' && given !== '' ? given : undefined),
  json: { type: 'string', ...{ minLength: 1 } },
};

const properFraction: Rule<number> = {
  wanted: 'a number between 0 and 1',
  read: (given) => (typeof given === 'number' && given > 0 && given < 1 ? given : undefined),
  json: { type: 'number', ...{ exclusiveMinimum: 0, exclusiveMaximum: 1 } },
};

export const count = range('integer', 1);
const delimiterNames = Object.keys(DELIMITERS) as DelimiterName[];

/** By the option's name in a suite and in the library. */
export const RULES = {
  lambda: range('number', 0),
  lambdaFraction: range('number', 0),
  radius: range('number', 0),
  residual: range('number', 0),
  path: range('integer', 2, MAX_PATH_POINTS),
  pathEnd: properFraction,
  folds: range('integer', 2),
  seed: range('integer', 0),
  intercept: yesOrNo,
  standardise: yesOrNo,
  weightedError: yesOrNo,

  solver: text,
  tolerance: range('number', SMALLEST_TOLERANCE),
  absolute: yesOrNo,
  threads: count,
  kernels: oneOf(KERNEL_CHOICES),

  l: count,
  p: count,
  q: count,
  rank: count,
  noise: range('number', 0, 1e30),
  condition: range('number', 1, 1e15),

  dropMissing: yesOrNo,
  charset: text,
  delimiter: oneOf(
    delimiterNames,
    Object.fromEntries(delimiterNames.map((name) => [DELIMITERS[name], name])),
  ),
  decimal: oneOf(['point', 'comma'], { '.': 'point', ',': 'comma' }),
  header: yesOrNo,
  rowNames: yesOrNo,
  skip: range('integer', 0),
  totals: yesOrNo,
  transpose: yesOrNo,
} satisfies Record<string, Rule<unknown>>;

/** A value that the user gave, as a message shows it. */
export function shown(given: unknown): string {
  if (typeof given === 'string') return quoted(given);
  if (typeof given === 'bigint') return `${given}n`;
  if (typeof given === 'function') return 'a function';
  if (typeof given !== 'object' || given === null) return String(given);
  return Array.isArray(given) || ArrayBuffer.isView(given) ? 'a list' : 'an object';
}

/** `name` is the option as the user wrote it. */
export function checked<Value>(name: string, given: unknown, rule: Rule<Value>): Value {
  const value = rule.read(given);
  if (value !== undefined) return value;
  throw new InputError(`${name} is ${shown(given)}, but must be ${rule.wanted}`);
}

/** In seconds. "none" gives Infinity, which lifts the limit. */
export function parseTimeLimit(given: string | number): number {
  return given === 'none' || given === Infinity ? Infinity : parseDuration(`${given}`);
}
