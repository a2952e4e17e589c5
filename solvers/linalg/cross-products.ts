// AᵀA and AᵀB for data in ordinary memory, a batch of rows at a time, so that it is never copied whole.
import { lapackFor } from '../native/active.js';
import { ADD, mirror, multiplyAtB, upperGram } from './blas.js';
import { allocate, type Dense, reserve, scoped } from './dense.js';
import { column, type Matrix, sumOfSquares } from './matrix.js';
import type { Progress } from './progress.js';

const COPIED_ROWS = 256;
/** The system's BLAS reads the data where it lies. Its batches serve only to tell of progress. */
const NATIVE_ROWS = 8192;

function batchOf(M: Matrix, first: number, count: number): Dense {
  const batch = reserve(count, M.columns);
  for (let j = 0; j < M.columns; j++) {
    const from = first + j * M.rows;
    batch.data.set(M.data.subarray(from, from + count), j * count);
  }
  return batch;
}

/** The diagonal of MᵀM. */
export function columnSquares(M: Matrix): Float64Array {
  const lapack = lapackFor(M.rows * M.columns);
  return Float64Array.from({ length: M.columns }, (_, j) => {
    const x = column(M, j);
    return lapack ? lapack.ddot(M.rows, x, 1, x, 1) : sumOfSquares(x);
  });
}

/** AᵀB. If B is A, it takes half the arithmetic. */
export function crossProduct(A: Matrix, B: Matrix, onProgress?: Progress): Dense {
  const { rows: l, columns: p } = A;
  const C = allocate(p, B.columns);
  const lapack = lapackFor(l * C.data.length);
  const step = lapack ? NATIVE_ROWS : COPIED_ROWS;
  for (let first = 0; first < l; first += step) {
    onProgress?.(first / l);
    const count = Math.min(step, l - first);
    if (lapack) {
      const [a, b] = [A.data.subarray(first), B.data.subarray(first)];
      if (A === B) lapack.dsyrk('U', 'T', p, count, 1, a, l, 1, C.data, p);
      else lapack.dgemm('T', 'N', p, B.columns, count, 1, a, l, b, l, 1, C.data, p);
      continue;
    }
    scoped(() => {
      const batch = batchOf(A, first, count);
      if (A === B) upperGram(C, batch, ADD);
      else multiplyAtB(C, batch, batchOf(B, first, count), ADD);
    });
  }
  return A === B ? mirror(C) : C;
}
