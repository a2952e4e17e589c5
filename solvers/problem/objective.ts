// Plain evaluations on a reduced problem, for use outside the solvers' inner loops.
// C is the diagonal matrix of the weights, or I.
import { type Matrix, sumOfSquares } from '../linalg/matrix.js';
import { nuclearNorm, spectralNorm } from '../linalg/svd.js';
import { unfilledArray } from '../native/active.js';
import type { ReducedData } from '../solver.js';

export function asMatrix({ rows, columns }: ReducedData, data: Float64Array): Matrix {
  return { rows, columns, data };
}

type ColumnPass = (out: Float64Array, x: Float64Array, d: Float64Array, weight: number) => void;

// V8 optimises a short loop that is called often much sooner than one long loop with a callback.
const times: ColumnPass = (out, x, d, weight) => {
  for (let i = 0; i < d.length; i++) out[i] = x[i]! * (d[i]! * weight);
};
const over: ColumnPass = (out, x, d, weight) => {
  for (let i = 0; i < d.length; i++) out[i] = x[i]! / (d[i]! * weight);
};

/** Combines each entry of M with its factor dᵢcⱼ in the loss. */
function withFactors(data: ReducedData, M: Float64Array, pass: ColumnPass): Float64Array {
  const { rows, columns, diagonal, weights } = data;
  const out = unfilledArray(M.length);
  for (let j = 0; j < columns; j++) {
    pass(out.subarray(j * rows), M.subarray(j * rows), diagonal, weights?.[j] ?? 1);
  }
  return out;
}

/** ΛMC. */
export function timesFactors(data: ReducedData, M: Float64Array): Float64Array {
  return withFactors(data, M, times);
}

/** Λ⁻¹HC⁻¹. */
export function leastSquares(data: ReducedData): Float64Array {
  return withFactors(data, data.H, over);
}

/** H − ΛXC. */
export function residualOf(data: ReducedData, X: Float64Array): Float64Array {
  const residual = timesFactors(data, X);
  for (let at = 0; at < residual.length; at++) residual[at] = data.H[at]! - residual[at]!;
  return residual;
}

/** ‖ΛTC‖₂. */
export function dualNorm(data: ReducedData, T: Float64Array): number {
  return spectralNorm(asMatrix(data, timesFactors(data, T)));
}

/** The smallest λ at which X = 0 is optimal. */
export function zeroThreshold(data: ReducedData): number {
  return dualNorm(data, data.H);
}

/** Where a point lies in the trade-off: ½‖ΛXC − H‖² and ‖X‖*. */
export function lossAndNorm(data: ReducedData, X: Float64Array): { loss: number; norm: number } {
  return { loss: sumOfSquares(residualOf(data, X)) / 2, norm: nuclearNorm(asMatrix(data, X)) };
}

/** (1 − weight)·X + weight·Y. */
export function blend(X: Float64Array, Y: Float64Array, weight: number): Float64Array {
  return X.map((x, index) => x + weight * (Y[index]! - x));
}
