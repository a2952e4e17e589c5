// The thin SVD by Householder bidiagonalisation and the Golub–Kahan iteration.
import { lapackFor } from '../native/active.js';
import { gram, hadamard, largest, multiply, multiplyAtB, normalise, scale } from './blas.js';
import { addressOf, allocate, copyOf, type Dense, reserve, scoped, vectorOf } from './dense.js';
import { kernels } from './kernels.js';
import { column, type Matrix, transposeInto } from './matrix.js';
import { nativeEigen, nativeSvd } from './native.js';
import { type Progress, stage } from './progress.js';
import { factorQr } from './qr.js';
import { accumulate, applyReflectors, type Reflectors, rotationQueue } from './reflectors.js';

/** From this many columns, a matrix that is half as tall again is worth a QR first. */
const QR_FIRST_COLUMNS = 128;
/** Lengths that are within this ratio hold no digits that LAPACK's SVD would lose. */
const EVEN = 1e3;

/** Where a decomposition goes: singular values in descending order, and the vectors wanted. */
export interface SvdTarget {
  readonly sigma: Dense;
  readonly U?: Dense;
  readonly V?: Dense;
}

function bidiagonalise(
  A: Dense,
  d: Dense,
  e: Dense,
  onProgress?: Progress,
): { left: Reflectors; right: Reflectors } {
  const { rows, columns: n } = A;
  const left = { vectors: A, taus: new Float64Array(n), offset: 0 };
  const right = { vectors: allocate(n, n), taus: new Float64Array(n - 1), offset: 1 };
  const work = allocate(rows);
  for (let j = 0; j < n; j++) {
    onProgress?.(1 - (1 - j / n) ** 3);
    const u = addressOf(A, j, j);
    left.taus[j] = kernels.makeReflector(rows - j, u, addressOf(d, j, 0));
    const rest = n - j - 1;
    if (rest === 0) break;
    kernels.reflectLeft(rows - j, rest, u, left.taus[j]!, addressOf(A, j, j + 1), rows);

    for (let k = j + 1; k < n; k++) right.vectors.data[k + j * n] = A.data[j + k * rows]!;
    const v = addressOf(right.vectors, j + 1, j);
    right.taus[j] = kernels.makeReflector(rest, v, addressOf(e, j, 0));
    kernels.reflectRight(
      rows - j - 1,
      rest,
      v,
      right.taus[j]!,
      addressOf(A, j + 1, j + 1),
      rows,
      work.address,
    );
  }
  return { left, right };
}

/** Moves most of the work from the bidiagonalisation into products of matrices. */
function decomposeThroughQr(A: Dense, { sigma, U, V }: SvdTarget, onProgress?: Progress): void {
  const n = A.columns;
  const reflectors = factorQr(A);
  const R = allocate(n, n);
  for (let j = 0; j < n; j++) R.data.set(column(A, j).subarray(0, n), j * n);
  const top = U && allocate(n, n);
  decomposeTall(R, { sigma, U: top, V }, onProgress);
  if (!U || !top) return;
  U.data.fill(0);
  for (let j = 0; j < n; j++) U.data.set(column(top, j), j * U.rows);
  applyReflectors(reflectors, U);
}

/**
 * Where the columns or the rows differ widely in length, the QR iteration keeps the digits of the
 * small singular values, and LAPACK's divide and conquer does not.
 */
function isGraded(A: Dense): boolean {
  return scoped(() => {
    const squares = hadamard(reserve(A.rows, A.columns), A, A);
    const ones = (count: number): Dense => vectorOf(new Float64Array(count).fill(1));
    const ofRows = multiply(reserve(A.rows), squares, ones(A.columns));
    const ofColumns = multiplyAtB(reserve(A.columns), squares, ones(A.rows));
    return [ofRows, ofColumns].some((sums) => {
      const least = largest(sums) / EVEN ** 2;
      return sums.data.some((sum) => sum < least);
    });
  });
}

/** Destroys A, which has at least as many rows as columns. */
function decomposeTall(A: Dense, target: SvdTarget, onProgress?: Progress): void {
  const n = A.columns;
  const unit = normalise(A);
  const lapack = lapackFor(A.rows * n * n);
  const isNative = lapack && !isGraded(A);
  if (isNative || (n >= QR_FIRST_COLUMNS && A.rows >= 1.5 * n)) {
    if (isNative) nativeSvd(lapack, A, target.sigma, target.U, target.V);
    else decomposeThroughQr(A, target, onProgress);
    scale(target.sigma, unit, target.sigma);
    return;
  }

  const d = allocate(n);
  const e = allocate(n);
  const { left, right } = bidiagonalise(A, d, e, stage(onProgress, 0, 0.4));
  const U = target.U ? accumulate(left) : allocate(0);
  const V = target.V ? accumulate(right) : allocate(0);
  onProgress?.(0.55);
  const queues = [target.U ? rotationQueue(U) : 0, target.V ? rotationQueue(V) : 0] as const;
  if (!kernels.diagonaliseBidiagonal(n, d.address, e.address, ...queues)) {
    throw new RangeError('the SVD did not converge');
  }
  for (const queue of queues) kernels.flushQueue(queue);

  const order = Array.from(d.data.keys()).sort(
    (i, j) => Math.abs(d.data[j]!) - Math.abs(d.data[i]!),
  );
  order.forEach((from, to) => {
    target.sigma.data[to] = Math.abs(d.data[from]!) * unit;
    const u = addressOf(U, 0, from);
    if (d.data[from]! < 0) kernels.axpby(U.rows, -1, u, 0, u, u);
    target.U?.data.set(column(U, from), to * U.rows);
    target.V?.data.set(column(V, from), to * V.rows);
  });
}

/** A = U·diag(sigma)·Vᵀ, for any shape. */
export function svdInto(target: SvdTarget, A: Matrix, onProgress?: Progress): void {
  if (A.data.length === 0) return;
  scoped(() => {
    if (A.rows >= A.columns) return decomposeTall(copyOf(A), target, onProgress);
    const transposed = transposeInto(allocate(A.columns, A.rows), A);
    decomposeTall(transposed, { sigma: target.sigma, U: target.V, V: target.U }, onProgress);
  });
}

export function svd(A: Matrix, onProgress?: Progress): Required<SvdTarget> {
  const m = Math.min(A.rows, A.columns);
  const target = { sigma: allocate(m), U: allocate(A.rows, m), V: allocate(A.columns, m) };
  svdInto(target, A, onProgress);
  return target;
}

export function singularValues(A: Matrix): Float64Array {
  return scoped(() => {
    const sigma = allocate(Math.min(A.rows, A.columns));
    svdInto({ sigma }, A);
    return sigma.data.slice();
  });
}

export function spectralNorm(A: Matrix): number {
  const n = Math.min(A.rows, A.columns);
  const lapack = lapackFor(A.data.length * n);
  if (!lapack) return singularValues(A)[0] ?? 0;
  // Squaring costs the largest singular value no digits, and is nearly all one product.
  return scoped(() => {
    const tall = A.columns === n ? copyOf(A) : transposeInto(reserve(A.columns, n), A);
    const [unit, squares] = [normalise(tall), reserve(n)];
    nativeEigen(lapack, gram(reserve(n, n), tall), squares, false);
    return unit * Math.sqrt(squares.data[0]!);
  });
}

export function nuclearNorm(A: Matrix): number {
  return singularValues(A).reduce((total, value) => total + value, 0);
}
