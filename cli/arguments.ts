// Parsers for the values of flags, and the flags that several commands share.
import { type Command, InvalidArgumentError } from 'commander';
import { DEFAULT_TIME_LIMIT, defaultMemoryLimit, type Limits } from '../harness/process/limits.js';
import {
  count as countRule,
  parseTimeLimit,
  type Rule,
  RULES,
} from '../harness/support/options.js';
import { parseBytes, parseDuration } from '../harness/support/units.js';
import { messageOf } from '../solvers/input-error.js';
import type { KernelChoice } from '../solvers/native/active.js';

export type Parser<Value> = (text: string) => Value;

/** The command line's side of a rule that suites and the library share. */
export function flagOf<Value>({ wanted, read, json }: Rule<Value>): Parser<Value> {
  const isNumeric = json.type === 'number' || json.type === 'integer';
  return (text) => {
    const value = read(isNumeric && text.trim() !== '' ? Number(text) : text);
    if (value === undefined) throw new InvalidArgumentError(`It must be ${wanted}.`);
    return value;
  };
}

export const count = flagOf(countRule);
export const wholeNumber = flagOf(RULES.seed);
export const tolerance = flagOf(RULES.tolerance);

export function listOf<Value>(parse: Parser<Value>): Parser<Value[]> {
  return (text) => text.split(',').map((item) => parse(item.trim()));
}

export const nonEmpty: Parser<string> = (text) => {
  if (!text) throw new InvalidArgumentError('It must not be empty.');
  return text;
};

function explained<Value>(parse: Parser<Value>): Parser<Value> {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw new InvalidArgumentError(`${messageOf(error)}.`);
    }
  };
}

export const duration = explained(parseDuration);

export interface LimitFlags {
  readonly timeLimit?: number;
  readonly memoryLimit?: number;
}

export function withLimitFlags(command: Command, defaultTime: string): Command {
  return command
    .option(
      '--time-limit <duration>',
      `per solve, such as 60s or 20m, or "none" (default: ${defaultTime})`,
      explained(parseTimeLimit),
    )
    .option(
      '--memory-limit <size>',
      'per solve, such as 4GB (default: 3/4 of the memory)',
      explained(parseBytes),
    );
}

export function givenLimits({ timeLimit, memoryLimit }: LimitFlags): Partial<Limits> {
  return { seconds: timeLimit, bytes: memoryLimit };
}

export function limitsOf(
  { timeLimit, memoryLimit }: LimitFlags,
  defaultSeconds = DEFAULT_TIME_LIMIT,
): Limits {
  const seconds = timeLimit ?? defaultSeconds;
  return {
    seconds: seconds === Infinity ? undefined : seconds,
    bytes: memoryLimit ?? defaultMemoryLimit(),
  };
}

export interface KernelFlags {
  readonly kernels?: KernelChoice;
}

export function withKernelFlag(command: Command): Command {
  return command.option(
    '--kernels <kind>',
    'what the built-in solvers compute with: auto, wasm or native (default: auto)',
    flagOf(RULES.kernels),
  );
}

export interface StoreFlags {
  readonly fresh?: boolean;
  readonly retryFailed?: boolean;
  readonly retryDisturbed?: boolean;
  readonly retime?: boolean;
  readonly keepFiles?: boolean;
}

export function withStoreFlags(command: Command): Command {
  return command
    .option('--fresh', 'measure again what the folder already holds')
    .option('--retry-failed', 'try the runs that failed again')
    .option('--retry-disturbed', 'measure the runs again that other work disturbed')
    .option('--retime', 'time again, together, the runs of a problem that were timed apart')
    .option('--keep-files', "keep each run's files, in DIR/files");
}
