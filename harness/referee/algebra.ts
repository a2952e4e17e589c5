// The referee's own arithmetic: plain loops, or the system's BLAS where one is in use. It shares no
// code with the solvers' kernels.
import type { Matrix } from '../../solvers/linalg/matrix.js';
import { lapackFor } from '../../solvers/native/active.js';

/** Long sums go in runs of this length, to keep their rounding small. */
const RUN = 1024;
/** A BLAS keeps more partial sums than our four, and a call to it costs more. */
const NATIVE_RUN = 8 * RUN;

export function columnsOf({ rows, columns, data }: Matrix): Float64Array[] {
  return Array.from({ length: columns }, (_, j) => data.subarray(j * rows, (j + 1) * rows));
}

/** x·y over the entries from `first` up to `end`. */
export function partialInner(x: Float64Array, y: Float64Array, first: number, end: number): number {
  let [a, b, c, d, i] = [0, 0, 0, 0, first];
  for (; i + 3 < end; i += 4) {
    a += x[i]! * y[i]!;
    b += x[i + 1]! * y[i + 1]!;
    c += x[i + 2]! * y[i + 2]!;
    d += x[i + 3]! * y[i + 3]!;
  }
  for (; i < end; i++) a += x[i]! * y[i]!;
  return a + b + (c + d);
}

export function inner(x: Float64Array, y: Float64Array): number {
  const lapack = lapackFor(x.length);
  const run = lapack ? NATIVE_RUN : RUN;
  let total = 0;
  for (let first = 0; first < x.length; first += run) {
    const end = Math.min(x.length, first + run);
    total += lapack
      ? lapack.ddot(end - first, x.subarray(first, end), 1, y.subarray(first, end), 1)
      : partialInner(x, y, first, end);
  }
  return total;
}

export function length(x: Float64Array): number {
  return Math.sqrt(inner(x, x));
}

/** y += factor·x, from entry `first` on. */
export function addMultiple(y: Float64Array, factor: number, x: Float64Array, first = 0): void {
  const end = y.length;
  let i = first;
  for (; i + 3 < end; i += 4) {
    y[i]! += factor * x[i]!;
    y[i + 1]! += factor * x[i + 1]!;
    y[i + 2]! += factor * x[i + 2]!;
    y[i + 3]! += factor * x[i + 3]!;
  }
  for (; i < end; i++) y[i]! += factor * x[i]!;
}

export function difference(x: Float64Array, y: Float64Array): Float64Array {
  const out = x.slice();
  addMultiple(out, -1, y);
  return out;
}

/** x ∘ y. */
export function entrywise(x: Float64Array, y: Float64Array): Float64Array {
  const out = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) out[i] = x[i]! * y[i]!;
  return out;
}

/** out = factor·x ∘ y. */
export function scaledEntrywise(
  out: Float64Array,
  factor: number,
  x: Float64Array,
  y: Float64Array,
): void {
  for (let i = 0; i < x.length; i++) out[i] = x[i]! * factor * y[i]!;
}

/** Mx. */
export function apply({ rows, columns, data }: Matrix, x: Float64Array): Float64Array {
  const out = new Float64Array(rows);
  const used: number[] = [];
  for (let j = 0; j < columns; j++) if (x[j] !== 0) used.push(j);
  const lapack = 2 * used.length > columns && lapackFor(rows * columns);
  if (lapack) {
    lapack.dgemv('N', rows, columns, 1, data, rows, x, 1, 0, out, 1);
    return out;
  }
  // Four columns go in at a time, which saves most of the reading and writing of `out`.
  while (used.length >= 4) {
    const [a, b, c, d] = used.splice(-4) as [number, number, number, number];
    const [xa, xb, xc, xd] = [x[a]!, x[b]!, x[c]!, x[d]!];
    const [atA, atB, atC, atD] = [a * rows, b * rows, c * rows, d * rows];
    for (let i = 0; i < rows; i++) {
      out[i]! +=
        xa * data[atA + i]! + xb * data[atB + i]! + xc * data[atC + i]! + xd * data[atD + i]!;
    }
  }
  for (const j of used) addMultiple(out, x[j]!, data.subarray(j * rows));
  return out;
}

/** Mᵀx. */
export function applyTranspose(M: Matrix, x: Float64Array): Float64Array {
  const lapack = lapackFor(M.rows * M.columns);
  if (!lapack) return Float64Array.from(columnsOf(M), (column) => inner(column, x));
  const out = new Float64Array(M.columns);
  lapack.dgemv('T', M.rows, M.columns, 1, M.data, M.rows, x, 1, 0, out, 1);
  return out;
}

/** NaN if there is one. */
export function largestEntry(x: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) largest = Math.max(largest, Math.abs(x[i]!));
  return largest;
}

/**
 * Overwrites x, from `first` on, with the v for which I − vvᵀ takes it to a multiple of its first axis.
 * Returns that multiple.
 */
export function makeReflector(x: Float64Array, first: number): number {
  const size = Math.sqrt(partialInner(x, x, first, x.length));
  // Squares of smaller entries underflow, which would leave I − vvᵀ short of orthogonal.
  if (size < 1e-100) {
    x.fill(0, first);
    return 0;
  }
  const image = x[first]! > 0 ? -size : size;
  x[first]! -= image;
  const factor = 1 / Math.sqrt(size * Math.abs(x[first]!));
  for (let i = first; i < x.length; i++) x[i]! *= factor;
  return image;
}
