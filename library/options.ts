// The library's side of the rules that flags and suites share.
import type { FormSpec } from '../harness/instance/identity.js';
import { DEFAULT_TIME_LIMIT, defaultMemoryLimit, type Limits } from '../harness/process/limits.js';
import { formsOf, listOf } from '../harness/suite/expand.js';
import { checked, parseTimeLimit, type Rule, RULES } from '../harness/support/options.js';
import { parseBytes } from '../harness/support/units.js';
import { didYouMean, InputError, messageOf } from '../solvers/input-error.js';

type Name = keyof typeof RULES;
type ValueOf<Key extends Name> = NonNullable<ReturnType<(typeof RULES)[Key]['read']>>;

const FORMS = ['lambda', 'lambdaFraction', 'radius', 'residual'] as const;
/** Those that are long enough for a near miss to be a misspelling. */
const LONG_NAMES = [
  ...['predictors', 'responses', 'predictorNames', 'responseNames', 'weights', 'weightedError'],
  ...['lambdaFraction', 'pathEnd', 'intercept', 'standardise', 'tolerance', 'absolute'],
  ...['timeLimit', 'memoryLimit', 'kernels', 'threads'],
];

/** An option's value, checked; undefined if it was left out or is null. */
export function optionOf<Key extends Name>(
  options: Partial<Record<Key, unknown>>,
  name: Key,
): ValueOf<Key> | undefined {
  const given: unknown = options[name] ?? undefined;
  return given === undefined ? given : checked(name, given, RULES[name] as Rule<ValueOf<Key>>);
}

export function formsIn(options: Partial<Record<(typeof FORMS)[number], unknown>>): FormSpec[] {
  if (typeof options !== 'object' || options === null) {
    throw new InputError('give the options in one object, as { predictors, responses, lambda }');
  }
  return FORMS.flatMap((name) => {
    const values = listOf(options[name] ?? undefined);
    const place = (k: number): string => (Array.isArray(options[name]) ? `${name}[${k}]` : name);
    return formsOf({ [name]: values.map((value, k) => checked(place(k), value, RULES[name])) });
  });
}

export function limitsOf(
  options: Partial<Record<'timeLimit' | 'memoryLimit', string | number>>,
): Limits {
  const read = (
    name: keyof typeof options,
    parse: (given: string | number) => number,
  ): number | undefined => {
    const given = options[name] ?? undefined;
    try {
      return given === undefined ? given : parse(given);
    } catch (error) {
      throw new InputError(`${name}: ${messageOf(error)}`);
    }
  };
  const seconds = read('timeLimit', parseTimeLimit) ?? DEFAULT_TIME_LIMIT;
  const bytes = read('memoryLimit', (given) =>
    parseBytes(typeof given === 'number' ? `${given} B` : `${given}`),
  );
  return {
    seconds: seconds === Infinity ? undefined : seconds,
    bytes: bytes ?? defaultMemoryLimit(),
  };
}

/** Callers may keep keys of their own among the options, so only a near miss gets a warning. */
export function misspeltOptions(options: object): string[] {
  return Object.keys(options).flatMap((key) => {
    const guess = LONG_NAMES.includes(key) || key in RULES ? '' : didYouMean(key, LONG_NAMES);
    return guess ? `there is no option "${key}", so it was ignored${guess}` : [];
  });
}
