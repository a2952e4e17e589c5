// The weight matrix of (3). With W = EC²Eᵀ, the loss is ½‖BEC − A(UE)C‖², and ‖UE‖* = ‖U‖*.
import { InputError } from '../input-error.js';
import { multiply, multiplyABt, scaleColumns } from '../linalg/blas.js';
import { cholesky } from '../linalg/cholesky.js';
import { allocate, copyOf, type Dense, detach, scoped } from '../linalg/dense.js';
import type { Matrix } from '../linalg/matrix.js';
import { svdInto } from '../linalg/svd.js';
import { longestFirst } from './column-order.js';
import type { Reduction } from './reduced.js';
import { expand } from './reduction.js';

/** A computed inverse, written with seven digits, is this far from symmetric. */
const ASYMMETRY = 1e-6;
/** Of W, so C's is the square root. Beyond it the smallest weights have too few digits left. */
const MAX_CONDITION = 1e20;

export interface WeightFactors {
  /** The diagonal of C. */
  readonly weights: Float64Array;
  /** W's eigenvectors. */
  readonly E: Matrix;
}

/** With weights, it is the reduction of A and BEC, and U = QXEᵀ. */
export interface WeightedReduction extends Reduction {
  readonly E?: Matrix;
}

function refuse(reason: string): never {
  throw new InputError(`the weight matrix ${reason}`);
}

/** (W + Wᵀ)/2, which has the same loss. */
function symmetricPart(W: Matrix): Dense {
  const q = W.rows;
  const entry = (i: number, j: number): number => W.data[i + j * q]!;
  const show = (i: number, j: number): string => `row ${i + 1}, column ${j + 1} is ${entry(i, j)}`;
  const S = allocate(q, q);
  for (let j = 0; j < q; j++) {
    for (let i = j; i >= 0; i--) {
      if (!Number.isFinite(entry(i, j))) refuse(`must be finite, but ${show(i, j)}`);
      if (i === j && entry(j, j) <= 0) refuse(`is not positive definite: ${show(j, j)}`);
      const size = Math.sqrt(entry(i, i)) * Math.sqrt(entry(j, j));
      if (!(Math.abs(entry(i, j) - entry(j, i)) <= ASYMMETRY * size)) {
        refuse(`is not symmetric: ${show(i, j)}, but ${show(j, i)}`);
      }
      S.data[i + j * q] = S.data[j + i * q] = (entry(i, j) + entry(j, i)) / 2;
    }
  }
  return S;
}

/** Throws an InputError unless W is q × q, symmetric and positive definite. */
export function factorWeights(W: Matrix, q: number): WeightFactors {
  if (W.rows !== q || W.columns !== q) {
    refuse(`is ${W.rows} × ${W.columns}, but must be ${q} × ${q}: a row and a column per response`);
  }
  return scoped(() => {
    // The SVD of the Cholesky factor keeps twice as many digits of the small eigenvalues as W's own.
    const R = symmetricPart(W);
    if (!cholesky(R)) refuse('is not positive definite: an eigenvalue is zero or negative');
    for (let j = 0; j < q; j++) {
      const at = j * (q + 1);
      if (R.data[at]! ** 2 <= 10 * q * Number.EPSILON * W.data[at]!) {
        refuse(`is not positive definite: row ${j + 1} is a combination of those above it`);
      }
    }
    const [sigma, V] = [allocate(q), allocate(q, q)];
    const { sorted, restoreRows } = longestFirst(R);
    svdInto({ sigma, V }, sorted);
    if (!((sigma.data[0]! / sigma.data[q - 1]!) ** 2 <= MAX_CONDITION)) {
      refuse(
        `is too near to singular: its condition number is above ${MAX_CONDITION.toExponential()}`,
      );
    }
    return { weights: sigma.data.slice(), E: restoreRows(detach(V)) };
  });
}

/** BEC. */
export function weighResponses(B: Matrix, { weights, E }: WeightFactors): Matrix {
  return scoped(() => {
    const factor = copyOf(E);
    scaleColumns(factor, factor, copyOf({ rows: E.rows, columns: 1, data: weights }));
    return detach(multiply(allocate(B.rows, B.columns), copyOf(B), factor));
  });
}

/** The coefficients U in the user's coordinates, with or without weights. */
export function coefficientsOf(reduction: WeightedReduction, X: Float64Array): Matrix {
  const { E } = reduction;
  const U = expand(reduction, X);
  if (!E) return U;
  return scoped(() => detach(multiplyABt(allocate(U.rows, U.columns), copyOf(U), copyOf(E))));
}
