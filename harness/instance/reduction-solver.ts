// The reduction as a solver on A and B, so that it is timed by the same rule as the solvers that are
// charged for it. It has every step that they are spared: the ordering of the columns, the
// factorisation, and the way back from X to U. Centring is done for all solvers alike.
import type { OriginalProblem } from '../../solvers/original-problem.js';
import { longestFirst } from '../../solvers/problem/column-order.js';
import { reduce } from '../../solvers/problem/reduction.js';
import {
  coefficientsOf,
  factorWeights,
  type WeightedReduction,
  weighResponses,
} from '../../solvers/problem/weights.js';
import type { Solution, SolveContext } from '../../solvers/solver.js';
import type { Tick } from '../referee/stages.js';

export function reduceInOrder(
  { A, B, W }: Pick<OriginalProblem, 'A' | 'B' | 'W'>,
  tick?: Tick,
): WeightedReduction {
  const factors = W && factorWeights(W, B.columns);
  const { sorted, restoreRows } = longestFirst(A);
  const reduction = reduce(sorted, factors ? weighResponses(B, factors) : B, tick);
  return { ...reduction, Q: restoreRows(reduction.Q), ...factors };
}

export default {
  name: 'the reduction',
  /** The option `points` is the length of a path, each point of which is taken back to U. */
  solve(problem: OriginalProblem, { options }: SolveContext): Solution {
    const reduction = reduceInOrder(problem);
    // H stands in for a solver's X, whose shape it has.
    const back = (): Float64Array => coefficientsOf(reduction, reduction.H).data;
    for (let point = 1; point < Number(options.points); point++) back();
    return { X: back() };
  },
};
