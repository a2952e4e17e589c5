// What a solver with `input: original` gets in place of the reduced problem.
import type { Matrix } from './linalg/matrix.js';
import type { Problem, Shape } from './solver.js';

/** The loss is ½‖B − AU‖². The shape is U's, which the solver returns as X. */
export interface OriginalProblem extends Shape, Pick<Problem, 'lambda' | 'radius' | 'residual'> {
  readonly A: Matrix;
  readonly B: Matrix;
  /** With it, the loss is ½Tr((B − AU)W(B − AU)ᵀ). Set only for solvers that declare `weights`. */
  readonly W?: Matrix;
}

export type PosedProblem = Problem | OriginalProblem;

export function isOriginal(problem: PosedProblem): problem is OriginalProblem {
  return 'A' in problem;
}

/** C's diagonal as one column, or for a solver on A and B, W itself. */
export function weightsOf(problem: PosedProblem): Matrix | undefined {
  if (isOriginal(problem)) return problem.W;
  return problem.weights && { rows: problem.columns, columns: 1, data: problem.weights };
}
