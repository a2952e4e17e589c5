// The referee is too slow for thousands of repeats. So each answer is evaluated here, quickly, and the
// referee grades the worst of them.
import { multiply } from '../../solvers/linalg/blas.js';
import { allocate, copyOf, scoped } from '../../solvers/linalg/dense.js';
import { sumOfSquares } from '../../solvers/linalg/matrix.js';
import { nuclearNorm } from '../../solvers/linalg/svd.js';
import { isOriginal, type PosedProblem } from '../../solvers/original-problem.js';
import { residualOf } from '../../solvers/problem/objective.js';

function lossAt(problem: PosedProblem, X: Float64Array): number {
  if (!isOriginal(problem)) return sumOfSquares(residualOf(problem, X)) / 2;
  const { rows, columns, A, B, W } = problem;
  return scoped(() => {
    const U = copyOf({ rows, columns, data: X });
    const fitted = multiply(allocate(B.rows, columns), copyOf(A), U).data;
    const R = { ...B, data: B.data.map((b, index) => b - fitted[index]!) };
    if (!W) return sumOfSquares(R.data) / 2;
    const weighted = multiply(allocate(B.rows, columns), copyOf(R), copyOf(W)).data;
    return R.data.reduce((sum, r, index) => sum + r * weighted[index]!, 0) / 2;
  });
}

/** The ways in which a point can be bad: its objective, and how far it strains its constraint. */
function faultsOf(problem: PosedProblem, X: Float64Array): number[] {
  const { rows, columns, lambda, radius } = problem;
  const norm = X.length > 0 ? nuclearNorm({ rows, columns, data: X }) : 0;
  if (lambda !== undefined) return [lossAt(problem, X) + lambda * norm];
  const shrinking = radius !== undefined && norm > radius ? radius / norm : 1;
  return [
    norm,
    lossAt(
      problem,
      X.map((x) => shrinking * x),
    ),
  ];
}

export class WorstAnswers {
  private readonly worst: { fault: number; X: Float64Array }[] = [];

  constructor(private readonly problem: PosedProblem) {}

  consider(X: Float64Array): void {
    faultsOf(this.problem, X).forEach((value, kind) => {
      const fault = Number.isNaN(value) ? Infinity : value;
      if (fault > (this.worst[kind]?.fault ?? -Infinity)) this.worst[kind] = { fault, X };
    });
  }

  points(): Float64Array[] {
    return [...new Set(this.worst.map(({ X }) => X))];
  }
}
