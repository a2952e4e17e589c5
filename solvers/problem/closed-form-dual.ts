import { multiplyABt } from '../linalg/blas.js';
import { allocate, scoped } from '../linalg/dense.js';
import { svd } from '../linalg/svd.js';
import type { Problem } from '../solver.js';
import { asMatrix, leastSquares } from './objective.js';

/** The optimal dual direction for an X from `closedForm`. */
export function closedFormDual(problem: Problem, X: Float64Array): Float64Array {
  if (X.every((x) => x === 0)) return problem.H;
  if (problem.residual === undefined) return new Float64Array(X.length);
  // With no residual to spare, ΛT has to be a subgradient of the norm at X.
  return scoped(() => {
    const { U, V } = svd(asMatrix(problem, X));
    const subgradient = multiplyABt(allocate(problem.rows, problem.columns), U, V).data.slice();
    return leastSquares({ ...problem, H: subgradient });
  });
}
