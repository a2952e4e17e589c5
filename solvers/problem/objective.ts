// Plain evaluations on a reduced problem, for use outside the solvers' inner loops.
import { type Matrix, sumOfSquares } from '../linalg/matrix.js';
import { nuclearNorm, spectralNorm } from '../linalg/svd.js';
import type { ReducedData } from '../solver.js';

export function asMatrix({ rows, columns }: ReducedData, data: Float64Array): Matrix {
  return { rows, columns, data };
}

/** Λ⁻¹H. */
export function leastSquares({ rows, diagonal, H }: ReducedData): Float64Array {
  return H.map((h, index) => h / diagonal[index % rows]!);
}

/** H − ΛX. */
export function residualOf({ rows, diagonal, H }: ReducedData, X: Float64Array): Float64Array {
  return H.map((h, index) => h - diagonal[index % rows]! * X[index]!);
}

/** ‖ΛT‖₂. */
export function dualNorm(data: ReducedData, T: Float64Array): number {
  const { rows, diagonal } = data;
  return spectralNorm(
    asMatrix(
      data,
      T.map((t, index) => t * diagonal[index % rows]!),
    ),
  );
}

/** The smallest λ at which X = 0 is optimal. */
export function zeroThreshold(data: ReducedData): number {
  return dualNorm(data, data.H);
}

/** Where a point lies in the trade-off: ½‖ΛX − H‖² and ‖X‖*. */
export function lossAndNorm(data: ReducedData, X: Float64Array): { loss: number; norm: number } {
  return { loss: sumOfSquares(residualOf(data, X)) / 2, norm: nuclearNorm(asMatrix(data, X)) };
}

/** (1 − weight)·X + weight·Y. */
export function blend(X: Float64Array, Y: Float64Array, weight: number): Float64Array {
  return X.map((x, index) => x + weight * (Y[index]! - x));
}
