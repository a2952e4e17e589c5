// Extends a dual point from the span of V to the whole space, and tests that it is still feasible.
//
// Let P be an orthonormal basis for the range of Λ²T. Outside V the dual point is the rest,
// (I − PPᵀ)H(I − VVᵀ). The two parts of Z then have orthogonal rows and orthogonal columns, so ‖Z‖₂
// is the larger of their norms. The price is a gap wider by ½‖leak‖², with leak = (I − VVᵀ)HᵀP.
import {
  multiply,
  multiplyABt,
  multiplyAtB,
  scaleRows,
  SUBTRACT,
  upperGram,
  gram,
} from '../linalg/blas.js';
import { cholesky } from '../linalg/cholesky.js';
import {
  allocate,
  block,
  type Block,
  copyOf,
  type Dense,
  leadingColumns,
  reserve,
  scoped,
  sideBySide,
} from '../linalg/dense.js';
import { symmetricEigen } from '../linalg/eigen.js';
import type { Penalised } from './point.js';

const MAX_BLOCKS = 16;
const SUBTRACTED_FROM_ZERO = { alpha: -1, add: 0 } as const;

/** (I − VVᵀ)M. */
export function outside(V: Dense, M: Dense): Dense {
  return multiply(copyOf(M), V, multiplyAtB(allocate(V.columns, M.columns), V, M), SUBTRACT);
}

/** ‖M‖₂ < limit holds exactly when limit²·I − MᵀM has a Cholesky factor. */
function isShorterThan(limit: number, M: Block): boolean {
  return scoped(() => {
    const S = upperGram(reserve(M.columns, M.columns), M, SUBTRACTED_FROM_ZERO);
    for (let j = 0; j < S.rows; j++) S.data[j * (S.rows + 1)]! += limit * limit;
    return cholesky(S);
  });
}

/** ‖M‖₂² is at most the sum over blocks of its columns, and b blocks cost 1/b of the whole. */
function isWithinByBlocks(limit: number, M: Dense, blocks: number): boolean {
  const width = Math.ceil(M.columns / blocks);
  for (let first = 0; first < M.columns; first += width) {
    const part = block(M, 0, first, M.rows, Math.min(width, M.columns - first));
    if (!isShorterThan(limit / Math.sqrt(blocks), part)) return false;
  }
  return true;
}

/** Whether ‖M‖₂ < limit. The guess only chooses the first number of blocks to try. */
export function isWithin(limit: number, M: Dense, guessedNorm: number): boolean {
  // A block is shorter than the whole, so more are tried than the guess alone would allow.
  let blocks = Math.min(MAX_BLOCKS, Math.floor(1.5 * (limit / guessedNorm) ** 2));
  for (; blocks > 1; blocks = Math.floor(0.7 * blocks)) {
    if (isWithinByBlocks(limit, M, blocks)) return true;
  }
  return isShorterThan(limit, M);
}

export class Complement {
  /** The rest of Z. */
  private readonly W: Dense;

  /** Y = HV. It overwrites the problem's H. */
  constructor(
    private readonly problem: Penalised,
    { Y, V, P, leak }: Record<'Y' | 'V' | 'P' | 'leak', Dense>,
  ) {
    const W = (this.W = problem.H);
    scoped(() => multiplyABt(W, sideBySide(Y, P), sideBySide(V, leak), SUBTRACT));
    scaleRows(W, problem.d, W);
  }

  /** Whether the rest of T, divided by `slack` ≥ 1, is feasible. */
  isFeasible(slack: number, guessedNorm: number): boolean {
    return isWithin(this.problem.lambda * slack, this.W, guessedNorm);
  }

  /** The rest of T, divided by `slack`. This uses the complement up. */
  dualPoint(slack: number): Dense {
    const { d } = this.problem;
    const inverse = allocate(d.rows);
    d.data.forEach((value, i) => (inverse.data[i] = 1 / (value * slack)));
    return scaleRows(this.W, inverse, this.W);
  }

  /** The directions in which the rest of Z exceeds λ, and the `spare` ones that come nearest. */
  missingDirections(spare: number): Dense {
    const q = this.W.columns;
    const { values, vectors } = symmetricEigen(gram(allocate(q, q), this.W));
    const count = values.data.filter((value) => value > this.problem.lambda ** 2).length;
    return leadingColumns(vectors, Math.min(q, count + spare));
  }
}
