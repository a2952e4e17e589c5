import type { Dataset } from '../formats/dataset.js';
import { type Fit, fit } from '../harness/fit/fit.js';
import { type SavedModel, savedModelOf } from '../harness/fit/saved-model.js';
import type { RunRecord } from '../harness/records/record.js';
import { InputError } from '../solvers/input-error.js';
import { toRows } from '../solvers/linalg/matrix.js';
import { formsIn } from './options.js';
import { type FitOptions, requestOf, RUNNERS } from './request.js';

/** Give exactly one of `lambda`, `lambdaFraction`, `radius` and `residual`. */
export interface SolveOptions extends FitOptions {
  readonly lambda?: number;
  /** λ as a fraction of the smallest λ that gives zero. */
  readonly lambdaFraction?: number;
  readonly radius?: number;
  readonly residual?: number;
}

/** The matrices are lists of rows. They are missing if the solver gave no point. */
export interface SolveResult {
  readonly record: RunRecord;
  readonly warnings: string[];
  /** U, p × q. */
  readonly coefficients?: number[][];
  readonly intercept?: number[];
  readonly singularValues?: number[];
  /** U = ΓΩ, with Γ p × rank and orthonormal. */
  readonly gamma?: number[][];
  readonly omega?: number[][];
  /** For `predict`, and to save as JSON. */
  readonly model?: SavedModel;
}

export function resultOf(
  { record, model }: Fit,
  dataset: Dataset,
  warnings: string[],
): SolveResult {
  if (!model) return { record, warnings };
  return {
    record,
    warnings,
    coefficients: toRows(model.U),
    intercept: model.intercept,
    singularValues: model.singularValues,
    gamma: toRows(model.gamma),
    omega: toRows(model.omega),
    model: savedModelOf(record, model, dataset),
  };
}

/** Fits one model, in another process, and has the referee grade it. */
export async function solve(options: SolveOptions): Promise<SolveResult> {
  const forms = formsIn(options);
  if (forms.length !== 1) {
    throw new InputError('give exactly one of lambda, lambdaFraction, radius and residual');
  }
  const warnings: string[] = [];
  const request = requestOf(options, forms, warnings);
  const [result] = await RUNNERS.lend(request, (runner) => fit(request, runner));
  return resultOf(result!, request.dataset, warnings);
}
