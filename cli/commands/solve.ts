import { dirname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import type { Dataset } from '../../formats/dataset.js';
import { asFlag } from '../../formats/spelling.js';
import type { FitRequest } from '../../harness/fit/fit.js';
import type { RunnerNeeds } from '../../harness/fit/runner-pool.js';
import type { SharedRunner } from '../../harness/fit/runner.js';
import type { FormSpec } from '../../harness/instance/identity.js';
import { DEFAULT_FOLD_SEED, inPathOrder, pathFractions } from '../../harness/instance/path.js';
import { makeFolder } from '../../harness/support/files.js';
import { InputError } from '../../solvers/input-error.js';
import { limitsOf } from '../arguments.js';
import { checkOutputPath, fileSpecOf, FORM_FLAGS, formatOf } from '../data-flags.js';
import { EXIT } from '../exit-codes.js';
import { say, showProgress } from '../output.js';
import { checkFlags, type SolveFlags, validates, withSolveFlags } from '../solve-flags.js';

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

export function addSolve(program: Command): void {
  const command = program
    .command('solve')
    .description(
      'fit a model to your data; several values of a form, as in --lambda 1,0.1, make a path',
    );
  withSolveFlags(command).action(solve);
}
