// The referee's singular values, each exact but for rounding of the size of the largest.
import type { Matrix } from '../../solvers/linalg/matrix.js';
import { lapackFor, unfilledArray } from '../../solvers/native/active.js';
import { addMultiple, columnsOf, largestEntry, makeReflector, partialInner } from './algebra.js';
import { gramEigenvalues } from './gram.js';
import type { Tick } from './stages.js';
import { tridiagonalEigenvalues } from './tridiagonal.js';

/** A remainder this small beside the whole matrix is rounding, and is not decomposed further. */
const NEGLIGIBLE = 8 * Number.EPSILON;
/** Up to this ratio of the largest singular value to the smallest, squaring loses at most two digits. */
const MAX_SPREAD = 100;
const SAMPLE = 64;
/** Entries from its inverse up to this size have fourth powers far from underflow and overflow. */
const SAFE_SIZE = 1e20;

export interface Spectrum {
  /** Descending. Those of the remainder are left out. */
  readonly values: Float64Array;
  /** At least the nuclear norm of the remainder. */
  readonly rest: number;
}

/** A power of two near the largest entry, or else 0 or Infinity. */
function unitOf({ data }: Matrix): number {
  const largest = largestEntry(data);
  return Number.isFinite(largest) ? 2 ** Math.floor(Math.log2(largest)) : Infinity;
}

function copyOf(M: Matrix): Matrix {
  const data = unfilledArray(M.data.length);
  data.set(M.data);
  return { ...M, data };
}

/** M or Mᵀ, whichever is tall, in this unit. */
function tallCopy({ rows, columns, data }: Matrix, unit: number): Matrix {
  const [down, across] = rows >= columns ? [1, rows] : [columns, 1];
  const copy = unfilledArray(data.length);
  for (let j = 0, at = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++, at++) copy[i * down + j * across] = data[at]! / unit;
  }
  return { rows: Math.max(rows, columns), columns: Math.min(rows, columns), data: copy };
}

/** A tall matrix with M's singular values, in a unit that keeps their squares in range. It may be M. */
function readyToSquare(M: Matrix, unit: number): { tall: Matrix; unit: number } {
  const isReady = M.rows >= M.columns && unit > 1 / SAFE_SIZE && unit < SAFE_SIZE;
  return isReady ? { tall: M, unit: 1 } : { tall: tallCopy(M, unit), unit };
}

/** Applies I − vvᵀ, from the left or the right, to what lies from row `top` and column `left` on. */
function reflect(M: Matrix, side: 'L' | 'R', v: Float64Array, top: number, left: number): void {
  const [rows, columns] = [M.rows - top, M.columns - left];
  const work = new Float64Array(M.rows);
  const lapack = lapackFor(2 * rows * columns);
  if (lapack) {
    const tail = v.subarray(side === 'L' ? top : left);
    lapack.dlarf(
      side,
      rows,
      columns,
      tail,
      1,
      1,
      M.data.subarray(top + left * M.rows),
      M.rows,
      work,
    );
    return;
  }
  const vectors = columnsOf(M).slice(left);
  if (side === 'L') {
    for (const x of vectors) addMultiple(x, -partialInner(v, x, top, M.rows), v, top);
  } else {
    vectors.forEach((x, j) => addMultiple(work, v[left + j]!, x, top));
    vectors.forEach((x, j) => addMultiple(x, -v[left + j]!, work, top));
  }
}

/** Clears column k below the diagonal, and returns the diagonal's entry. */
function clearColumn(M: Matrix, k: number): number {
  const v = M.data.subarray(k * M.rows, (k + 1) * M.rows);
  const entry = makeReflector(v, k);
  reflect(M, 'L', v, k, k + 1);
  return entry;
}

/** Clears row k beyond the entry beside the diagonal, and returns that entry. */
function clearRow(M: Matrix, k: number): number {
  const v = new Float64Array(M.columns);
  for (let j = k + 1; j < v.length; j++) v[j] = M.data[k + j * M.rows]!;
  const entry = makeReflector(v, k + 1);
  reflect(M, 'R', v, k + 1, k + 1);
  return entry;
}

/** The Frobenius norm of what lies from row and column k on. */
function remainderFrom(vectors: readonly Float64Array[], k: number): number {
  return Math.sqrt(vectors.slice(k).reduce((sum, x) => sum + partialInner(x, x, k, x.length), 0));
}

/** It stops where only rounding is left, so its cost follows the rank. Destroys M. */
function byBidiagonalisation(M: Matrix, tick?: Tick): Spectrum {
  const vectors = columnsOf(M);
  const n = vectors.length;
  const negligible = NEGLIGIBLE * remainderFrom(vectors, 0);
  const entries: number[] = [];
  let rest = 0;
  for (let k = 0; k < n; k++) {
    const next = vectors[k]!;
    const nextIsNegligible = partialInner(next, next, k, next.length) <= negligible ** 2;
    const remainder = nextIsNegligible ? remainderFrom(vectors, k) : Infinity;
    if (remainder <= negligible) {
      rest = Math.sqrt(n - k) * remainder;
      break;
    }
    entries.push(clearColumn(M, k));
    if (k + 1 < n) entries.push(clearRow(M, k));
    tick?.(1 - (1 - (k + 1) / n) ** 2);
  }
  // Interleaved, a bidiagonal's entries make a tridiagonal matrix whose eigenvalues are ±σ.
  const both = tridiagonalEigenvalues(
    new Float64Array(entries.length + 1),
    Float64Array.from(entries),
  );
  return { values: both.slice(0, Math.ceil(entries.length / 2)).map(Math.abs), rest };
}

/** Much quicker, but as accurate only if no singular value is small. */
function bySquares(M: Matrix, tick?: Tick): Spectrum | undefined {
  const isNarrow = (squares: Float64Array): boolean =>
    squares.at(-1)! * MAX_SPREAD ** 2 > squares[0]!;
  // The whole spreads at least as far as any of its columns, so a few of them can rule it out.
  if (M.columns <= SAMPLE || !isNarrow(gramEigenvalues({ ...M, columns: SAMPLE }))) {
    return undefined;
  }
  const squares = gramEigenvalues(M, tick);
  return isNarrow(squares) ? { values: squares.map(Math.sqrt), rest: 0 } : undefined;
}

/** A matrix with an entry that is not finite has an infinite singular value. */
export function spectrumOf(M: Matrix, tick?: Tick): Spectrum {
  const size = unitOf(M);
  if (size === 0 || size === Infinity) {
    return { values: Float64Array.from(size ? [size] : []), rest: 0 };
  }
  const { tall, unit } = readyToSquare(M, size);
  const { values, rest } =
    bySquares(tall, tick) ?? byBidiagonalisation(tall === M ? copyOf(M) : tall, tick);
  return { values: values.map((value) => value * unit), rest: rest * unit };
}

export function nuclearNorm({ values, rest }: Spectrum): number {
  return values.reduce((total, value) => total + value, rest);
}

/** Squaring costs the largest singular value no digits. */
export function spectralNorm(M: Matrix, tick?: Tick): number {
  const size = unitOf(M);
  if (size === 0 || size === Infinity) return size;
  const { tall, unit } = readyToSquare(M, size);
  return Math.sqrt(gramEigenvalues(tall, tick)[0]!) * unit;
}
