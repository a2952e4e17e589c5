export interface Cone {
  readonly kind: 'semidefinite' | 'second-order' | 'linear';
  readonly size: number;
}

/** The `variable` of an entry that belongs to the constant term. */
export const CONSTANT = -1;

/** Indices count from 0. Matrices list their upper triangle; vectors have row = column. */
export interface Entry {
  readonly variable: number;
  readonly cone: number;
  readonly row: number;
  readonly column: number;
  readonly value: number;
}

/** Minimise cost·x such that, for each cone, constant + Σ xᵢFᵢ lies in it. */
export class ConeProgram {
  readonly cost: number[] = [];
  readonly cones: Cone[] = [];
  readonly entries: Entry[] = [];

  addVariable(cost = 0): number {
    return this.cost.push(cost) - 1;
  }

  addCone(kind: Cone['kind'], size: number): number {
    return this.cones.push({ kind, size }) - 1;
  }

  add(variable: number, cone: number, row: number, column: number, value: number): void {
    if (value !== 0) this.entries.push({ variable, cone, row, column, value });
  }
}
