import type { SchurComplement } from './schur.js';
import type { Vector } from './vectors.js';

/** A self-dual cone, with the constraint matrices Fᵢ that act on it. */
export interface SymmetricCone {
  /** The identity e of the cone's Jordan algebra. On the central path S∘Z = μe. */
  readonly identity: Vector;
  /** The Jordan product u∘v. */
  product(u: Vector, v: Vector): Vector;
  /** Undefined if rounding has put S or Z on the boundary. */
  scalingAt(S: Vector, Z: Vector): Scaling | undefined;
}

/** The Nesterov–Todd scaling: the map G that takes both S and Z to one point, GS = G⁻ᵀZ = λ. */
export interface Scaling {
  readonly lambda: Vector;
  /** Gv. */
  apply(v: Vector): Vector;
  /** Gᵀv. */
  applyTransposed(v: Vector): Vector;
  /** The u with λ∘u = v. */
  divide(v: Vector): Vector;
  /** The largest t, perhaps infinite, for which λ + t·direction is in the cone. */
  stepToBoundary(direction: Vector): number;
  /** Adds GFᵢ•GFⱼ to each entry (i, j). */
  addTo(schur: SchurComplement): void;
}
