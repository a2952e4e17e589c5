// The thin SVD by Householder bidiagonalisation and the Golub–Kahan iteration.
import { scale } from './blas.js';
import { addressOf, allocate, copyOf, type Dense, identity, scoped } from './dense.js';
import { kernels } from './kernels.js';
import { column, type Matrix, maxAbs, powerOfTwoNear, transposeInto } from './matrix.js';

/** Where a decomposition goes: singular values in descending order, and the vectors wanted. */
export interface SvdTarget {
  readonly sigma: Dense;
  readonly U?: Dense;
  readonly V?: Dense;
}

/** Reflector j is stored in column j of `vectors`, from row j + `offset` down. */
interface Reflectors {
  readonly vectors: Dense;
  readonly taus: Float64Array;
  readonly offset: number;
}

function bidiagonalise(A: Dense, d: Dense, e: Dense): { left: Reflectors; right: Reflectors } {
  const { rows, columns: n } = A;
  const left = { vectors: A, taus: new Float64Array(n), offset: 0 };
  const right = { vectors: allocate(n, n), taus: new Float64Array(n - 1), offset: 1 };
  const work = allocate(rows);
  for (let j = 0; j < n; j++) {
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

function accumulate({ vectors, taus, offset }: Reflectors): Dense {
  const Q = identity(vectors.rows, vectors.columns);
  for (let j = taus.length - 1; j >= 0; j--) {
    const k = j + offset;
    kernels.reflectLeft(
      Q.rows - k,
      Q.columns - k,
      addressOf(vectors, k, j),
      taus[j]!,
      addressOf(Q, k, k),
      Q.stride,
    );
  }
  return Q;
}

/** Destroys A, which has at least as many rows as columns. */
function decomposeTall(A: Dense, target: SvdTarget): void {
  const n = A.columns;
  const size = maxAbs(A.data);
  if (!Number.isFinite(size)) throw new RangeError('the matrix has an entry that is not finite');
  const unit = powerOfTwoNear(size);
  scale(A, 1 / unit, A);

  const d = allocate(n);
  const e = allocate(n);
  const { left, right } = bidiagonalise(A, d, e);
  const U = target.U ? accumulate(left) : allocate(0);
  const V = target.V ? accumulate(right) : allocate(0);
  if (
    !kernels.diagonaliseBidiagonal(n, d.address, e.address, U.address, U.rows, V.address, V.rows)
  ) {
    throw new RangeError('the SVD did not converge');
  }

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
export function svdInto(target: SvdTarget, A: Matrix): void {
  if (A.data.length === 0) return;
  scoped(() => {
    if (A.rows >= A.columns) return decomposeTall(copyOf(A), target);
    const transposed = transposeInto(allocate(A.columns, A.rows), A);
    decomposeTall(transposed, { sigma: target.sigma, U: target.V, V: target.U });
  });
}

export function svd(A: Matrix): Required<SvdTarget> {
  const m = Math.min(A.rows, A.columns);
  const target = { sigma: allocate(m), U: allocate(A.rows, m), V: allocate(A.columns, m) };
  svdInto(target, A);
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
  return singularValues(A)[0] ?? 0;
}

export function nuclearNorm(A: Matrix): number {
  return singularValues(A).reduce((total, value) => total + value, 0);
}
