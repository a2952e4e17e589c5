// The referee is too slow for thousands of repeats. So each answer is evaluated here, quickly, and the
// referee grades the worst of them.
import { multiply } from '../../solvers/linalg/blas.js';
import { allocate, copyOf, scoped } from '../../solvers/linalg/dense.js';
import { sumOfSquares } from '../../solvers/linalg/matrix.js';
import { nuclearNorm } from '../../solvers/linalg/svd.js';
import { isOriginal, type PosedProblem } from '../../solvers/original-problem.js';
import { residualOf } from '../../solvers/problem/objective.js';
import type { Task } from '../worker/protocol.js';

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
  private readonly problems: PosedProblem[];
  /** For each way of being bad, the worst answer at each point of the task. */
  private readonly worst: { fault: number; X: Float64Array }[][] = [];

  constructor({ problem, onward = [] }: Task) {
    this.problems = [problem, ...onward.map(({ lambda }) => ({ ...problem, lambda }))];
  }

  /** `answers` has one for each point. */
  consider(answers: readonly Float64Array[]): void {
    answers.forEach((X, point) =>
      faultsOf(this.problems[point]!, X).forEach((value, kind) => {
        const fault = Number.isNaN(value) ? Infinity : value;
        const known = (this.worst[kind] ??= []);
        if (fault > (known[point]?.fault ?? -Infinity)) known[point] = { fault, X };
      }),
    );
  }

  /** Points are graded one by one, so those of a list need not come from the same call. */
  lists(): Float64Array[][] {
    const all = this.worst.map((known) => known.map(({ X }) => X));
    return all.filter((list, kind) => kind === 0 || list.some((X, point) => X !== all[0]![point]));
  }
}
