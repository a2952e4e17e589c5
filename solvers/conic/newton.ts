// The Newton equations, for a right-hand side u of the linearised S∘Z = μe:
//   dS = A·dx + (primal residual),   Aᵀ·dZ = (dual residual),   G·dS + G⁻ᵀ·dZ = u.
// Eliminating dS and dZ leaves M·dx = r, with the Schur complement M = AᵀGᵀGA.
import type { Scaling } from './cone.js';
import type { Model, Point } from './model.js';
import type { Residuals } from './residuals.js';
import type { SchurComplement } from './schur.js';
import { inner, norm, plus, type Vector } from './vectors.js';

const MAX_REFINEMENTS = 20;

export interface Direction extends Point {
  /** G·dS and G⁻ᵀ·dZ. */
  readonly scaledS: Vector;
  readonly scaledZ: Vector;
}

export interface NewtonSystem {
  readonly model: Model;
  readonly scaling: Scaling;
  /** Factorised. */
  readonly schur: SchurComplement;
  readonly residuals: Residuals;
}

function advance(from: Direction, t: number, by: Direction): Direction {
  return {
    x: plus(from.x, t, by.x),
    S: plus(from.S, t, by.S),
    Z: plus(from.Z, t, by.Z),
    scaledS: plus(from.scaledS, t, by.scaledS),
    scaledZ: plus(from.scaledZ, t, by.scaledZ),
  };
}

/** The direction with this dx and dS that satisfies the third equation. */
function complete(scaling: Scaling, x: Vector, S: Vector, u: Vector): Direction {
  const scaledS = scaling.apply(S);
  const scaledZ = plus(u, -1, scaledS);
  return { x, S, Z: scaling.applyTransposed(scaledZ), scaledS, scaledZ };
}

/**
 * Conjugate gradients, preconditioned by the Cholesky factor. The first step is the plain solve;
 * any others win back the digits that the factor loses as M becomes singular.
 */
export function newtonDirection(system: NewtonSystem, u: Vector): Direction {
  const { model, scaling, schur, residuals } = system;
  const missOf = ({ Z }: Direction): Vector => plus(model.applyTransposed(Z), -1, residuals.dual);
  const goodEnough = 1e-3 * Math.min(1, residuals.error) * (1 + norm(model.c));
  const zero = new Float64Array(u.length);

  let search: Vector = new Float64Array(model.c.length);
  let direction = complete(scaling, search, residuals.primal, u);
  let miss = missOf(direction);
  let best = { direction, size: Infinity };
  for (let step = 0, previous = Infinity; step <= MAX_REFINEMENTS; step++) {
    const preconditioned = schur.solve(miss);
    const energy = inner(miss, preconditioned);
    if (!(energy > 0)) break;
    search = plus(preconditioned, energy / previous, search);
    previous = energy;
    const change = complete(scaling, search, model.apply(search), zero);
    direction = advance(direction, energy / inner(change.scaledS, change.scaledS), change);
    miss = missOf(direction);
    if (norm(miss) < best.size) best = { direction, size: norm(miss) };
    if (best.size <= goodEnough) break;
  }
  return best.direction;
}
