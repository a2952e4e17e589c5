// A solver whose cost follows the rank of the solution. docs/methods.md describes it.
import { detachedABt, largest, scale } from '../linalg/blas.js';
import {
  copyEntries,
  copyOf,
  type Dense,
  detach,
  leadingColumns,
  scoped,
  vectorOf,
} from '../linalg/dense.js';
import { powerOfTwoNear } from '../linalg/matrix.js';
import { inAllForms } from '../problem/lambda-search.js';
import { asMatrix } from '../problem/objective.js';
import {
  type CertifiedSolution,
  type CertifyingContext,
  solveInStandardForm,
} from '../problem/standard-form.js';
import type { Problem, Solver } from '../solver.js';
import { limitReached } from '../stopping.js';
import { multiplyOut, type Run } from './point.js';
import { SubspaceSearch } from './subspace.js';
import { solveInWholeSpace } from './whole-space.js';

/** With fewer columns than this, a subspace saves nothing. */
const SUBSPACE_FROM = 64;

/** The context of a run on the problem with H and X in these units. */
function inUnits(
  given: Problem,
  context: CertifyingContext,
  H: Dense,
  unitOfH: number,
  unitOfX: number,
): Run {
  const { maxIterations } = context.options;
  const takeOut = (M: Dense, unit: number): Float64Array => detach(scale(M, unit, M)).data;
  let iterations = 0;
  return {
    tolerance: context.tolerance / unitOfH / unitOfH,
    secondsLeft: context.secondsLeft,
    iterationsLeft: () =>
      typeof maxIterations === 'number' ? maxIterations - iterations : Infinity,
    count(X) {
      context.onIterate(++iterations, () => scoped(() => takeOut(X(), unitOfX)));
      return limitReached(context, iterations);
    },
    restoreH() {
      copyEntries(H.data, given.H);
      scale(H, 1 / unitOfH, H);
    },
    deliver(verdict, { L, V, rank }, dual) {
      const T = dual && context.wantsDual ? takeOut(dual(), unitOfH) : undefined;
      const X =
        rank === 0
          ? new Float64Array(H.data.length)
          : detachedABt(unitOfX, leadingColumns(L, rank), leadingColumns(V, rank), H);
      return { X, T, iterations, verdict };
    },
  };
}

/** Needs λ > 0 and rows ≥ columns. It changes the units itself, in the kernels' memory. */
function solvePenalised(given: Problem, context: CertifyingContext): CertifiedSolution {
  const [H, d] = [copyOf(asMatrix(given, given.H)), vectorOf(given.diagonal)];
  const [unitOfH, unitOfD] = [powerOfTwoNear(largest(H)), powerOfTwoNear(largest(d))];
  const unitOfX = unitOfH / unitOfD;
  const lambda = given.lambda! / unitOfH / unitOfD;
  const problem = { H: scale(H, 1 / unitOfH, H), d: scale(d, 1 / unitOfD, d), lambda };
  const run = inUnits(given, context, H, unitOfH, unitOfX);
  let start = context.start?.some((x) => x !== 0)
    ? copyOf(asMatrix(given, context.start))
    : undefined;
  if (start) scale(start, 1 / unitOfX, start);

  if (H.columns >= SUBSPACE_FROM) {
    const found = new SubspaceSearch(problem, run).run(start);
    if ('X' in found) return found;
    start = found.start;
  }
  const { point, verdict } = solveInWholeSpace(problem, run, start);
  const T = (): Dense => multiplyOut({ L: point.T, V: point.V, rank: H.columns }, H);
  return run.deliver(verdict, point, T);
}

// The search for λ proves its own gap from the dual points.
const method = inAllForms((problem, context) =>
  solvePenalised(problem, { ...context, wantsDual: true }),
);

export default {
  name: 'factored',
  forms: ['penalised', 'radius', 'residual'],
  solve(problem, context: CertifyingContext): CertifiedSolution {
    const { rows, columns, lambda = 0 } = problem;
    // The standard form's test for X = 0 may take an SVD, which costs more than a solve at low rank.
    const direct = lambda > 0 && columns >= SUBSPACE_FROM && rows >= columns;
    if (direct) return scoped(() => solvePenalised(problem, context));
    return solveInStandardForm(method, problem, context);
  },
} satisfies Solver;
