// How far a point is from optimal, and whether it proves that there is no optimum.
import type { Model, Point } from './model.js';
import { inner, norm, plus, type Vector } from './vectors.js';

/** A ray counts as proof once it rules out solutions up to 1/this times the size of the data. */
const RAY_ACCURACY = 1e-8;

export type Infeasibility = 'primal infeasible' | 'dual infeasible';

export interface Residuals {
  /** C + Ax − S. */
  readonly primal: Vector;
  /** c − AᵀZ. */
  readonly dual: Vector;
  /** The largest of the relative gap and the two relative infeasibilities. */
  readonly error: number;
  readonly infeasibility?: Infeasibility;
}

export function residualsAt(model: Model, { x, S, Z }: Point): Residuals {
  const { c, C } = model;
  const primalRay = plus(model.apply(x), -1, S);
  const dualRay = model.applyTransposed(Z);
  const [primal, dual] = [plus(C, 1, primalRay), plus(c, -1, dualRay)];
  const [cost, bound] = [inner(c, x), -inner(C, Z)];
  const [sizeOfC, sizeOfCost] = [1 + norm(C), 1 + norm(c)];
  const gap = Math.max(inner(S, Z), Math.abs(cost - bound));
  const error = Math.max(
    gap / (1 + Math.abs(cost) + Math.abs(bound)),
    norm(primal) / sizeOfC,
    norm(dual) / sizeOfCost,
  );

  let infeasibility: Infeasibility | undefined;
  if (norm(dualRay) * sizeOfC < RAY_ACCURACY * bound) infeasibility = 'primal infeasible';
  if (norm(primalRay) * sizeOfCost < RAY_ACCURACY * -cost) infeasibility = 'dual infeasible';
  return { primal, dual, error, infeasibility };
}
