// Blocked Householder QR.
import { lapackFor } from '../native/active.js';
import { addressOf, allocate, block, type Dense, scoped } from './dense.js';
import { kernels } from './kernels.js';
import { column } from './matrix.js';
import { nativeQr } from './native.js';
import type { Progress } from './progress.js';
import { accumulate, applyPanel, PANEL_WIDTH, type Reflectors } from './reflectors.js';

function eliminatePanel(M: Dense, first: number, width: number, kept?: Reflectors): void {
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
    kept?.vectors.data.set(column(V, k), first + j * M.rows);
  }
  kept?.taus.set(taus, first);
  const rest = M.columns - first - width;
  if (rest > 0) applyPanel(V, taus, block(M, first, first + width, height, rest), 'Qᵀ');
}

/** LAPACK leaves the reflectors below the diagonal, without their leading ones. */
function moveReflectors(M: Dense, count: number, to?: Dense): void {
  for (let j = 0; j < count; j++) {
    const below = column(M, j).subarray(j + 1);
    if (to) {
      column(to, j)
        .fill(1, j, j + 1)
        .set(below, j + 1);
    }
    below.fill(0);
  }
}

/** M ← QᵀM, where Q is from the QR factorisation of M's first `count` ≤ rows columns. */
export function triangularise(
  M: Dense,
  count: number,
  { kept, onProgress }: { kept?: Reflectors; onProgress?: Progress } = {},
): void {
  const lapack = lapackFor(M.rows * M.columns * count);
  if (lapack) {
    nativeQr(lapack, M, kept?.taus ?? new Float64Array(count));
    return moveReflectors(M, count, kept?.vectors);
  }
  for (let first = 0; first < count; first += PANEL_WIDTH) {
    onProgress?.(first / count);
    scoped(() => eliminatePanel(M, first, Math.min(PANEL_WIDTH, count - first), kept));
  }
}

/** Overwrites a tall M with R, and returns Q. */
export function factorQr(M: Dense): Reflectors {
  const { rows, columns } = M;
  const kept = { vectors: allocate(rows, columns), taus: new Float64Array(columns), offset: 0 };
  triangularise(M, columns, { kept });
  return kept;
}

/** Orthonormal columns whose span holds those of a tall M, of any rank. Destroys M. */
export function orthonormalBasis(M: Dense): Dense {
  return accumulate(factorQr(M));
}
