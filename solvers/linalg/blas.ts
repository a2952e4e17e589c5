// Typed faces of the arithmetic kernels. Each writes into its first argument and returns it.
// Large products go to the system's BLAS, where one is in use.
import { lapackFor, unfilledArray } from '../native/active.js';
import { addressOf, type Block, type Dense, detach, viewOf } from './dense.js';
import { kernels } from './kernels.js';
import { powerOfTwoNear } from './matrix.js';

interface Update {
  readonly alpha: number;
  readonly add: 0 | 1;
}
const ASSIGN: Update = { alpha: 1, add: 0 };
export const ADD: Update = { alpha: 1, add: 1 };
export const SUBTRACT: Update = { alpha: -1, add: 1 };

/** C = op(A)·op(B), where op transposes the operand or not. */
function product<Out extends Block>(
  C: Out,
  A: Block,
  transposeA: boolean,
  B: Block,
  transposeB: boolean,
  { alpha, add }: Update,
): Out {
  const { rows, columns, stride } = C;
  const depth = transposeA ? A.rows : A.columns;
  const lapack = lapackFor(rows * columns * depth);
  if (lapack) {
    const [opA, opB] = [transposeA ? 'T' : 'N', transposeB ? 'T' : 'N'];
    const [a, b, c] = [viewOf(A), viewOf(B), viewOf(C)];
    lapack.dgemm(opA, opB, rows, columns, depth, alpha, a, A.stride, b, B.stride, add, c, stride);
    return C;
  }
  // prettier-ignore
  kernels.gemm(
    rows, columns, depth, alpha,
    A.address, transposeA ? A.stride : 1, transposeA ? 1 : A.stride,
    B.address, transposeB ? B.stride : 1, transposeB ? 1 : B.stride,
    C.address, stride, add,
  );
  return C;
}

/** C = AB. */
export function multiply<Out extends Block>(C: Out, A: Block, B: Block, update = ASSIGN): Out {
  return product(C, A, false, B, false, update);
}

/** C = AᵀB. */
export function multiplyAtB<Out extends Block>(C: Out, A: Block, B: Block, update = ASSIGN): Out {
  return product(C, A, true, B, false, update);
}

/** C = ABᵀ. */
export function multiplyABt<Out extends Block>(C: Out, A: Block, B: Block, update = ASSIGN): Out {
  return product(C, A, false, B, true, update);
}

/** factor·ABᵀ in ordinary memory. The BLAS writes it there at once, and our kernels need `work`. */
export function detachedABt(factor: number, A: Block, B: Block, work: Dense): Float64Array {
  const { rows, columns } = work;
  const lapack = lapackFor(rows * columns * A.columns);
  if (!lapack) return detach(scale(work, factor, multiplyABt(work, A, B))).data;
  const C = unfilledArray(rows * columns);
  lapack.dgemm(
    'N',
    'T',
    rows,
    columns,
    A.columns,
    factor,
    viewOf(A),
    A.stride,
    viewOf(B),
    B.stride,
    0,
    C,
    rows,
  );
  return C;
}

/** y ← y − Ax, or y − Aᵀx, for blocks x and y of one column. It reads A once and packs nothing. */
export function subtractImage(y: Block, A: Block, x: Block, which: 'A' | 'Aᵀ'): void {
  const { rows, columns, stride } = A;
  const [xs, ys] = [viewOf(x), viewOf(y)];
  const lapack = lapackFor(rows * columns);
  if (lapack) {
    lapack.dgemv(which === 'A' ? 'N' : 'T', rows, columns, -1, viewOf(A), stride, xs, 1, 1, ys, 1);
    return;
  }
  for (let j = 0; j < columns; j++) {
    const column = addressOf(A, 0, j);
    if (which === 'A') kernels.axpby(rows, 1, y.address, -xs[j]!, column, y.address);
    else ys[j]! -= kernels.dot(rows, column, x.address);
  }
}

/** G = AᵀA. */
export function gram(G: Dense, A: Block): Dense {
  return mirror(upperGram(G, A));
}

/** The upper triangle of G = AᵀA. What lies below it may be spoilt. */
export function upperGram<Out extends Block>(G: Out, A: Block, { alpha, add } = ASSIGN): Out {
  const { rows, columns, stride } = A;
  const lapack = lapackFor((rows * columns * columns) / 2);
  if (lapack) {
    lapack.dsyrk('U', 'T', columns, rows, alpha, viewOf(A), stride, add, viewOf(G), G.stride);
  } else {
    kernels.upperGram(rows, columns, alpha, A.address, stride, G.address, G.stride, add);
  }
  return G;
}

/** Copies the upper triangle of G to the lower. */
export function mirror(G: Dense): Dense {
  kernels.mirror(G.rows, G.address);
  return G;
}

/** The largest magnitude of an entry, skipping NaN. */
export function largest(x: Dense): number {
  return kernels.largest(x.data.length, x.address);
}

/** Divides M by a power of two near its largest entry, which rounds nothing, and returns that unit. */
export function normalise(M: Dense): number {
  const unit = powerOfTwoNear(largest(M));
  scale(M, 1 / unit, M);
  if (!Number.isFinite(dot(M, M))) {
    throw new RangeError('the matrix has an entry that is not finite');
  }
  return unit;
}

export function dot(x: Dense, y: Dense): number {
  return kernels.dot(x.data.length, x.address, y.address);
}

/** out = a·x + b·y. */
export function combine(out: Dense, a: number, x: Dense, b: number, y: Dense): Dense {
  kernels.axpby(out.data.length, a, x.address, b, y.address, out.address);
  return out;
}

/** out = a·x. */
export function scale(out: Dense, a: number, x: Dense): Dense {
  return combine(out, a, x, 0, x);
}

/** out = x ∘ y. */
export function hadamard(out: Dense, x: Dense, y: Dense): Dense {
  kernels.hadamard(out.data.length, x.address, y.address, out.address);
  return out;
}

/** out = diag(factors)·A. */
export function scaleRows(out: Dense, factors: Dense, A: Dense): Dense {
  kernels.scaleRows(A.rows, A.columns, A.address, factors.address, out.address);
  return out;
}

/** out = A·diag(factors). */
export function scaleColumns(out: Dense, A: Dense, factors: Dense): Dense {
  kernels.scaleColumns(A.rows, A.columns, A.address, factors.address, out.address);
  return out;
}

export function columnNorm(A: Block, j: number): number {
  const address = A.address + 8 * j * A.stride;
  return Math.sqrt(kernels.dot(A.rows, address, address));
}
