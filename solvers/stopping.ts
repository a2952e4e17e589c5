import type { SolveContext } from './solver.js';

export const CONVERGED = 'converged';
export const STALLED = 'stalled at the limit of double precision';
export const OUT_OF_TIME = 'time limit';
export const OUT_OF_ITERATIONS = 'iteration limit';

/** The limit that an iterative method has reached, if any. */
export function limitReached(
  { options, secondsLeft }: SolveContext,
  iterations: number,
): string | undefined {
  if (typeof options.maxIterations === 'number' && iterations >= options.maxIterations) {
    return OUT_OF_ITERATIONS;
  }
  return secondsLeft() <= 0 ? OUT_OF_TIME : undefined;
}
