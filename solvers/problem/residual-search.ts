// The residual form (23) for solvers that do not offer it themselves.
import { sumOfSquares } from '../linalg/matrix.js';
import type { FormName, Problem, Solution, SolveContext } from '../solver.js';
import { CONVERGED, limitReached, STALLED } from '../stopping.js';
import { closedForm } from './closed-form.js';
import { withForm } from './form.js';
import { searchLambda } from './lambda-search.js';
import { dualNorm, residualOf } from './objective.js';

type Solve = (problem: Problem, context: SolveContext) => Promise<Solution>;

const MAX_NEWTON_STEPS = 60;

/** Newton's method on the residual's norm as a function of the radius (van den Berg and Friedlander). */
async function searchRadius(
  problem: Problem,
  context: SolveContext,
  solve: Solve,
): Promise<Solution> {
  let X: Float64Array = new Float64Array(problem.H.length);
  for (let step = 0, radius = 0, iterations = 0; ; step++) {
    const residual = residualOf(problem, X);
    const length = Math.sqrt(sumOfSquares(residual));
    const multiplier = dualNorm(problem, residual);
    const move = ((length - Math.sqrt(problem.residual!)) * length) / multiplier;
    const closed = !(Math.abs(move) > context.tolerance / 8);
    const verdict = closed
      ? CONVERGED
      : step === MAX_NEWTON_STEPS
        ? STALLED
        : limitReached(context, iterations);
    if (verdict) return { X, iterations, verdict };

    radius = Math.max(radius / 2, radius + move);
    const tolerance =
      (context.tolerance *
        Math.min(multiplier, (multiplier * Math.sqrt(problem.residual!)) / length)) /
      16;
    const solution = await solve(withForm(problem, { name: 'radius', value: radius }), {
      ...context,
      tolerance,
      start: X,
      onIterate: () => {},
    });
    X = solution.X;
    iterations += solution.iterations ?? 0;
    context.onIterate(iterations, X);
  }
}

export async function solveResidualForm(
  problem: Problem,
  context: SolveContext,
  forms: readonly FormName[],
  solve: Solve,
): Promise<Solution> {
  const known = closedForm(problem);
  if (known) return { X: known, iterations: 0, verdict: 'closed form' };
  if (!forms.includes('penalised')) return searchRadius(problem, context, solve);
  const search = searchLambda(problem, context);
  let state = search.next();
  while (!state.done) state = search.next(await solve(state.value.problem, state.value.context));
  return state.value;
}
