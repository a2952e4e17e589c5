// From the library's options to a request for fits.
import { checkSize, type Dataset, numberedNames, plainEncoding } from '../formats/dataset.js';
import { checkMagnitude } from '../formats/read-dataset.js';
import { asKey } from '../formats/spelling.js';
import type { FitRequest } from '../harness/fit/fit.js';
import { diagonalMatrix } from '../harness/instance/read-weights.js';
import { RunnerPool } from '../harness/fit/runner-pool.js';
import type { FormSpec } from '../harness/instance/identity.js';
import { DEFAULT_TOLERANCE } from '../harness/process/limits.js';
import { InputError } from '../solvers/input-error.js';
import type { Matrix } from '../solvers/linalg/matrix.js';
import type { KernelChoice } from '../solvers/native/active.js';
import { limitsOf, misspeltOptions, optionOf } from './options.js';
import { isMatrixObject, matrixOf, type Rows, shapeOf } from './rows.js';

/** Keeps the solver's process from one call of the library to the next. */
export const RUNNERS = new RunnerPool();

export interface FitOptions {
  /** A, as l rows of p numbers. */
  readonly predictors: Rows;
  /** B, as l rows of q numbers. */
  readonly responses: Rows;
  /** With names, the model finds its columns by name in new data. */
  readonly predictorNames?: readonly string[];
  readonly responseNames?: readonly string[];
  readonly intercept?: boolean;
  /** Divides each predictor, centred if there is an intercept, by its root mean square. Coefficients keep the original units. */
  readonly standardise?: boolean;
  /** W in the loss ½Tr((B − AU)W(B − AU)ᵀ): q rows of q numbers, or the q numbers of its diagonal. */
  readonly weights?: Rows | ArrayLike<number>;
  /** A name or a path. Default: ipm. */
  readonly solver?: string;
  readonly tolerance?: number;
  readonly absolute?: boolean;
  /** For each fit: seconds, or text such as "20m" or "none". */
  readonly timeLimit?: number | string;
  /** Bytes, or text such as "4GB". */
  readonly memoryLimit?: number | string;
  /** What the built-in solvers and the reduction compute with. Default: auto. */
  readonly kernels?: KernelChoice;
  /** Default: every core on a large problem, and otherwise one. */
  readonly threads?: number;
}

function checkNames(option: string, names: readonly string[] | undefined, count: number): void {
  if (names === undefined) return;
  if (
    !Array.isArray(names) ||
    names.length !== count ||
    !names.every((name) => name && typeof name === 'string')
  ) {
    throw new InputError(`${option} must be a list of ${count} names, one for each column`);
  }
}

function datasetOf(options: FitOptions): Dataset {
  const [l, p] = shapeOf('predictors', options.predictors);
  const [rows, q] = shapeOf('responses', options.responses);
  if (l !== rows) throw new InputError(`predictors has ${l} rows, but responses has ${rows}`);
  checkSize(l, p, q);
  const A = matrixOf('predictors', options.predictors);
  const B = matrixOf('responses', options.responses);
  checkMagnitude('predictors', A);
  checkMagnitude('responses', B);
  const { predictorNames, responseNames } = options;
  checkNames('predictorNames', predictorNames, A.columns);
  checkNames('responseNames', responseNames, B.columns);
  return {
    A,
    B,
    predictorNames: predictorNames ?? numberedNames('x', A.columns),
    responseNames: responseNames ?? numberedNames('y', B.columns),
    encoding: plainEncoding(predictorNames ?? new Array<string>(A.columns).fill('')),
    notes: [],
  };
}

function weightsOf({ weights }: FitOptions, q: number): Matrix | undefined {
  if (weights === undefined) return undefined;
  const rows = isMatrixObject(weights) ? weights.to2DArray() : weights;
  // A Matrix has no vectors, so a diagonal comes as one row or one column.
  const isVector = isMatrixObject(weights) && Math.min(weights.rows, weights.columns) === 1;
  const list = isVector ? (rows as number[][]).flat() : rows;
  if (list?.length !== q || !(typeof list[0] === 'number' || list[0]?.length === q)) {
    throw new InputError(
      `weights must be ${q} rows of ${q} numbers, or the ${q} numbers of a diagonal`,
    );
  }
  if (typeof list[0] === 'number') return diagonalMatrix(list as ArrayLike<number>);
  return matrixOf('weights', list as Rows);
}

/** What the fits warn of is added to `warnings`. */
export function requestOf(
  options: FitOptions,
  forms: readonly FormSpec[],
  warnings: string[],
): FitRequest {
  warnings.push(...misspeltOptions(options));
  const settings = {
    intercept: optionOf(options, 'intercept') ?? false,
    standardise: optionOf(options, 'standardise'),
    solver: { solver: optionOf(options, 'solver') ?? 'ipm' },
    tolerance: optionOf(options, 'tolerance') ?? DEFAULT_TOLERANCE,
    absolute: optionOf(options, 'absolute') ?? false,
    limits: limitsOf(options),
    kernels: optionOf(options, 'kernels'),
    threads: optionOf(options, 'threads'),
  };
  const dataset = datasetOf(options);
  return {
    ...settings,
    dataset,
    name: 'data',
    forms,
    weights: weightsOf(options, dataset.B.columns),
    spell: asKey,
    progress: ({ kind, text }) => {
      if (kind === 'warning') warnings.push(text);
    },
  };
}
