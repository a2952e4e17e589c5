// Vectors in ordinary memory. Beside the Schur complement, their cost is nothing.
import { sumOfSquares } from '../linalg/matrix.js';

/** A point of a cone's space. A matrix is stored in full, so the inner product is the plain one. */
export type Vector = Float64Array;

export function inner(u: Vector, v: Vector): number {
  let total = 0;
  for (let i = 0; i < u.length; i++) total += u[i]! * v[i]!;
  return total;
}

export function norm(v: Vector): number {
  return Math.sqrt(sumOfSquares(v));
}

/** u + t·v. */
export function plus(u: Vector, t: number, v: Vector): Vector {
  const out = new Float64Array(u.length);
  for (let i = 0; i < u.length; i++) out[i] = u[i]! + t * v[i]!;
  return out;
}

export function scaled(t: number, v: Vector): Vector {
  return v.map((value) => t * value);
}
