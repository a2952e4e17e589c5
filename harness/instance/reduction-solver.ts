// The reduction as a solver on A and B, so that it is timed by the same rule as the solvers that are
// charged for it. It has every step that they are spared: the ordering of the columns, the
// factorisation, and the way back from X to U. Centring is done for all solvers alike.
import { multiply } from '../../solvers/linalg/blas.js';
import { allocate, copyOf, scoped } from '../../solvers/linalg/dense.js';
import type { Matrix } from '../../solvers/linalg/matrix.js';
import type { OriginalProblem } from '../../solvers/original-problem.js';
import { longestFirst } from '../../solvers/problem/column-order.js';
import type { Reduction } from '../../solvers/problem/reduced.js';
import { reduce } from '../../solvers/problem/reduction.js';
import type { Solution } from '../../solvers/solver.js';
import type { Tick } from '../referee/stages.js';

export function reduceInOrder(A: Matrix, B: Matrix, tick?: Tick): Reduction {
  const { sorted, restoreRows } = longestFirst(A);
  const reduction = reduce(sorted, B, tick);
  return { ...reduction, Q: restoreRows(reduction.Q) };
}

export default {
  name: 'the reduction',
  solve({ A, B }: OriginalProblem): Solution {
    const { Q, H, rows, columns } = reduceInOrder(A, B);
    // H stands in for a solver's X, whose shape it has.
    const X = { rows, columns, data: H };
    return {
      X: scoped(() => multiply(allocate(Q.rows, columns), copyOf(Q), copyOf(X)).data.slice()),
    };
  },
};
