// Recursive halving, which leaves nearly all of the arithmetic to the matrix product.
import { lapackFor } from '../native/active.js';
import { multiply, multiplyAtB, SUBTRACT, upperGram } from './blas.js';
import { addressOf, block, type Block, type Dense, viewOf } from './dense.js';
import { kernels } from './kernels.js';
import { nativeCholesky } from './native.js';

const LARGEST_PLAIN_FACTOR = 64;
const LARGEST_PLAIN_SOLVE = 16;
/** OpenBLAS solves much more slowly than it multiplies, so its triangles are halved too. */
const LARGEST_NATIVE_SOLVE = 32;

/** [M₁₁, M₁₂, M₂₂], cut near the middle at a multiple of the product's tile. */
function halves(M: Block): [Block, Block, Block] {
  const half = 4 * Math.ceil(M.rows / 8);
  const rest = M.rows - half;
  return [
    block(M, 0, 0, half, half),
    block(M, 0, half, half, rest),
    block(M, half, half, rest, rest),
  ];
}

/** B ← R⁻ᵀB, for an upper triangular R. */
export function solveTransposed(R: Block, B: Block): void {
  const lapack = R.rows <= LARGEST_NATIVE_SOLVE && lapackFor(R.rows * R.rows * B.columns);
  if (lapack) {
    lapack.dtrsm(
      'L',
      'U',
      'T',
      'N',
      R.rows,
      B.columns,
      1,
      viewOf(R),
      R.stride,
      viewOf(B),
      B.stride,
    );
    return;
  }
  if (R.rows <= LARGEST_PLAIN_SOLVE) {
    kernels.substitute(R.rows, B.columns, R.address, R.stride, B.address, B.stride);
    return;
  }
  const [R11, R12, R22] = halves(R);
  const top = block(B, 0, 0, R11.rows, B.columns);
  const bottom = block(B, R11.rows, 0, R22.rows, B.columns);
  solveTransposed(R11, top);
  solveTransposed(R22, multiplyAtB(bottom, R12, top, SUBTRACT));
}

/** B ← BR⁻¹, for an upper triangular R. */
export function solveFromRight(R: Block, B: Block): void {
  const n = R.rows;
  const lapack = n <= LARGEST_NATIVE_SOLVE && lapackFor(n * n * B.rows);
  if (lapack) {
    lapack.dtrsm('R', 'U', 'N', 'N', B.rows, n, 1, viewOf(R), R.stride, viewOf(B), B.stride);
  } else if (n <= LARGEST_PLAIN_SOLVE) {
    const entries = viewOf(R);
    for (let j = 0; j < n; j++) {
      const b = addressOf(B, 0, j);
      for (let i = 0; i < j; i++) {
        kernels.axpby(B.rows, 1, b, -entries[i + j * R.stride]!, addressOf(B, 0, i), b);
      }
      kernels.axpby(B.rows, 1 / entries[j + j * R.stride]!, b, 0, b, b);
    }
  } else {
    const [R11, R12, R22] = halves(R);
    const left = block(B, 0, 0, B.rows, R11.rows);
    solveFromRight(R11, left);
    solveFromRight(R22, multiply(block(B, 0, R11.rows, B.rows, R22.rows), left, R12, SUBTRACT));
  }
}

function factor(S: Block): boolean {
  // Our small factors run at a sixth of the speed of a product, so they count for that much more.
  const lapack = lapackFor(S.rows ** 3);
  if (lapack) return nativeCholesky(lapack, S);
  if (S.rows <= LARGEST_PLAIN_FACTOR) {
    return kernels.factorTriangle(S.rows, S.address, S.stride) === 1;
  }
  const [S11, S12, S22] = halves(S);
  if (!factor(S11)) return false;
  solveTransposed(S11, S12);
  return factor(upperGram(S22, S12, SUBTRACT));
}

/**
 * Overwrites S, of which only the upper triangle is read, with the upper triangular R of S = RᵀR.
 * Returns false if S is not positive definite.
 */
export function cholesky(S: Dense): boolean {
  const { rows: n, data } = S;
  if (!factor(S)) return false;
  for (let j = 0; j < n; j++) data.fill(0, j + 1 + j * n, (j + 1) * n);
  return true;
}
