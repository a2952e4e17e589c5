// Section 3.1, through the SVD A = PΛQᵀ: A may have any shape and rank.
import { multiply, multiplyAtB, scale } from '../linalg/blas.js';
import { allocate, copyOf, detach, leadingColumns, scoped } from '../linalg/dense.js';
import { type Matrix, maxAbs, powerOfTwoNear, sumOfSquares, zeros } from '../linalg/matrix.js';
import { type Progress, stage } from '../linalg/progress.js';
import { triangularise } from '../linalg/qr.js';
import { svd } from '../linalg/svd.js';
import { reduceByGram } from './gram-reduction.js';
import type { Reduction } from './reduced.js';

/** ‖B − AU‖² = ‖G − RU‖² + leftover, as in (84). */
interface Triangular {
  readonly R: Matrix;
  readonly G: Matrix;
  readonly leftover: number;
}

/** A QR of [A B] that takes in a batch of rows at a time, so its memory does not grow with l. */
function triangulariseRows(A: Matrix, B: Matrix, onProgress?: Progress): Triangular {
  const { rows: l, columns: p } = A;
  const q = B.columns;
  const unit = powerOfTwoNear(maxAbs(A.data));
  const height = Math.min(l, p + Math.max(512, 4 * p));
  const M = allocate(height, p + q);
  let leftover = 0;
  for (let next = 0; next < l;) {
    const kept = next === 0 ? 0 : p;
    const count = Math.min(height - kept, l - next);
    for (let j = 0; j < p + q; j++) {
      const [source, from] = j < p ? [A, j * l + next] : [B, (j - p) * l + next];
      const batch = M.data.subarray(j * height + kept, (j + 1) * height);
      batch.fill(0, count).set(source.data.subarray(from, from + count));
      if (j < p) for (let i = 0; i < count; i++) batch[i]! /= unit;
    }
    triangularise(M, p, { onProgress: stage(onProgress, next / l, (next + count) / l) });
    for (let j = p; j < p + q; j++) {
      leftover += sumOfSquares(M.data.subarray(j * height + p, (j + 1) * height));
    }
    next += count;
  }
  const predictors = leadingColumns(M, p);
  scale(predictors, unit, predictors);
  const topRows = (first: number, columns: number): Matrix => {
    const top = zeros(p, columns);
    for (let j = 0; j < columns; j++) {
      top.data.set(M.data.subarray((first + j) * height, (first + j) * height + p), j * p);
    }
    return top;
  };
  return { R: topRows(0, p), G: topRows(p, q), leftover };
}

/** Never forms AᵀA, so it is accurate whatever the condition of A. */
export function reduceBySvd(A: Matrix, B: Matrix, onProgress?: Progress): Reduction {
  const { R, G, leftover } =
    A.rows > A.columns
      ? scoped(() => triangulariseRows(A, B, stage(onProgress, 0, 0.5)))
      : { R: A, G: B, leftover: 0 };
  return scoped(() => {
    const { U: P, sigma, V: Q } = svd(R, stage(onProgress, 0.5, 1));
    const cutoff = Math.max(A.rows, A.columns) * Number.EPSILON * sigma.data[0]!;
    const diagonal = sigma.data.filter((value) => value > cutoff);
    const rows = diagonal.length;

    const rotated = multiplyAtB(allocate(P.columns, G.columns), P, copyOf(G));
    const H = new Float64Array(rows * G.columns);
    let dropped = 0;
    for (let j = 0; j < G.columns; j++) {
      const first = j * rotated.rows;
      H.set(rotated.data.subarray(first, first + rows), j * rows);
      dropped += sumOfSquares(rotated.data.subarray(first + rows, first + rotated.rows));
    }
    const constant = (leftover + dropped) / 2;
    return { rows, columns: G.columns, diagonal, H, Q: detach(leadingColumns(Q, rows)), constant };
  });
}

/** `onProgress` is told a share that rises to 1. */
export function reduce(A: Matrix, B: Matrix, onProgress?: Progress): Reduction {
  let reached = 0;
  const quick = reduceByGram(A, B, (share) => onProgress?.((reached = share)));
  const reduction = quick ?? reduceBySvd(A, B, stage(onProgress, reached, 1));
  onProgress?.(1);
  return reduction;
}

/** U = QX. */
export function expand({ Q, rows, columns }: Reduction, X: Float64Array): Matrix {
  return scoped(() =>
    detach(multiply(allocate(Q.rows, columns), copyOf(Q), copyOf({ rows, columns, data: X }))),
  );
}
