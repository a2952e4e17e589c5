// Orthogonal matrices as products of Householder reflectors, and of the rotations that follow them.
import { lapackFor } from '../native/active.js';
import { gram, multiply, multiplyAtB, SUBTRACT } from './blas.js';
import { addressOf, allocate, block, type Block, type Dense, identity, scoped } from './dense.js';
import { kernels } from './kernels.js';
import { nativeReflections } from './native.js';
import type { Progress } from './progress.js';

export const PANEL_WIDTH = 32;
/** With fewer reflectors than this, forming panels costs more than it saves. */
const BLOCKED_FROM = 128;

/** Reflector j is stored in column j of `vectors`, from row j + `offset` down. */
export interface Reflectors {
  readonly vectors: Dense;
  readonly taus: Float64Array;
  readonly offset: number;
}

/** C ← QC or QᵀC, where Q = I − VTVᵀ is the product of the reflectors in V (compact WY). */
export function applyPanel(V: Block, taus: Float64Array, C: Block, which: 'Q' | 'Qᵀ'): void {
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
  const timesT = which === 'Q' ? multiply : multiplyAtB;
  multiply(C, V, timesT(allocate(width, C.columns), T, projections), SUBTRACT);
}

/** C ← QC. Where C starts as the identity, reflector j leaves the columns before its own alone. */
export function applyReflectors(
  reflectors: Reflectors,
  C: Dense,
  { isIdentity = false, onProgress }: { isIdentity?: boolean; onProgress?: Progress } = {},
): Dense {
  const { vectors, taus, offset } = reflectors;
  const lapack = lapackFor(C.data.length * taus.length);
  if (lapack) {
    const below = (M: Dense): Block => block(M, offset, 0, M.rows - offset, M.columns);
    nativeReflections(lapack, below(vectors), taus, below(C), 'Q');
    return C;
  }
  const step = taus.length < BLOCKED_FROM ? 1 : PANEL_WIDTH;
  for (let end = taus.length; end > 0; end -= step) {
    const first = Math.max(0, end - step);
    const top = first + offset;
    const left = isIdentity ? top : 0;
    const [rows, columns] = [C.rows - top, C.columns - left];
    if (step === 1) {
      const v = addressOf(vectors, top, first);
      kernels.reflectLeft(rows, columns, v, taus[first]!, addressOf(C, top, left), C.stride);
      continue;
    }
    onProgress?.((1 - end / taus.length) ** 2);
    scoped(() => {
      const V = allocate(rows, end - first);
      for (let j = first; j < end; j++) {
        const vector = vectors.data.subarray(j + offset + j * C.rows, (j + 1) * C.rows);
        V.data.set(vector, (j - first) * (rows + 1));
      }
      applyPanel(V, taus.subarray(first, end), block(C, top, left, rows, columns), 'Q');
    });
  }
  return C;
}

/** The leading columns of Q, as many as `vectors` has. */
export function accumulate(reflectors: Reflectors): Dense {
  const { rows, columns } = reflectors.vectors;
  return applyReflectors(reflectors, identity(rows, columns), { isIdentity: true });
}

/** A queue for rotations of M's columns. M is up to date only after `kernels.flushQueue`. */
export function rotationQueue(M: Dense): number {
  const { address } = allocate(kernels.queueLength(M.columns));
  kernels.openQueue(address, M.address, M.rows, M.columns);
  return address;
}
