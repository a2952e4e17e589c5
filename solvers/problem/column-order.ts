// The SVD keeps the digits of small singular values only if the longest columns come first.
import { columnSquares } from '../linalg/cross-products.js';
import { column, type Matrix, zeros } from '../linalg/matrix.js';

/** Columns whose lengths are within this ratio lose nothing that matters, and are not copied. */
const EVEN = 1e3;

export interface ColumnOrder {
  readonly sorted: Matrix;
  /** Turns right singular vectors of `sorted` into those of the matrix as it was given. */
  readonly restoreRows: (V: Matrix) => Matrix;
}

export function longestFirst(M: Matrix): ColumnOrder {
  const squares = columnSquares(M);
  const order = Array.from(squares.keys()).sort((i, j) => squares[j]! - squares[i]!);
  if (squares[order[0]!]! <= EVEN ** 2 * squares[order.at(-1)!]!) {
    return { sorted: M, restoreRows: (V) => V };
  }
  const sorted = zeros(M.rows, M.columns);
  order.forEach((from, to) => column(sorted, to).set(column(M, from)));
  const restoreRows = (V: Matrix): Matrix => {
    const restored = zeros(V.rows, V.columns);
    for (let j = 0; j < V.columns; j++) {
      const [source, target] = [column(V, j), column(restored, j)];
      order.forEach((to, from) => (target[to] = source[from]!));
    }
    return restored;
  };
  return { sorted, restoreRows };
}
