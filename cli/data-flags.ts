// The DATA and FORM flags of `solve` and `export`.
import { statSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { splitArrayName } from '../formats/bytes.js';
import { DELIMITERS, type FileFormat, splitColumnList } from '../formats/delimited/format.js';
import type { FileSpec } from '../formats/read-dataset.js';
import { asFlag, type FileRole } from '../formats/spelling.js';
import { RULES } from '../harness/support/options.js';
import { InputError } from '../solvers/input-error.js';
import { flagOf, listOf } from './arguments.js';

export interface DataFlags extends Record<string, unknown> {
  readonly predictors?: string;
  readonly responses: string;
  readonly data?: string;
  readonly categorical?: string | true;
  readonly dropMissing?: boolean;
  readonly intercept?: boolean;
  readonly lambda?: number[];
  readonly lambdaFraction?: number[];
  readonly radius?: number[];
  readonly residual?: number[];
}

/** The placeholder of each flag's value, and its help. */
const FORMAT_FLAGS: Record<keyof FileFormat, [value: string, help: string]> = {
  delimiter: ['<name>', Object.keys(DELIMITERS).join(', ')],
  decimal: ['<mark>', 'point or comma'],
  header: ['<yes|no>', 'whether the first row holds names'],
  rowNames: ['<yes|no>', 'whether the first column holds row names'],
  skip: ['<lines>', 'lines to ignore at the top'],
  charset: ['<name>', 'such as windows-1250'],
  totals: ['<yes|no>', 'whether the last row holds totals'],
  transpose: ['', 'the file has a row per variable, and a column per sample'],
};
export const FORM_FLAGS = ['lambda', 'lambdaFraction', 'radius', 'residual'] as const;

const DROP_MISSING = ['--drop-missing', 'drop the rows that have a missing value'] as const;

/** Those of a single file are too many to list, so the help has one line about them. */
export function addFormatFlags(command: Command, file?: FileRole): void {
  for (const [key, [value, help]] of Object.entries(FORMAT_FLAGS)) {
    const option = new Option(`${asFlag(key, undefined, file)} ${value}`.trim(), help);
    if (value) option.argParser(flagOf<unknown>(RULES[key as keyof FileFormat]));
    command.addOption(option.hideHelp(file !== undefined));
  }
}

/** For a command that reads one table. */
export function withFormatFlags(command: Command): Command {
  command.option(...DROP_MISSING).optionsGroup('File format (detected):');
  addFormatFlags(command);
  return command.optionsGroup('Options:');
}

export function withDataFlags(command: Command): Command {
  command
    .optionsGroup('Data:')
    .option(
      '--predictors <file>',
      'A, as in a.csv or all.mat:A; with --data, its columns (default: all the others)',
    )
    .requiredOption(
      '--responses <file>',
      'B; with --data, its columns, as in y1,y2 or 4,5 or y1:y9',
    )
    .option('--data <file>', 'one file that holds both')
    .option(
      '--categorical [columns]',
      'predictors to encode, with a 0/1 column per level (default: all of text)',
    )
    .option(...DROP_MISSING)
    .option('--intercept', 'fit a free intercept');
  command.optionsGroup(
    'File format (detected; --predictors-FLAG and --responses-FLAG set it for one file):',
  );
  for (const file of [undefined, 'predictors', 'responses'] as const) addFormatFlags(command, file);
  const form = (key: (typeof FORM_FLAGS)[number], value: string, help: string): Option =>
    new Option(`${asFlag(key)} <${value}>`, help)
      .argParser(listOf(flagOf(RULES[key])))
      .conflicts(FORM_FLAGS.filter((other) => other !== key));
  return command
    .optionsGroup('Form (one of):')
    .addOption(form('lambda', 'λ', 'minimise ½‖B−AU‖² + λ‖U‖*'))
    .addOption(form('lambdaFraction', 'f', 'λ as a fraction of the smallest λ that gives zero'))
    .addOption(form('radius', 'M', 'minimise ½‖B−AU‖² subject to ‖U‖* ≤ M'))
    .addOption(form('residual', 'τ', 'minimise ‖U‖* subject to ‖B−AU‖² ≤ τ'))
    .optionsGroup('Options:');
}

export function formatOf(given: object, prefix?: FileRole): FileFormat {
  const flags = given as Record<string, unknown>;
  const entries = Object.keys(FORMAT_FLAGS).map((key) => [
    key,
    flags[prefix ? prefix + key[0]!.toUpperCase() + key.slice(1) : key],
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as FileFormat;
}

export function fileSpecOf(flags: DataFlags): FileSpec {
  const { data, predictors, responses } = flags;
  const cleaning = {
    format: formatOf(flags),
    categorical:
      typeof flags.categorical === 'string'
        ? splitColumnList(flags.categorical)
        : flags.categorical,
    dropMissing: flags.dropMissing,
  };
  const perFile = Object.keys({
    ...formatOf(flags, 'predictors'),
    ...formatOf(flags, 'responses'),
  });
  if (data !== undefined && perFile.length > 0) {
    throw new InputError(
      'with --data there is one file: write --header, not --responses-header, and so on',
    );
  }
  if (data !== undefined) {
    return {
      data,
      ...cleaning,
      responses: splitColumnList(responses),
      predictors: predictors === undefined ? undefined : splitColumnList(predictors),
    };
  }
  if (predictors === undefined) {
    throw new InputError(
      'give --predictors FILE and --responses FILE, or --data FILE and --responses NAMES',
    );
  }
  return {
    predictors,
    responses,
    ...cleaning,
    predictorsFormat: formatOf(flags, 'predictors'),
    responsesFormat: formatOf(flags, 'responses'),
  };
}

/** Refuses an output path that is a folder, or one of the inputs. */
export function checkOutputPath(
  output: string,
  { data, predictors, responses }: Partial<Pick<DataFlags, 'data' | 'predictors' | 'responses'>>,
  otherInputs: readonly (string | undefined)[] = [],
): void {
  const stat = (path: string | undefined): ReturnType<typeof statSync> => {
    try {
      return statSync(path ?? '');
    } catch {
      return undefined;
    }
  };
  const target = stat(output);
  if (target?.isDirectory()) throw new InputError(`cannot write ${output}: it is a folder`);
  const paths = [...(data === undefined ? [predictors, responses] : [data]), ...otherInputs];
  const inputs = paths.map((path) => stat(path && splitArrayName(path).file));
  if (
    target?.isFile() &&
    inputs.some((input) => input?.ino === target.ino && input.dev === target.dev)
  ) {
    throw new InputError(`${output} is one of the input files, and would be overwritten`);
  }
}
