// The eigenvalues of MᵀM, by Householder tridiagonalisation.
import type { Matrix } from '../../solvers/linalg/matrix.js';
import { lapackFor } from '../../solvers/native/active.js';
import type { Lapack } from '../../solvers/native/lapack.js';
import { addMultiple, columnsOf, makeReflector, partialInner } from './algebra.js';
import type { Tick } from './stages.js';
import { tridiagonalEigenvalues } from './tridiagonal.js';

/** Enough for LAPACK to work in blocks. */
const WORKSPACE_COLUMNS = 66;

/** Fills rows i, i + 1 of columns j to j + 2. Indices past the end repeat the last one. */
function fillTile(G: Float64Array[], vectors: readonly Float64Array[], i: number, j: number): void {
  const last = vectors.length - 1;
  const [i1, j1, j2] = [Math.min(i + 1, last), Math.min(j + 1, last), Math.min(j + 2, last)];
  const [a, b] = [vectors[i]!, vectors[i1]!];
  const [x, y, z] = [vectors[j]!, vectors[j1]!, vectors[j2]!];
  let ax = 0,
    ay = 0,
    az = 0,
    bx = 0,
    by = 0,
    bz = 0;
  for (let k = 0; k < a.length; k++) {
    const ak = a[k]!;
    const bk = b[k]!;
    ax += ak * x[k]!;
    bx += bk * x[k]!;
    ay += ak * y[k]!;
    by += bk * y[k]!;
    az += ak * z[k]!;
    bz += bk * z[k]!;
  }
  [G[j]![i], G[j1]![i], G[j2]![i]] = [ax, ay, az];
  [G[j]![i1], G[j1]![i1], G[j2]![i1]] = [bx, by, bz];
}

/** The columns of MᵀM, from the diagonal down. */
function lowerGram(vectors: readonly Float64Array[], tick?: Tick): Float64Array[] {
  const n = vectors.length;
  const G = vectors.map(() => new Float64Array(n));
  for (let j = 0; j < n; j += 3) {
    for (let i = j; i < n; i += 2) fillTile(G, vectors, i, j);
    tick?.((1 - (1 - j / n) ** 2) / 2);
  }
  return G;
}

/** G ← (I − vvᵀ)G(I − vvᵀ) from row and column `first` on, which is G − vwᵀ − wvᵀ. */
function reflectBothSides(G: Float64Array[], v: Float64Array, first: number): void {
  const n = G.length;
  const w = new Float64Array(n);
  for (let j = first; j < n; j++) {
    const column = G[j]!;
    const vj = v[j]!;
    let total = column[j]! * vj;
    for (let i = j + 1; i < n; i++) {
      const entry = column[i]!;
      total += entry * v[i]!;
      w[i]! += entry * vj;
    }
    w[j]! += total;
  }
  addMultiple(w, -partialInner(v, w, first, n) / 2, v, first);
  for (let j = first; j < n; j++) {
    const column = G[j]!;
    const vj = v[j]!;
    const wj = w[j]!;
    for (let i = j; i < n; i++) column[i]! -= v[i]! * wj + w[i]! * vj;
  }
}

function byLapack(lapack: Lapack, { rows, columns: n, data }: Matrix): Float64Array {
  const [G, values] = [new Float64Array(n * n), new Float64Array(n)];
  lapack.dsyrk('L', 'T', n, rows, 1, data, rows, 0, G, n);
  const work = new Float64Array(WORKSPACE_COLUMNS * n);
  const info = new Int32Array(1);
  lapack.dsyevd('N', 'L', n, G, n, values, work, work.length, new Int32Array(1), 1, info);
  if (info[0] !== 0) throw new RangeError("the referee's singular values did not converge");
  return values.reverse();
}

/** Descending, and each exact but for rounding of the size of the largest. */
export function gramEigenvalues(M: Matrix, tick?: Tick): Float64Array {
  const n = M.columns;
  const lapack = lapackFor(M.rows * n * n);
  if (lapack) return byLapack(lapack, M);
  const G = lowerGram(columnsOf(M), tick);
  const beside = new Float64Array(n - 1);
  for (let k = 0; k < n - 1; k++) {
    beside[k] = makeReflector(G[k]!, k + 1);
    reflectBothSides(G, G[k]!, k + 1);
    tick?.(1 - (1 - k / n) ** 3 / 2);
  }
  return tridiagonalEigenvalues(
    Float64Array.from(G, (column, j) => column[j]!),
    beside,
  );
}
