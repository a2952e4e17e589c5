// The flags of `solve`, and the combinations of them that make no sense.
import { type Command, Option } from 'commander';
import {
  DEFAULT_FOLD_SEED,
  DEFAULT_PATH_END,
  DEFAULT_PATH_POINTS,
} from '../harness/instance/path.js';
import { DEFAULT_TOLERANCE } from '../harness/process/limits.js';
import { RULES } from '../harness/support/options.js';
import { InputError } from '../solvers/input-error.js';
import {
  flagOf,
  type KernelFlags,
  type LimitFlags,
  nonEmpty,
  tolerance,
  withKernelFlag,
  withLimitFlags,
} from './arguments.js';
import { addFormatFlags, type DataFlags, FORM_FLAGS, withDataFlags } from './data-flags.js';

export interface SolveFlags extends DataFlags, KernelFlags, LimitFlags {
  readonly solver: string;
  readonly tolerance: number;
  readonly absolute?: boolean;
  readonly threads?: number;
  readonly path?: number;
  readonly pathEnd?: number;
  readonly standardise?: boolean;
  readonly weights?: string;
  readonly cv?: number;
  readonly folds?: string;
  readonly seed?: number;
  readonly weightedError?: boolean;
  readonly coefficients?: string;
  readonly model?: string;
  readonly chart?: string;
  readonly out?: string;
  readonly keepFiles?: boolean;
  readonly json?: boolean;
}

export function validates({ cv, folds }: SolveFlags): boolean {
  return cv !== undefined || folds !== undefined;
}

export function checkFlags(flags: SolveFlags, isPath: boolean): void {
  const refuse = (wrong: unknown, message: string): void => {
    if (wrong) throw new InputError(message);
  };
  refuse(flags.keepFiles && !flags.out, '--keep-files needs --out DIR');
  refuse(
    flags.chart && !isPath,
    '--chart draws a path: give --path, or several values as in --lambda 1,0.1',
  );
  refuse(
    flags.model && isPath && !validates(flags),
    '--model saves one fit: let --cv K choose it from the path, or give one value',
  );
  refuse(flags.seed !== undefined && !flags.cv, '--seed draws the folds of --cv K');
  refuse(
    flags.weightedError && !(flags.weights && validates(flags)),
    '--weighted-error needs --weights, and --cv or --folds',
  );
}

function withModelFlags(command: Command): Command {
  for (const file of ['weights', 'folds'] as const) addFormatFlags(command, file);
  const path = new Option('--path <n>', 'n values of λ, down from the one that gives zero');
  const end = new Option(
    '--path-end <f>',
    `the path's last λ, as a fraction of its first (default: ${DEFAULT_PATH_END})`,
  );
  const cv = new Option(
    '--cv <K>',
    `choose λ by K-fold cross-validation (with no λ given: --path ${DEFAULT_PATH_POINTS})`,
  );
  return command
    .optionsGroup('Path and cross-validation:')
    .addOption(path.argParser(flagOf(RULES.path)).conflicts([...FORM_FLAGS]))
    .addOption(end.argParser(flagOf(RULES.pathEnd)).conflicts([...FORM_FLAGS]))
    .addOption(cv.argParser(flagOf(RULES.folds)).conflicts('folds'))
    .option('--folds <file>', 'the same, with a fold label for each row', nonEmpty)
    .option(
      '--seed <n>',
      `of the folds that --cv draws (default: ${DEFAULT_FOLD_SEED})`,
      flagOf(RULES.seed),
    )
    .option('--weighted-error', 'weight the held-out errors by W too')
    .optionsGroup('Options:')
    .option('--standardise', 'scale the predictors to fit; coefficients keep the original units')
    .option('--weights <file>', 'W, q × q, for the loss ½Tr((B−AU)W(B−AU)ᵀ)', nonEmpty);
}

export function withSolveFlags(command: Command): Command {
  withModelFlags(withDataFlags(command))
    .option('--solver <name>', 'a name or a path', nonEmpty, 'ipm')
    .option(
      '--tolerance <error>',
      'in the objective, relative to the optimum',
      tolerance,
      DEFAULT_TOLERANCE,
    )
    .option('--absolute', 'take the tolerance as absolute')
    .option(
      '--threads <n>',
      '(default: every core on a large problem, else 1)',
      flagOf(RULES.threads),
    )
    .option('--model <file>', 'save the model as JSON, for predict', nonEmpty)
    .option('--coefficients <file>', 'write U as CSV')
    .option(
      '--chart <file>',
      'where the chart goes, as .svg or .pdf (default: path.svg or cv.svg, in --out or in results)',
    )
    .option('--out <dir>', "write the coefficients, the factors and the solver's log there")
    .option('--keep-files', "keep the solver's files too")
    .option('--json', 'print the record, with the model, as one line of JSON');
  return withLimitFlags(withKernelFlag(command), '10m');
}
