// The statistical models behind the generators. The rule at the top of random.ts applies.
import { column, type Matrix, times, transposeInto, zeros } from '../solvers/linalg/matrix.js';
import { portableExp, portableLog, type Random, randomMatrix } from './random.js';

function addMultiple(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i]! += factor * source[i]!;
}

function inner(x: Float64Array, y: Float64Array): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i]! * y[i]!;
  return total;
}

function product(A: Matrix, B: Matrix): Matrix {
  const C = zeros(A.rows, B.columns);
  for (let j = 0; j < B.columns; j++) {
    column(B, j).forEach((factor, k) => addMultiple(column(C, j), factor, column(A, k)));
  }
  return C;
}

/** Modified Gram–Schmidt on a Gaussian matrix. */
function orthonormal(rows: number, columns: number, normal: Random): Matrix {
  const Q = randomMatrix(rows, columns, normal);
  for (let j = 0; j < columns; j++) {
    const current = column(Q, j);
    for (let k = 0; k < j; k++) addMultiple(current, -inner(current, column(Q, k)), column(Q, k));
    const length = Math.sqrt(inner(current, current));
    current.set(current.map((value) => value / length));
  }
  return Q;
}

/** Random singular vectors, geometrically spaced singular values, and entries of mean square 1. */
export function conditionedPredictors(
  l: number,
  p: number,
  condition: number,
  normal: Random,
): Matrix {
  const m = Math.min(l, p);
  const sigma = Float64Array.from({ length: m }, (_, i) =>
    portableExp((-portableLog(condition) * i) / Math.max(1, m - 1)),
  );
  const size = Math.sqrt((l * p) / inner(sigma, sigma));
  const left = orthonormal(l, m, normal);
  sigma.forEach((value, j) =>
    column(left, j).set(column(left, j).map((entry) => entry * value * size)),
  );
  return product(left, transposeInto(zeros(m, p), orthonormal(p, m, normal)));
}

/** B = AΓΩ + E of (2), with Gaussian Γ and Ω scaled so that the signal has variance about 1. */
export function factorResponses(
  A: Matrix,
  q: number,
  rank: number,
  noise: number,
  normal: Random,
): Matrix {
  const gamma = times(1 / Math.sqrt(A.columns), randomMatrix(A.columns, rank, normal));
  const omega = times(1 / Math.sqrt(rank), randomMatrix(rank, q, normal));
  const B = product(product(A, gamma), omega);
  addMultiple(B.data, noise, randomMatrix(A.rows, q, normal).data);
  return B;
}
