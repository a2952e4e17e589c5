import { gram, multiply, multiplyAtB, SUBTRACT } from './blas.js';
import { addressOf, allocate, block, type Block, type Dense, scoped } from './dense.js';
import { kernels } from './kernels.js';

const PANEL_WIDTH = 32;

/** Applies the transpose of the product of the reflectors in V to C, as I − VTᵀVᵀ (compact WY). */
function applyPanel(V: Block, taus: Float64Array, C: Block): void {
  const width = V.columns;
  const overlaps = gram(allocate(width, width), V).data;
  const T = allocate(width, width);
  for (let j = 0; j < width; j++) {
    T.data[j + j * width] = taus[j]!;
    for (let i = 0; i < j; i++) {
      let entry = 0;
      for (let k = i; k < j; k++) entry += T.data[i + k * width]! * overlaps[k + j * width]!;
      T.data[i + j * width] = -taus[j]! * entry;
    }
  }
  const projections = multiplyAtB(allocate(width, C.columns), V, C);
  multiply(C, V, multiplyAtB(allocate(width, C.columns), T, projections), SUBTRACT);
}

function eliminatePanel(M: Dense, first: number, width: number): void {
  const height = M.rows - first;
  const V = allocate(height, width);
  const taus = new Float64Array(width);
  for (let k = 0; k < width; k++) {
    const j = first + k;
    const below = M.data.subarray(j + j * M.rows, (j + 1) * M.rows);
    V.data.set(below, k + k * height);
    below.fill(0);
    const v = addressOf(V, k, k);
    taus[k] = kernels.makeReflector(height - k, v, addressOf(M, j, j));
    kernels.reflectLeft(height - k, width - k - 1, v, taus[k]!, addressOf(M, j, j + 1), M.stride);
  }
  const rest = M.columns - first - width;
  if (rest > 0) applyPanel(V, taus, block(M, first, first + width, height, rest));
}

/** M ← QᵀM, where Q is from the QR factorisation of M's first `count` ≤ rows columns. */
export function triangularise(M: Dense, count: number): void {
  for (let first = 0; first < count; first += PANEL_WIDTH) {
    scoped(() => eliminatePanel(M, first, Math.min(PANEL_WIDTH, count - first)));
  }
}
