// The linear cone and the second-order cone.
import type { Entry } from '../cone/program.js';
import type { Scaling, SymmetricCone } from './cone.js';
import type { SchurComplement } from './schur.js';
import { inner, norm, plus, scaled, type Vector } from './vectors.js';

/** The entries of each row, in the order of their variables. */
function byRow(size: number, entries: readonly Entry[]): Entry[][] {
  const rows = Array.from({ length: size }, (): Entry[] => []);
  for (const entry of entries) rows[entry.row]!.push(entry);
  return rows;
}

/** Adds weight·aaᵀ, for a sparse a. */
function addOuterProduct(
  { columns }: SchurComplement,
  weight: number,
  a: readonly Pick<Entry, 'variable' | 'value'>[],
): void {
  for (let j = 0; j < a.length; j++) {
    const column = columns[a[j]!.variable]!;
    const factor = weight * a[j]!.value;
    for (let i = 0; i <= j; i++) column[a[i]!.variable]! += factor * a[i]!.value;
  }
}

export function linearCone(size: number, entries: readonly Entry[]): SymmetricCone {
  const rows = byRow(size, entries);
  const product = (u: Vector, v: Vector): Vector => u.map((value, i) => value * v[i]!);
  return {
    identity: new Float64Array(size).fill(1),
    product,
    scalingAt(S, Z): Scaling | undefined {
      if (!S.every((s, i) => s > 0 && Z[i]! > 0)) return undefined;
      const G = Z.map((z, i) => Math.sqrt(z / S[i]!));
      const lambda = product(G, S);
      return {
        lambda,
        apply: (v) => product(G, v),
        applyTransposed: (v) => product(G, v),
        divide: (v) => v.map((value, i) => value / lambda[i]!),
        stepToBoundary: (direction) =>
          1 / direction.reduce((worst, d, i) => Math.max(worst, -d / lambda[i]!), 0),
        addTo: (schur) => rows.forEach((row, i) => addOuterProduct(schur, G[i]! ** 2, row)),
      };
    },
  };
}

/** Jv, with J = diag(1, −1, …, −1). */
function reflect(v: Vector): Vector {
  return v.map((value, i) => (i === 0 ? value : -value));
}

/** √(vᵀJv), or 0 outside the cone. */
function hyperbolicNorm(v: Vector): number {
  const tail = norm(v.subarray(1));
  return v[0]! > tail ? Math.sqrt((v[0]! - tail) * (v[0]! + tail)) : 0;
}

/** The symmetric hyperbolic rotation that takes e to w, where wᵀJw = 1. Its square is 2wwᵀ − J. */
function boost(w: Vector, v: Vector): Vector {
  const head = inner(w, v);
  const out = plus(v, (v[0]! + head) / (1 + w[0]!), w);
  out[0] = head;
  return out;
}

export function secondOrderCone(size: number, entries: readonly Entry[]): SymmetricCone {
  const rows = byRow(size, entries);

  /** Fᵢ•w for each variable that the cone has. */
  const project = (w: Vector): Pick<Entry, 'variable' | 'value'>[] => {
    const sums = new Map<number, number>();
    for (const { variable, row, value } of entries) {
      sums.set(variable, (sums.get(variable) ?? 0) + value * w[row]!);
    }
    return Array.from(sums, ([variable, value]) => ({ variable, value }));
  };

  return {
    identity: new Float64Array(size).fill(1, 0, 1),
    product: (u, v) => plus(scaled(u[0]!, v), v[0]!, u).fill(inner(u, v), 0, 1),
    scalingAt(S, Z): Scaling | undefined {
      const [sizeOfS, sizeOfZ] = [hyperbolicNorm(S), hyperbolicNorm(Z)];
      if (!(sizeOfS > 0 && sizeOfZ > 0)) return undefined;
      const [s, z] = [scaled(1 / sizeOfS, S), scaled(1 / sizeOfZ, Z)];
      const w = scaled(1 / Math.sqrt(2 + 2 * inner(s, z)), plus(z, 1, reflect(s)));
      const squaredFactor = sizeOfZ / sizeOfS;
      const apply = (v: Vector): Vector => scaled(Math.sqrt(squaredFactor), boost(w, v));
      const lambda = apply(S);
      const determinant = sizeOfS * sizeOfZ;
      const inverse = scaled(1 / determinant, reflect(lambda));
      return {
        lambda,
        apply,
        applyTransposed: apply,
        divide(v) {
          const head = inner(inverse, v);
          return scaled(1 / lambda[0]!, plus(v, -head, lambda)).fill(head, 0, 1);
        },
        stepToBoundary(direction) {
          // Rotate λ onto the axis, where the boundary is at the same distance all round.
          const length = Math.sqrt(determinant);
          const d = boost(scaled(length, inverse), direction);
          return length / Math.max(0, norm(d.subarray(1)) - d[0]!);
        },
        addTo(schur) {
          rows.forEach((row, i) =>
            addOuterProduct(schur, i === 0 ? -squaredFactor : squaredFactor, row),
          );
          addOuterProduct(schur, 2 * squaredFactor, project(w));
        },
      };
    },
  };
}
