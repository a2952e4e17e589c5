// The reduction as the paper does it, from AᵀA = QΛ²Qᵀ. It takes half the arithmetic of a QR and an
// SVD but squares the condition number, so it is used only where that loses nothing that matters.
import { largest, multiplyAtB, scaleRows } from '../linalg/blas.js';
import { cholesky } from '../linalg/cholesky.js';
import { columnSquares, crossProduct } from '../linalg/cross-products.js';
import { copyOf, type Dense, detach, reserve, scoped, vectorOf } from '../linalg/dense.js';
import { symmetricEigen } from '../linalg/eigen.js';
import { type Matrix, sum } from '../linalg/matrix.js';
import { type Progress, stage } from '../linalg/progress.js';
import type { Reduction } from './reduced.js';

/** With fewer predictors the stable way is quick enough. */
const FEWEST_PREDICTORS = 200;
/** Of AᵀA. Its smallest eigenvalue keeps eleven digits at worst, and the larger ones keep more. */
const MAX_CONDITION = 1e5;
/** The constant is a difference. This limits the condition times ‖B‖² over that difference. */
const MAX_AMPLIFICATION = 1e6;
/** Sums of squares within this range have neither overflowed nor lost digits to underflow. */
const SAFE_RANGE = 1e100;

function inRange(square: number): boolean {
  return square > 1 / SAFE_RANGE && square < SAFE_RANGE;
}

/** Column by column, which keeps the rounding of the sum small. */
function squaredNorm(M: Matrix): number {
  return sum(columnSquares(M));
}

/** The diagonal of AᵀA lies within its spectrum, so columns in very different units show at once. */
function hasEvenColumns(A: Matrix): boolean {
  const squares = columnSquares(A);
  const least = squares.reduce((a, b) => Math.min(a, b));
  return inRange(least) && squares.every((square) => square <= MAX_CONDITION * least);
}

/** Turns most ill-conditioned matrices away, for a tenth of the cost of their eigenvalues. */
function mayBeWellConditioned(G: Dense): boolean {
  return scoped(() => {
    const shifted = copyOf(G);
    const shift = largest(G) / MAX_CONDITION;
    for (let j = 0; j < G.rows; j++) shifted.data[j * (G.rows + 1)]! -= shift;
    return cholesky(shifted);
  });
}

/** Nothing, if the problem is small or the result might be inaccurate. */
export function reduceByGram(A: Matrix, B: Matrix, onProgress?: Progress): Reduction | undefined {
  const { rows: l, columns: p } = A;
  const q = B.columns;
  if (p < FEWEST_PREDICTORS || l <= p || !hasEvenColumns(A)) return undefined;
  return scoped(() => {
    const G = crossProduct(A, A, stage(onProgress, 0, 0.25));
    if (!mayBeWellConditioned(G)) return undefined;
    const { values, vectors: Q } = symmetricEigen(G, stage(onProgress, 0.25, 0.7));
    const condition = values.data[0]! / values.data[p - 1]!;
    if (!(condition > 0 && condition <= MAX_CONDITION)) return undefined;

    const cross = crossProduct(A, B, stage(onProgress, 0.7, 0.95));
    const sizeOfB = squaredNorm(B);
    const diagonal = values.data.map(Math.sqrt);
    const H = multiplyAtB(reserve(p, q), Q, cross);
    scaleRows(H, vectorOf(diagonal.map((d) => 1 / d)), H);
    const leftover = sizeOfB - squaredNorm(H);
    if (!inRange(sizeOfB) || !(condition * sizeOfB <= MAX_AMPLIFICATION * leftover)) {
      return undefined;
    }
    return {
      rows: p,
      columns: q,
      diagonal,
      H: detach(H).data,
      Q: detach(Q),
      constant: leftover / 2,
    };
  });
}
