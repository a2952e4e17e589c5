// The symmetric eigendecomposition, by Householder tridiagonalisation.
import { lapackFor } from '../native/active.js';
import { normalise, scale } from './blas.js';
import { addressOf, allocate, type Dense, scoped } from './dense.js';
import { kernels } from './kernels.js';
import { column } from './matrix.js';
import { nativeEigen } from './native.js';
import { type Progress, stage } from './progress.js';
import { accumulate, applyReflectors, type Reflectors } from './reflectors.js';
import { divideAndConquer, iterateQr } from './tridiagonal.js';

/** Below this order the QR iteration is the quicker. */
const DIVIDED_FROM = 128;

export interface Eigen {
  /** Descending. */
  readonly values: Dense;
  readonly vectors: Dense;
}

/** QᵀSQ has the diagonal d and the subdiagonal e. Q's reflectors take the place of S. */
function tridiagonalise(S: Dense, d: Dense, e: Dense, onProgress?: Progress): Reflectors {
  const n = S.rows;
  const taus = new Float64Array(n - 1);
  // A reflector changes S by vwᵀ + wvᵀ, which waits for the next reflector's pass over S.
  let v = allocate(n).address;
  let w = allocate(n).address;
  let y = allocate(n).address;
  for (let j = 0; j < n; j++) {
    onProgress?.(1 - (1 - j / n) ** 3);
    kernels.updateColumn(n - j, addressOf(S, j, j), v, w);
    d.data[j] = S.data[j + j * n]!;
    const rest = n - j - 1;
    if (rest === 0) break;
    const u = addressOf(S, j + 1, j);
    const tau = kernels.makeReflector(rest, u, addressOf(e, j, 0));
    kernels.updateAndMultiply(rest, addressOf(S, j + 1, j + 1), n, v + 8, w + 8, u, y);
    kernels.axpby(rest, -tau, y, (tau * tau * kernels.dot(rest, y, u)) / 2, u, y);
    taus[j] = tau;
    [v, w, y] = [u, y, w];
  }
  return { vectors: S, taus, offset: 1 };
}

/** Overwrites S with its eigenvectors, in the order of the descending `values`. */
function diagonalise(S: Dense, values: Dense, onProgress?: Progress): void {
  const n = S.rows;
  const [d, e] = [allocate(n), allocate(n)];
  const reflectors = tridiagonalise(S, d, e, stage(onProgress, 0, 0.4));
  const Q =
    n < DIVIDED_FROM
      ? iterateQr(d, e, accumulate(reflectors))
      : applyReflectors(
          reflectors,
          divideAndConquer(d.data, e.data.subarray(0, n - 1), stage(onProgress, 0.4, 0.7)),
          { onProgress: stage(onProgress, 0.7, 1) },
        );
  const order = Array.from(d.data.keys()).sort((i, j) => d.data[j]! - d.data[i]!);
  order.forEach((from, to) => {
    values.data[to] = d.data[from]!;
    S.data.set(column(Q, from), to * n);
  });
}

/**
 * S = vectors·diag(values)·vectorsᵀ, with errors of the order of rounding in the largest value.
 * The vectors take the place of S.
 */
export function symmetricEigen(S: Dense, onProgress?: Progress): Eigen {
  const n = S.rows;
  const values = allocate(n);
  if (n === 0) return { values, vectors: S };
  const unit = normalise(S);
  const lapack = lapackFor(n ** 3);
  if (lapack) nativeEigen(lapack, S, values);
  else scoped(() => diagonalise(S, values, onProgress));
  return { values: scale(values, unit, values), vectors: S };
}
