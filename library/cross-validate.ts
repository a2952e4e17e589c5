import { dirname } from 'node:path';
import { crossValidate as validate } from '../harness/fit/cross-validation.js';
import type { ErrorCurve } from '../harness/fit/error-curve.js';
import { drawFolds } from '../harness/fit/folds.js';
import { DEFAULT_FOLD_SEED, inPathOrder, pathFractions } from '../harness/instance/path.js';
import type { FormSpec } from '../harness/instance/identity.js';
import { formsOf } from '../harness/suite/expand.js';
import { makeFolder } from '../harness/support/files.js';
import { checked, RULES, text } from '../harness/support/options.js';
import { cvChart } from '../reports/charts/cv-chart.js';
import { InputError } from '../solvers/input-error.js';
import { formsIn, optionOf } from './options.js';
import { type FitOptions, requestOf, RUNNERS } from './request.js';
import { resultOf, type SolveResult } from './solve.js';

const DEFAULT_FOLDS = 10;

/** Give at most one of `path`, `lambda` and `lambdaFraction`. */
export interface CrossValidateOptions extends FitOptions {
  /** How many folds to draw, or a fold label for each row. Default: 10. */
  readonly folds?: number | ArrayLike<string | number>;
  /** Of the folds that are drawn. Default: 1. */
  readonly seed?: number;
  /** How many values of λ, down from the one that gives zero. Default: 20. */
  readonly path?: number;
  /** The path's last λ, as a fraction of its first. Default: 0.001. */
  readonly pathEnd?: number;
  readonly lambda?: number | readonly number[];
  readonly lambdaFraction?: number | readonly number[];
  /** Weights the held-out errors by `weights` too. */
  readonly weightedError?: boolean;
  /** A file for the chart, as SVG or, if it ends in .pdf, as PDF. */
  readonly chart?: string;
}

/** The fit to all the rows at the best λ. Without `cv`, no λ was solved in every fold: `record` says why. */
export interface CrossValidateResult extends SolveResult {
  readonly cv?: ErrorCurve;
  /** The fold label of each row. */
  readonly folds: readonly string[];
}

function pathOf(options: CrossValidateOptions): FormSpec[] {
  const given = formsIn(options);
  const { path, pathEnd, lambda, lambdaFraction } = options;
  if ([path ?? pathEnd, lambda, lambdaFraction].filter((value) => value !== undefined).length > 1) {
    throw new InputError('give at most one of path, lambda and lambdaFraction');
  }
  if (given.length > 0 || (lambda ?? lambdaFraction) !== undefined) return inPathOrder(given);
  return formsOf({
    lambdaFraction: pathFractions(optionOf(options, 'path'), optionOf(options, 'pathEnd')),
  });
}

function labelsOf(options: CrossValidateOptions, rows: number): string[] {
  const { folds = DEFAULT_FOLDS } = options;
  if (typeof folds === 'number') {
    const seed = optionOf(options, 'seed') ?? DEFAULT_FOLD_SEED;
    return drawFolds(rows, checked('folds', folds, RULES.folds), seed);
  }
  if (typeof folds !== 'object' || folds?.length !== rows) {
    throw new InputError(`folds must be a number, or a list of ${rows} labels: one for each row`);
  }
  return Array.from(folds, (label, i) => {
    if (typeof label === 'string' ? label !== '' : Number.isFinite(label)) return `${label}`;
    throw new InputError(`folds[${i}] is ${label === '' ? 'empty' : label}, not a label`);
  });
}

/** Chooses λ by the error on held-out rows. The referee grades every fit of every fold. */
export async function crossValidate(options: CrossValidateOptions): Promise<CrossValidateResult> {
  const warnings: string[] = [];
  const request = requestOf(options, pathOf(options), warnings);
  const chart = options.chart && checked('chart', options.chart, text);
  const weightedError = optionOf(options, 'weightedError');
  const labels = labelsOf(options, request.dataset.A.rows);
  if (chart) makeFolder(dirname(chart));
  const pathEnd = formsIn(options).length > 0 ? undefined : request.forms.at(-1)?.value;
  const { cv, chosen } = await RUNNERS.lend(request, (runner) =>
    validate({ ...request, labels, weightedError, pathEnd }, runner),
  );
  if (chart && cv) {
    const { writeChart } = await import('../reports/charts/write-chart.js');
    await writeChart(chart, cvChart(cv, request.name));
  }
  return { ...resultOf(chosen, request.dataset, warnings), cv, folds: labels };
}
