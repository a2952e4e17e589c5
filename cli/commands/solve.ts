import { dirname, join, resolve } from 'node:path';
import { type Command, Option } from 'commander';
import type { Dataset } from '../../formats/dataset.js';
import { asFlag } from '../../formats/spelling.js';
import type { FitRequest } from '../../harness/fit/fit.js';
import {
  DEFAULT_FOLD_SEED,
  DEFAULT_PATH_END,
  DEFAULT_PATH_POINTS,
  inPathOrder,
  pathFractions,
} from '../../harness/instance/path.js';
import type { RunnerNeeds } from '../../harness/fit/runner-pool.js';
import type { SharedRunner } from '../../harness/fit/runner.js';
import type { FormSpec } from '../../harness/instance/identity.js';
import { DEFAULT_TOLERANCE } from '../../harness/process/limits.js';
import { makeFolder } from '../../harness/support/files.js';
import { RULES } from '../../harness/support/options.js';
import { InputError } from '../../solvers/input-error.js';
import {
  flagOf,
  type KernelFlags,
  type LimitFlags,
  limitsOf,
  nonEmpty,
  tolerance,
  withKernelFlag,
  withLimitFlags,
} from '../arguments.js';
import {
  addFormatFlags,
  checkOutputPath,
  type DataFlags,
  fileSpecOf,
  FORM_FLAGS,
  formatOf,
  withDataFlags,
} from '../data-flags.js';
import { EXIT } from '../exit-codes.js';
import { say, showProgress } from '../output.js';

interface SolveFlags extends DataFlags, KernelFlags, LimitFlags {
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

function validates({ cv, folds }: SolveFlags): boolean {
  return cv !== undefined || folds !== undefined;
}

async function formsAlongPath(flags: SolveFlags): Promise<FormSpec[]> {
  const { formsOf } = await import('../../harness/suite/expand.js');
  const given = formsOf(flags);
  if (given.length > 0) return inPathOrder(given);
  if (flags.path || flags.pathEnd || validates(flags)) {
    return formsOf({ lambdaFraction: pathFractions(flags.path, flags.pathEnd) });
  }
  throw new InputError(
    'give one of --lambda, --lambda-fraction, --radius, --residual and --path, or --cv',
  );
}

function checkFlags(flags: SolveFlags, isPath: boolean): void {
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

/** A long solve should not be lost to a path that cannot be written. */
function checkOutputs(outputs: readonly (string | undefined)[], flags: SolveFlags): void {
  for (const path of outputs) {
    if (!path) continue;
    checkOutputPath(path, flags, [flags.weights, flags.folds]);
    makeFolder(dirname(path));
  }
  const { model } = flags;
  if (model && outputs.filter((path) => path && resolve(path) === resolve(model)).length > 1) {
    throw new InputError(`${model} is named for two outputs; give --model a file of its own`);
  }
}

function sayNotes({ notes }: { readonly notes: readonly string[] }): void {
  for (const note of notes) say(`note: ${note}`);
}

async function foldLabels(flags: SolveFlags, dataset: Dataset): Promise<string[]> {
  const { cv, folds, seed } = flags;
  if (folds === undefined) {
    const { drawFolds } = await import('../../harness/fit/folds.js');
    return drawFolds(dataset.A.rows, cv!, seed ?? DEFAULT_FOLD_SEED);
  }
  const read = (await import('../../formats/read-labels.js')).readLabels(
    folds,
    dataset,
    formatOf(flags, 'folds'),
  );
  sayNotes(read);
  return read.labels;
}

async function requestOf(
  flags: SolveFlags,
  forms: FormSpec[],
  needs: RunnerNeeds,
): Promise<FitRequest> {
  const files = fileSpecOf(flags);
  const dataset = (await import('../../formats/read-dataset.js')).readDataset(files);
  sayNotes(dataset);
  const { readWeights } = await import('../../harness/instance/read-weights.js');
  const weights = flags.weights
    ? readWeights(flags.weights, dataset.responseNames, formatOf(flags, 'weights'))
    : undefined;
  if (weights) sayNotes(weights);
  return {
    ...needs,
    dataset,
    name: (await import('../../harness/instance/identity.js')).nameOfFiles(files),
    forms,
    intercept: flags.intercept ?? false,
    standardise: flags.standardise,
    weights: weights?.W,
    tolerance: flags.tolerance,
    absolute: flags.absolute ?? false,
    kernels: flags.kernels,
    threads: flags.threads,
    keep: flags.out ? { folder: flags.out, files: flags.keepFiles ?? false } : undefined,
    progress: showProgress,
    spell: asFlag,
  };
}

async function fitAndPresent(
  flags: SolveFlags,
  request: FitRequest,
  runner: SharedRunner,
): Promise<void> {
  const { out, weightedError } = flags;
  const { dataset, name, forms } = request;
  const usualChart = join(out ?? 'results', validates(flags) ? 'cv.svg' : 'path.svg');
  const chart = forms.length > 1 ? (flags.chart ?? usualChart) : undefined;
  const labels = validates(flags) ? await foldLabels(flags, dataset) : undefined;
  const { fit } = await import('../../harness/fit/fit.js');
  const { crossValidate } = await import('../../harness/fit/cross-validation.js');
  const { FIT_FILES, presentFits, presentValidation } = await import('../fit-output.js');
  const tables = out ? FIT_FILES.map((file) => join(out, file)) : [];
  checkOutputs([flags.coefficients, flags.model, chart, ...tables], flags);
  // The chart's libraries load while we wait for the solver. If they fail to, drawing will say so.
  if (chart) import('../../reports/charts/svg.js').catch(() => {});

  if (labels) {
    if (flags.weights && !weightedError) {
      say('note: held-out errors are not weighted; --weighted-error weights them by W');
    }
    const pathEnd = FORM_FLAGS.some((key) => flags[key]) ? undefined : forms.at(-1)!.value;
    const validation = await crossValidate({ ...request, labels, weightedError, pathEnd }, runner);
    await presentValidation(validation, dataset, name, { ...flags, chart });
    if (validation.path.some(({ failure }) => failure)) process.exitCode = EXIT.notGood;
  } else {
    const fits = await fit(request, runner);
    await presentFits(fits, dataset, name, { ...flags, chart });
    if (fits.some(({ record }) => record.status !== 'solved')) process.exitCode = EXIT.notGood;
  }
}

async function solve(flags: SolveFlags): Promise<void> {
  const forms = await formsAlongPath(flags);
  checkFlags(flags, forms.length > 1);
  const needs = { solver: { solver: flags.solver }, limits: limitsOf(flags) };
  // The solver's process starts first, and loads while the files are read.
  const runner = await (await import('../../harness/fit/runner-pool.js')).openRunner(needs);
  try {
    await fitAndPresent(flags, await requestOf(flags, forms, needs), runner);
  } finally {
    await runner.close();
  }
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

export function addSolve(program: Command): void {
  const command = program
    .command('solve')
    .description(
      'fit a model to your data; several values of a form, as in --lambda 1,0.1, make a path',
    );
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
  withLimitFlags(withKernelFlag(command), '10m').action(solve);
}
