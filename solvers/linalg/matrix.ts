/** A column-major matrix. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

export function zeros(rows: number, columns: number): Matrix {
  return { rows, columns, data: new Float64Array(rows * columns) };
}

export function column({ rows, data }: Matrix, j: number): Float64Array {
  return data.subarray(j * rows, (j + 1) * rows);
}

export function transposeInto<Target extends Matrix>(
  out: Target,
  { rows, columns, data }: Matrix,
): Target {
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++) out.data[j + i * columns] = data[i + j * rows]!;
  }
  return out;
}

export function times(factor: number, matrix: Matrix): Matrix {
  return { ...matrix, data: matrix.data.map((value) => value * factor) };
}

export function toRows({ rows, columns, data }: Matrix): number[][] {
  return Array.from({ length: rows }, (_, i) =>
    Array.from({ length: columns }, (_, j) => data[i + j * rows]!),
  );
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i]!;
  return total;
}

export function sumOfSquares(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i]! * values[i]!;
  return total;
}

export function maxAbs(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]!));
  return largest;
}

/** A power of two near `size`, or 1 for zero. Scaling by it rounds nothing. */
export function powerOfTwoNear(size: number): number {
  return size > 0 ? 2 ** Math.max(-1000, Math.round(Math.log2(size))) : 1;
}
