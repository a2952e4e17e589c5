import type { Entry } from '../cone/program.js';
import { multiply, multiplyABt, multiplyAtB, scaleColumns } from '../linalg/blas.js';
import { cholesky } from '../linalg/cholesky.js';
import { allocate, copyOf, type Dense, scoped, vectorOf } from '../linalg/dense.js';
import { transposeInto } from '../linalg/matrix.js';
import { spectralNorm, svdInto } from '../linalg/svd.js';
import type { Scaling, SymmetricCone } from './cone.js';
import type { SchurComplement } from './schur.js';
import { norm, plus, type Vector } from './vectors.js';

/** What two products of order n cost, in n³ visits to a pair of sparse entries. */
const DENSE_COST = 0.2;

/**
 * Where each run of entries ends. In a run the variables and the rows go up by one, in one column
 * and with one value, as they do in a block of variables.
 */
function endsOfRuns(entries: readonly Entry[]): Int32Array {
  const continues = ({ variable, row, column, value }: Entry, next?: Entry): boolean =>
    next?.variable === variable + 1 &&
    next.row === row + 1 &&
    next.column === column &&
    next.value === value;
  return Int32Array.from(
    entries.flatMap((entry, k) => (continues(entry, entries[k + 1]) ? [] : [k + 1])),
  );
}

/**
 * An entry stands for its mirror image too. This is the one of the two that can lie in a run, with
 * its weight as its value.
 */
function oriented(entry: Entry, index: number, entries: readonly Entry[]): Entry {
  const { row, column } = entry;
  const isAlongRow = [index - 1, index + 1].some((k) => entries[k]?.row === row);
  const value = row === column ? entry.value / 2 : entry.value;
  return isAlongRow ? { ...entry, row: column, column: row, value } : { ...entry, value };
}

export class SemidefiniteCone implements SymmetricCone {
  readonly identity: Vector;
  /** The entries, by variable. Fᵢ is the sum of weight·(eᵣe꜀ᵀ + e꜀eᵣᵀ) over those of variable i. */
  private readonly variables: Int32Array;
  private readonly rows: Int32Array;
  private readonly columns: Int32Array;
  private readonly weights: Float64Array;
  private readonly endsOfRuns: Int32Array;

  constructor(
    private readonly n: number,
    given: readonly Entry[],
  ) {
    const entries = given.map(oriented);
    this.identity = this.diagonalMatrix(new Float64Array(n).fill(1));
    this.variables = Int32Array.from(entries, ({ variable }) => variable);
    this.rows = Int32Array.from(entries, ({ row }) => row);
    this.columns = Int32Array.from(entries, ({ column }) => column);
    this.weights = Float64Array.from(entries, ({ value }) => value);
    this.endsOfRuns = endsOfRuns(entries);
  }

  product(U: Vector, V: Vector): Vector {
    return scoped(() => this.symmetricPart(multiply(this.load(), this.load(U), this.load(V))));
  }

  /** With S = RᵀR, Z = QᵀQ and QRᵀ = U diag(σ) Vᵀ, G maps S to TᵀST = diag(σ) for T = QᵀU/√σ. */
  scalingAt(S: Vector, Z: Vector): Scaling | undefined {
    const { n } = this;
    return scoped(() => {
      const [R, Q] = [this.load(S), this.load(Z)];
      if (!cholesky(R) || !cholesky(Q)) return undefined;
      const target = { sigma: allocate(n), U: this.load() };
      svdInto(target, multiplyABt(this.load(), Q, R));
      const sigma = target.sigma.data.slice();
      if (!(sigma[n - 1]! > 0)) return undefined;
      const root = sigma.map(Math.sqrt);
      const factor = multiplyAtB(this.load(), Q, target.U);
      const T = scaleColumns(factor, factor, vectorOf(root.map((value) => 1 / value))).data.slice();
      const transposed = transposeInto(this.load(), factor).data.slice();
      const W = this.symmetricPart(multiplyABt(this.load(), factor, factor));
      return {
        lambda: this.diagonalMatrix(sigma),
        apply: (V) => this.congruence(T, V),
        applyTransposed: (V) => this.congruence(transposed, V),
        divide: (V) => this.divideEntries(V, (i, j) => (sigma[i]! + sigma[j]!) / 2),
        stepToBoundary: (D) =>
          1 /
          Math.max(0, -this.leastEigenvalue(this.divideEntries(D, (i, j) => root[i]! * root[j]!))),
        addTo: (schur) => this.addTraces(schur, W),
      };
    });
  }

  /** Adds Tr(FᵢWFⱼW) for i ≤ j. Each Fⱼ counts as sparse or as dense, whichever is less work. */
  private addTraces(schur: SchurComplement, W: Vector): void {
    const { n, variables } = this;
    for (let first = 0, end = 0; first < variables.length; first = end) {
      while (variables[end] === variables[first]) end++;
      const target = schur.columns[variables[first]!]!;
      if ((end - first - 1) * end > DENSE_COST * n ** 3) this.addDense(target, W, first, end);
      else for (let entry = first; entry < end; entry++) this.addSparse(target, W, entry, end);
    }
  }

  /** Pairs one entry of Fⱼ with all the entries before `end`. */
  private addSparse(target: Float64Array, W: Vector, entry: number, end: number): void {
    const { n, variables, rows, columns, weights, endsOfRuns } = this;
    const [a, b] = [n * rows[entry]!, n * columns[entry]!];
    const factor = 2 * weights[entry]!;
    for (let run = 0, k = 0; k < end; k = endsOfRuns[run++]!) {
      const count = Math.min(end, endsOfRuns[run]!) - k;
      const weight = factor * weights[k]!;
      const to = variables[k]!;
      const ar = a + rows[k]!;
      const br = b + rows[k]!;
      const ac = W[a + columns[k]!]!;
      const bc = W[b + columns[k]!]!;
      for (let i = 0; i < count; i++) {
        target[to + i]! += weight * (W[ar + i]! * bc + ac * W[br + i]!);
      }
    }
  }

  /** Forms WFⱼW from the entries [first, end), and pairs it with all the entries before `end`. */
  private addDense(target: Float64Array, W: Vector, first: number, end: number): void {
    const { n, variables, rows, columns, weights } = this;
    const F = new Float64Array(n * n);
    for (let k = first; k < end; k++) {
      F[rows[k]! + n * columns[k]!]! += weights[k]!;
      F[columns[k]! + n * rows[k]!]! += weights[k]!;
    }
    const WFW = this.congruence(W, F);
    for (let k = 0; k < end; k++) {
      target[variables[k]!]! += 2 * weights[k]! * WFW[rows[k]! + n * columns[k]!]!;
    }
  }

  /** TᵀVT. */
  private congruence(T: Vector, V: Vector): Vector {
    return scoped(() => {
      const [factor, result] = [this.load(T), this.load(V)];
      return this.symmetricPart(multiplyAtB(result, factor, multiply(this.load(), result, factor)));
    });
  }

  /** V − cI has no positive eigenvalue for c = ‖V‖, so its norm gives the least one. */
  private leastEigenvalue(V: Vector): number {
    const shift = norm(V);
    const data = plus(V, -shift, this.identity);
    return shift - spectralNorm({ rows: this.n, columns: this.n, data });
  }

  /** A matrix in the kernels' memory. */
  private load(data?: Vector): Dense {
    const { n } = this;
    return data ? copyOf({ rows: n, columns: n, data }) : allocate(n, n);
  }

  private symmetricPart({ data }: Dense): Vector {
    const { n } = this;
    const out = new Float64Array(n * n);
    for (let j = 0; j < n; j++) {
      for (let i = 0; i < n; i++) out[i + j * n] = (data[i + j * n]! + data[j + i * n]!) / 2;
    }
    return out;
  }

  private divideEntries(V: Vector, divisor: (i: number, j: number) => number): Vector {
    return V.map((value, index) => value / divisor(index % this.n, Math.floor(index / this.n)));
  }

  private diagonalMatrix(diagonal: Float64Array): Vector {
    const out = new Float64Array(this.n ** 2);
    diagonal.forEach((value, i) => (out[i * (this.n + 1)] = value));
    return out;
  }
}
