import type { Scaling, SymmetricCone } from './cone.js';
import type { Vector } from './vectors.js';

function concatenate(parts: readonly Vector[]): Vector {
  const out = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    out.set(part, offset);
    offset += part.length;
  }
  return out;
}

/** Several cones as one, whose vectors are theirs end to end. */
export class ProductCone implements SymmetricCone {
  readonly identity: Vector;
  /** Where each cone's part of a vector starts, and then where the last one ends. */
  readonly offsets = [0];

  constructor(private readonly cones: readonly SymmetricCone[]) {
    this.identity = concatenate(cones.map(({ identity }) => identity));
    for (const { identity } of cones) this.offsets.push(this.offsets.at(-1)! + identity.length);
  }

  /** A view of the part of v that belongs to cone k. */
  part(v: Vector, k: number): Vector {
    return v.subarray(this.offsets[k], this.offsets[k + 1]);
  }

  product(u: Vector, v: Vector): Vector {
    return concatenate(this.cones.map((cone, k) => cone.product(this.part(u, k), this.part(v, k))));
  }

  scalingAt(S: Vector, Z: Vector): Scaling | undefined {
    const scalings = this.cones.map((cone, k) => cone.scalingAt(this.part(S, k), this.part(Z, k)));
    if (!scalings.every((scaling) => scaling !== undefined)) return undefined;
    const partwise =
      (method: 'apply' | 'applyTransposed' | 'divide') =>
      (v: Vector): Vector =>
        concatenate(scalings.map((scaling, k) => scaling[method](this.part(v, k))));
    return {
      lambda: concatenate(scalings.map(({ lambda }) => lambda)),
      apply: partwise('apply'),
      applyTransposed: partwise('applyTransposed'),
      divide: partwise('divide'),
      stepToBoundary: (direction) =>
        scalings.reduce(
          (step, scaling, k) => Math.min(step, scaling.stepToBoundary(this.part(direction, k))),
          Infinity,
        ),
      addTo: (schur) => scalings.forEach((scaling) => scaling.addTo(schur)),
    };
  }
}
