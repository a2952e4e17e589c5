// ml-matrix, which we did not write, recomputes the singular values that a verdict rests on.
import { createRequire } from 'node:module';
import type { Matrix } from '../../solvers/linalg/matrix.js';
import { columnsOf, largestEntry } from './algebra.js';

/** The largest X of Table 1. ml-matrix takes a few milliseconds there, and soon far longer. */
const MAX_ENTRIES = 120 * 60;
/** As a share of the largest singular value. Both sides are accurate to about 1e-14 of it. */
const AGREEMENT = 1e-12;

/** Loaded on first use, since a fit asks for no second opinion and should start quickly. */
function mlMatrix(): typeof import('ml-matrix') {
  return createRequire(import.meta.url)('ml-matrix') as typeof import('ml-matrix');
}

/**
 * Says how ml-matrix disputes that `claimed` are the leading singular values of M, if it does.
 * A matrix beyond the sizes of Table 1, or one that is not finite, is not checked.
 */
export function disputeSingularValues(M: Matrix, claimed: ArrayLike<number>): string | undefined {
  const unit = largestEntry(M.data);
  if (M.data.length > MAX_ENTRIES || !(unit > 0 && unit < Infinity)) return undefined;
  const { SingularValueDecomposition } = mlMatrix();
  const transposed = columnsOf(M).map((column) => Array.from(column, (entry) => entry / unit));
  const { diagonal } = new SingularValueDecomposition(transposed, {
    autoTranspose: true,
    computeLeftSingularVectors: false,
    computeRightSingularVectors: false,
  });
  for (let j = 0; j < claimed.length; j++) {
    if (!(Math.abs(claimed[j]! / unit - diagonal[j]!) <= AGREEMENT * diagonal[0]!)) {
      return `singular value ${j + 1} is ${claimed[j]}, but ml-matrix finds ${diagonal[j]! * unit}`;
    }
  }
  return undefined;
}
