// Follows the central path of the penalised problem until the duality gap closes.
import { sum, sumOfSquares } from '../linalg/matrix.js';
import { spectralNorm, svdInto } from '../linalg/svd.js';
import { asMatrix, dualNorm, leastSquares, residualOf } from '../problem/objective.js';
import type { CertifiedSolution } from '../problem/standard-form.js';
import type { Problem, SolveContext } from '../solver.js';
import { CONVERGED, limitReached, STALLED } from '../stopping.js';
import { Barrier } from './barrier.js';

const MAX_STEPS = 300;
/** Steps at the smallest μ that may pass without halving the gap. One on the central path counts as many. */
const PATIENCE = 40;
const CENTRED_STEP_COUNTS_AS = 10;

/** Sets Σ to a multiple of I that is large enough, and returns the μ that goes with it. */
function startCold(barrier: Barrier, problem: Problem, lambda: number): number {
  const size = Math.min(
    spectralNorm(asMatrix(problem, leastSquares(problem))),
    sumOfSquares(problem.H) / (2 * lambda),
  );
  barrier.s.data.fill(size);
  return (lambda * size) / 2;
}

/** Sets Σ just inside the cone from (XᵀX)^½, the nearer the closer X's own λ is to this one. */
function startWarm(barrier: Barrier, problem: Problem, lambda: number, X: Float64Array): number {
  svdInto({ sigma: barrier.s, V: barrier.V }, asMatrix(problem, X));
  const s = barrier.s.data;
  const distance = Math.abs(Math.log(dualNorm(problem, residualOf(problem, X)) / lambda));
  const shift = (Math.min(1, Math.max(1e-6, distance) ** 2) * sum(s)) / s.length;
  s.forEach((value, j) => (s[j] = value + shift));
  return (lambda * shift) / 2;
}

export function solvePenalised(problem: Problem, context: SolveContext): CertifiedSolution {
  const { columns: q, H } = problem;
  const { tolerance, start } = context;
  const lambda = problem.lambda!;
  const barrier = new Barrier(problem, lambda);
  let mu = start?.some((x) => x !== 0)
    ? startWarm(barrier, problem, lambda, start)
    : startCold(barrier, problem, lambda);
  let value = barrier.evaluate();
  // On the central path the gap is at most μq.
  const finalMu = Math.max(tolerance / 4, Number.EPSILON * value * 1e-3) / q;

  let primal = barrier.primal();
  let dual = { T: new Float64Array(H.length) as Float64Array, bound: 0 };
  const currentPoint = (): Float64Array => barrier.primal().X;
  for (let iterations = 1, idle = 0, lastMu = mu; ; iterations++) {
    const step = barrier.newtonStep(mu, lastMu, value);
    value = step?.value ?? value;
    context.onIterate(iterations, currentPoint);

    const centred = step !== undefined && step.decrement < (mu * q) / 4;

    // The certificate costs an SVD, so it waits until it could succeed.
    let verdict = step && iterations < MAX_STEPS ? limitReached(context, iterations) : STALLED;
    if (verdict || mu <= 100 * finalMu) {
      const oldGap = primal.objective - dual.bound;
      const [newPrimal, newDual] = [barrier.primal(), barrier.dual()];
      if (newPrimal.objective < primal.objective) primal = newPrimal;
      if (newDual.bound > dual.bound) dual = newDual;
      const gap = primal.objective - dual.bound;
      idle = mu <= finalMu && gap > oldGap / 2 ? idle + (centred ? CENTRED_STEP_COUNTS_AS : 1) : 0;
      if (gap <= tolerance) verdict = CONVERGED;
      else if (idle > PATIENCE) verdict ??= STALLED;
    }
    if (verdict) return { X: primal.X, T: dual.T, iterations, verdict };
    lastMu = mu;
    if (centred) mu = Math.max(mu / 10, finalMu);
  }
}
