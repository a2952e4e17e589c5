// The referee's linear algebra is ml-matrix's. It shares no code with the solvers' kernels.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';

/** `count` rows of a column-major array, from row `first`. */
export function fromColumns(
  data: Float64Array,
  rows: number,
  columns: number,
  first = 0,
  count = rows,
): Matrix {
  const matrix = new Matrix(count, columns);
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < count; i++) matrix.set(i, j, data[first + i + j * rows]!);
  }
  return matrix;
}

export function squaredNorm(matrix: Matrix): number {
  return inner(matrix, matrix);
}

export function inner(A: Matrix, B: Matrix): number {
  return Matrix.mul(A, B)
    .sum('row')
    .reduce((total, value) => total + value, 0);
}

export function singularValues(matrix: Matrix): number[] {
  if (matrix.isEmpty()) return [];
  const size = Math.max(matrix.max(), -matrix.min());
  if (size === 0) return new Array<number>(Math.min(matrix.rows, matrix.columns)).fill(0);
  // ml-matrix loops for ever on NaN, and some of its tests of convergence are absolute.
  if (!Number.isFinite(size)) return [Infinity];
  const tall = (matrix.rows < matrix.columns ? matrix.transpose() : matrix.clone()).div(size);
  const svd = new SingularValueDecomposition(tall, {
    computeLeftSingularVectors: false,
    computeRightSingularVectors: false,
  });
  return Array.from(svd.diagonal.slice(0, tall.columns), (value) => value * size);
}
