import { multiplyABt } from '../linalg/blas.js';
import { type Dense, leadingColumns, reserve } from '../linalg/dense.js';
import type { CertifiedSolution } from '../problem/standard-form.js';

/** Minimise ½‖diag(d)·X − H‖² + λ‖X‖*, with rows ≥ columns and data of at most about 1 in size. */
export interface Penalised {
  readonly H: Dense;
  readonly d: Dense;
  readonly lambda: number;
}

/** X = LVᵀ and the dual point TVᵀ. V is orthonormal, and L is zero past its first `rank` columns. */
export interface Point {
  readonly L: Dense;
  readonly T: Dense;
  readonly V: Dense;
  readonly rank: number;
  readonly gap: number;
}

/** What a method needs from the solver's context, in its own units. */
export interface Control {
  readonly tolerance: number;
  /** Counts an iteration that ended at X, and returns the limit that has been reached, if any. */
  readonly count: (X: () => Dense) => string | undefined;
  readonly secondsLeft: () => number;
  readonly iterationsLeft: () => number;
}

/** X = LVᵀ. */
export type Factors = Pick<Point, 'L' | 'V' | 'rank'>;

/**
 * At low rank, fresh memory of H's size costs more than the arithmetic. So the last steps of a solve
 * work in H's own memory.
 */
export interface Run extends Control {
  /** Puts H back, after its memory was used for something else. */
  readonly restoreH: () => void;
  /** Takes T and then X out of the kernels' memory, into the caller's units. It overwrites H. */
  readonly deliver: (verdict: string, X: Factors, T?: () => Dense) => CertifiedSolution;
}

/** X, at a cost that follows its rank. */
export function multiplyOut({ L, V, rank }: Factors, out = reserve(L.rows, V.rows)): Dense {
  if (rank === 0) out.data.fill(0);
  return multiplyABt(out, leadingColumns(L, rank), leadingColumns(V, rank));
}
