// A cone program as the method sees it. With Ax = Σ xᵢFᵢ and C the constant term,
//   primal: minimise c·x with S = C + Ax in the cone;  dual: maximise −C•Z with AᵀZ = c, Z in the cone.
import { type ConeProgram, CONSTANT, type Entry } from '../cone/program.js';
import type { SymmetricCone } from './cone.js';
import { ProductCone } from './product-cone.js';
import { SemidefiniteCone } from './semidefinite-cone.js';
import { linearCone, secondOrderCone } from './vector-cones.js';
import { norm, scaled, type Vector } from './vectors.js';

export interface Point {
  readonly x: Vector;
  readonly S: Vector;
  readonly Z: Vector;
}

const CONES = {
  linear: linearCone,
  'second-order': secondOrderCone,
  semidefinite: (size: number, entries: readonly Entry[]): SymmetricCone =>
    new SemidefiniteCone(size, entries),
};

export class Model {
  readonly c: Vector;
  readonly C: Vector;
  readonly cone: ProductCone;
  /** The non-zero entries of A, cone by cone. */
  private readonly terms: { variable: number; position: number; value: number }[][];

  constructor(private readonly program: ConeProgram) {
    const { cost, cones, entries } = program;
    const entriesOf = cones.map((): Entry[] => []);
    for (const entry of entries.toSorted((a, b) => a.variable - b.variable)) {
      if (entry.variable !== CONSTANT) entriesOf[entry.cone]!.push(entry);
    }
    this.c = Float64Array.from(cost);
    this.cone = new ProductCone(cones.map(({ kind, size }, k) => CONES[kind](size, entriesOf[k]!)));
    this.C = new Float64Array(this.cone.identity.length);
    this.terms = cones.map(() => []);
    for (const entry of entries) {
      const { variable, cone, value } = entry;
      for (const position of this.positionsOf(entry)) {
        if (variable === CONSTANT) this.C[position]! += value;
        else this.terms[cone]!.push({ variable, position, value });
      }
    }
  }

  /** Ax. */
  apply(x: Vector): Vector {
    const out = new Float64Array(this.C.length);
    for (const terms of this.terms) {
      for (const { variable, position, value } of terms) out[position]! += value * x[variable]!;
    }
    return out;
  }

  /** AᵀZ. */
  applyTransposed(Z: Vector): Vector {
    const out = new Float64Array(this.c.length);
    for (const terms of this.terms) {
      for (const { variable, position, value } of terms) out[variable]! += value * Z[position]!;
    }
    return out;
  }

  /** Multiples of the identity that should exceed the solution, sized from each cone's own data. */
  start(): Point {
    const { c, C, cone } = this;
    const [S, Z] = [cone.identity.slice(), cone.identity.slice()];
    this.program.cones.forEach(({ kind, size }, k) => {
      const squares = new Map<number, number>();
      for (const { variable, value } of this.terms[k]!) {
        squares.set(variable, (squares.get(variable) ?? 0) + value ** 2);
      }
      const floor = Math.max(10, Math.sqrt(size));
      const spread = kind === 'semidefinite' ? size : Math.sqrt(size);
      let [sizeOfS, sizeOfZ] = [Math.max(floor, norm(cone.part(C, k))), floor];
      for (const [variable, square] of squares) {
        sizeOfS = Math.max(sizeOfS, Math.sqrt(square));
        sizeOfZ = Math.max(
          sizeOfZ,
          (spread * (1 + Math.abs(c[variable]!))) / (1 + Math.sqrt(square)),
        );
      }
      S.set(scaled(sizeOfS, cone.part(S, k)), cone.offsets[k]);
      Z.set(scaled(sizeOfZ, cone.part(Z, k)), cone.offsets[k]);
    });
    return { x: new Float64Array(c.length), S, Z };
  }

  private positionsOf({ cone, row, column }: Entry): number[] {
    const { kind, size } = this.program.cones[cone]!;
    const offset = this.cone.offsets[cone]!;
    if (kind !== 'semidefinite') return [offset + row];
    const upper = offset + row + column * size;
    return row === column ? [upper] : [upper, offset + column + row * size];
  }
}
