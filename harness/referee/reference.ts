import { solveWithCertificate } from '../../solvers/ipm/ipm.js';
import { lossAndNorm } from '../../solvers/problem/objective.js';
import type { Problem } from '../../solvers/solver.js';
import type { Referee } from './referee.js';

export interface Reference {
  /** Proved by the referee. */
  readonly bound: number;
  /** What relative errors are divided by. */
  readonly scale: number;
  /** The best point known. */
  readonly X: Float64Array;
}

const ROUGH = 1e-4;
const TIGHT = 1e-13;

/** A tight `ipm` solve suggests a dual point. It is trusted for nothing: the referee proves the bound. */
export function findReference(problem: Problem, referee: Referee): Reference {
  const context = { options: {}, onIterate: (): void => {}, secondsLeft: (): number => Infinity };
  // How tight is tight depends on the size of the optimum, which a rough solve tells.
  const rough = solveWithCertificate(problem, {
    ...context,
    tolerance: ROUGH * referee.naturalSize(),
  });
  const { loss, norm } = lossAndNorm(problem, rough.X);
  const estimate = problem.residual === undefined ? loss + (problem.lambda ?? 0) * norm : norm;
  const { X, T } = solveWithCertificate(problem, {
    ...context,
    tolerance: TIGHT * referee.scale(estimate),
  });
  const bound = T ? referee.boundFrom(T) : 0;
  return { bound, scale: referee.scale(bound), X };
}
