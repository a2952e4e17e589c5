// The decompositions by LAPACK, on matrices in the kernels' memory. It reads and writes them in place.
import type { Lapack } from '../native/lapack.js';
import { scale } from './blas.js';
import { block, type Block, type Dense, reserve, scoped, viewOf } from './dense.js';
import { transposeInto } from './matrix.js';

type WithWorkspace = (work: Float64Array, length: number, info: Int32Array) => void;

/** Asks a routine how much workspace it wants, and then calls it with that much. */
function run(what: string, routine: WithWorkspace): void {
  const [wanted, info] = [new Float64Array(1), new Int32Array(1)];
  routine(wanted, -1, info);
  scoped(() => routine(reserve(wanted[0]!).data, wanted[0]!, info));
  if (info[0] !== 0) throw new RangeError(`${what} did not converge (LAPACK's code ${info[0]})`);
}

/** Overwrites the upper triangle of S with its Cholesky factor, if it has one. */
export function nativeCholesky(lapack: Lapack, S: Block): boolean {
  const info = new Int32Array(1);
  const entries = viewOf(S);
  lapack.dpotrf('U', S.rows, entries, S.stride, info);
  // Some libraries take a pivot that is NaN for a positive one. It spreads to the last.
  return info[0] === 0 && entries[(S.rows - 1) * (S.stride + 1)]! > 0;
}

/** C ← QC or QᵀC. The reflectors of Q are the columns of V, whose diagonal counts as ones. */
export function nativeReflections(
  lapack: Lapack,
  V: Block,
  taus: Float64Array,
  C: Block,
  which: 'Q' | 'Qᵀ',
): void {
  const [transpose, v, c] = [which === 'Q' ? 'N' : 'T', viewOf(V), viewOf(C)];
  run('the product with Q', (...rest) =>
    lapack.dormqr(
      'L',
      transpose,
      C.rows,
      C.columns,
      taus.length,
      v,
      V.stride,
      taus,
      c,
      C.stride,
      ...rest,
    ),
  );
}

/** The QR factorisation of as many columns of M as there are `taus`. Q's reflectors go below R. */
export function nativeQr(lapack: Lapack, M: Dense, taus: Float64Array): void {
  const count = taus.length;
  run('the QR', (...rest) => lapack.dgeqrf(M.rows, count, M.data, M.stride, taus, ...rest));
  if (count === M.columns) return;
  nativeReflections(lapack, M, taus, block(M, 0, count, M.rows, M.columns - count), 'Qᵀ');
}

/** Overwrites S with its eigenvectors, if they are wanted, in the order of the descending `values`. */
export function nativeEigen(lapack: Lapack, S: Dense, values: Dense, wantsVectors = true): void {
  const n = S.rows;
  const job = wantsVectors ? 'V' : 'N';
  const integers = new Int32Array(3 + 5 * n);
  // LAPACK's order is ascending, so it is given −S.
  scale(S, -1, S);
  run('the eigendecomposition', (work, length, info) =>
    lapack.dsyevd(
      job,
      'L',
      n,
      S.data,
      n,
      values.data,
      work,
      length,
      integers,
      integers.length,
      info,
    ),
  );
  scale(values, -1, values);
}

/** Destroys A, which is tall. Errors are of the size of rounding in the largest singular value. */
export function nativeSvd(lapack: Lapack, A: Dense, sigma: Dense, U?: Dense, V?: Dense): void {
  const { rows, columns: n } = A;
  const job = U || V ? 'S' : 'N';
  const left = U ?? reserve(rows, V ? n : 1);
  const transposed = reserve(n, job === 'S' ? n : 1);
  const integers = new Int32Array(8 * n);
  run('the SVD', (work, length, info) =>
    lapack.dgesdd(
      job,
      rows,
      n,
      A.data,
      rows,
      sigma.data,
      left.data,
      rows,
      transposed.data,
      n,
      work,
      length,
      integers,
      info,
    ),
  );
  if (V) transposeInto(V, transposed);
}
