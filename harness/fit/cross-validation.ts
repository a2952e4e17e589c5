// Chooses λ by the error on rows that the fit did not see.
import type { Dataset } from '../../formats/dataset.js';
import { listed } from '../../formats/delimited/format.js';
import { InputError } from '../../solvers/input-error.js';
import { type Matrix, sumOfSquares } from '../../solvers/linalg/matrix.js';
import { FORM_KEYS } from '../../solvers/problem/form.js';
import type { FormSpec } from '../instance/identity.js';
import type { RunRecord } from '../records/record.js';
import { groupBy } from '../support/statistics.js';
import { allOf } from '../support/concurrency.js';
import { curveAdvice } from './advice.js';
import { type ErrorCurve, errorCurve, type HeldOut } from './error-curve.js';
import { type Fit, type FitRequest, Fitter } from './fit.js';
import { type Fold, foldsOf, split } from './folds.js';
import { type Estimate, estimateOf, predictions } from './model.js';
import type { SharedRunner } from './runner.js';
import { trainingOf } from './training.js';

/** In multiplications. Reducing such data takes under a tenth of a second. */
const MAX_OVERLAPPED_WORK = 5e7;

export interface ValidationRequest extends FitRequest {
  /** A fold label for each row. */
  readonly labels: readonly string[];
  /** Whether held-out errors are weighted by W, as the loss is. */
  readonly weightedError?: boolean;
  /** Where the path ends, as a fraction, unless the user listed its values. */
  readonly pathEnd?: number;
}

export interface PathPoint extends Fit {
  /** The first of this λ's fits that was not solved. The λ then has no error, and cannot be chosen. */
  readonly failure?: RunRecord;
}

export interface Validation {
  readonly labels: readonly string[];
  /** Fitted to all the rows. */
  readonly path: readonly PathPoint[];
  /** Missing if no λ was solved in every fold. */
  readonly cv?: ErrorCurve;
  /** At the best λ, with `cv` in its record. Without `cv`, the first failure. */
  readonly chosen: Fit;
}

interface Candidate extends Fit {
  readonly lambda: number;
  readonly results: HeldOut[];
  failure?: RunRecord;
}

function heldOutError({ A, B }: Dataset, fitted: Estimate, weights?: Matrix): HeldOut {
  const residuals = predictions(A, fitted).data.map((value, index) => value - B.data[index]!);
  if (!weights) return { entries: residuals.length, squares: sumOfSquares(residuals) };
  const weighted = predictions({ ...B, data: residuals }, { U: weights }).data;
  const squares = residuals.reduce((total, value, index) => total + value * weighted[index]!, 0);
  return { entries: residuals.length, squares };
}

/** For each candidate, its error on the fold, or the record of the fit that was not solved. */
async function validateOn(
  fold: Fold,
  candidates: readonly Candidate[],
  fitter: Fitter,
  request: ValidationRequest,
): Promise<(HeldOut | RunRecord)[]> {
  const { dataset, name, weights, weightedError } = request;
  const { kept, heldOut } = split(dataset, fold);
  const training = trainingOf(kept, `${name} without fold ${fold.label}`, fitter.request);
  // The loss is a sum over rows, so fewer rows meet a smaller penalty.
  const share = kept.A.rows / dataset.A.rows;
  const forms = candidates.map(({ lambda }): FormSpec => ({
    name: 'penalised',
    value: lambda * share,
  }));
  const results: (HeldOut | RunRecord)[] = [];
  for await (const { record, X } of fitter.path(training, forms, true)) {
    const fitted = record.status === 'solved' && estimateOf(training, X!);
    results.push(
      fitted ? heldOutError(heldOut, fitted, weightedError ? weights : undefined) : record,
    );
  }
  return results;
}

/**
 * With two folds under way, the solver works on one while the referee grades the other. The referee
 * keeps this process from enforcing the solver's limits, so that is only for data that it grades in moments.
 */
function foldsAtOnce({ A, B }: Dataset): number {
  const work = A.rows * A.columns * (A.columns + B.columns) + B.rows * B.columns ** 2;
  return work <= MAX_OVERLAPPED_WORK ? 2 : 1;
}

/** One for each kind of failure, since a missing solver fails alike at every λ. */
function failureWarnings(path: readonly Candidate[]): string[] {
  const failed = path.filter(({ failure }) => failure);
  const kinds = groupBy(failed, ({ failure }) => failure!.status);
  return [...kinds.values()].map((alike) => {
    const { instance, status, message } = alike[0]!.failure!;
    const lambdas = listed(alike.map(({ lambda }) => Number(lambda.toPrecision(4))));
    return `λ = ${lambdas} cannot be chosen, as a fit was not solved; ${instance.name}: ${status}: ${message}`;
  });
}

function checkRequest({ forms, weights, weightedError, spell }: ValidationRequest): void {
  const other = forms.find(({ name }) => name !== 'penalised');
  if (other) {
    throw new InputError(
      `cross-validation chooses λ, not a ${FORM_KEYS[other.name]}; give a path of λ, which passes through the same fits`,
    );
  }
  if (weightedError && !weights) {
    throw new InputError(`${spell('weightedError')} needs ${spell('weights')}`);
  }
}

export async function crossValidate(
  request: ValidationRequest,
  runner: SharedRunner,
): Promise<Validation> {
  checkRequest(request);
  const { labels } = request;
  const folds = foldsOf(labels);
  const fitter = new Fitter(request, runner, folds.length + 1);
  const path = (await fitter.fitAllRows()).map(({ record, model }): Candidate => ({
    record,
    model,
    lambda: record.instance.lambda!,
    results: [],
    failure: record.status === 'solved' ? undefined : record,
  }));
  // A mean over fewer folds could not be compared with the others, so one failure ends a λ.
  let standing = path.filter(({ failure }) => !failure);
  const step = foldsAtOnce(request.dataset);
  for (let first = 0; first < folds.length && standing.length > 0; first += step) {
    const some = folds.slice(first, first + step);
    for (const results of await allOf(
      some.map((fold) => validateOn(fold, standing, fitter, request)),
    )) {
      for (const [k, result] of results.entries()) {
        if ('status' in result) standing[k]!.failure ??= result;
        else standing[k]!.results.push(result);
      }
    }
    standing = standing.filter(({ failure }) => !failure);
  }
  for (const text of failureWarnings(path)) fitter.warn(text);
  if (standing.length === 0) return { labels, path, chosen: { record: path[0]!.failure! } };

  const cv = errorCurve(standing.map((point) => ({ ...point, rank: point.record.rank! })));
  const unsolved = path.filter(({ failure }) => failure).map(({ lambda }) => lambda);
  if (unsolved.length > 0) cv.unsolved = unsolved;
  if (request.weightedError) cv.weighted = true;
  fitter.warn(curveAdvice(cv, request));
  const { record, model } = standing.find(({ lambda }) => lambda === cv.best)!;
  return { labels, path, cv, chosen: { record: { ...record, cv }, model } };
}
