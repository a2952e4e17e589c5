// The matrices that callers give: lists of rows, or a Matrix of ml-matrix.
import { shown } from '../harness/support/options.js';
import { InputError } from '../solvers/input-error.js';
import { type Matrix, zeros } from '../solvers/linalg/matrix.js';

/** What is used of ml-matrix's `Matrix` and its views. The caller may have another copy of that package than ours. */
export interface MatrixObject {
  readonly rows: number;
  readonly columns: number;
  to2DArray(): number[][];
}

/** A list of rows, or a `Matrix` of ml-matrix. */
export type Rows = readonly ArrayLike<number>[] | MatrixObject;

export function isMatrixObject(value: unknown): value is MatrixObject {
  return typeof (value as Partial<MatrixObject> | undefined)?.to2DArray === 'function';
}

export function shapeOf(name: string, given: Rows): [rows: number, columns: number] {
  const [rows, columns] = isMatrixObject(given)
    ? [given.rows, given.columns]
    : [Array.isArray(given) ? given.length : 0, given?.[0]?.length];
  if (rows && columns) return [rows, columns];
  throw new InputError(`${name} must be a list of rows or a Matrix, with at least one number`);
}

/** A logical value counts as 0 or 1, as it does in a file. */
export function matrixOf(name: string, given: Rows): Matrix {
  const matrix = zeros(...shapeOf(name, given));
  const rows = isMatrixObject(given) ? given.to2DArray() : given;
  for (let i = 0; i < matrix.rows; i++) {
    const row = rows[i];
    if (row?.length !== matrix.columns) {
      throw new InputError(
        `${name}[${i}] has ${row?.length ?? 'no'} entries, but ${name}[0] has ${matrix.columns}`,
      );
    }
    for (let j = 0; j < row.length; j++) {
      if (!Number.isFinite(row[j]) && typeof row[j] !== 'boolean') {
        throw new InputError(`${name}[${i}][${j}] is ${shown(row[j])}, not a finite number`);
      }
      matrix.data[i + j * matrix.rows] = row[j]!;
    }
  }
  return matrix;
}
