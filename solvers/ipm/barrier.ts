// Newton's method on φ(Σ) − μ log det Σ, where Σ = V diag(s) Vᵀ. docs/methods.md derives φ.
import {
  columnNorm,
  combine,
  dot,
  gram,
  hadamard,
  multiply,
  multiplyABt,
  multiplyAtB,
  scale,
  scaleColumns,
  scaleRows,
} from '../linalg/blas.js';
import { cholesky } from '../linalg/cholesky.js';
import { allocate, copyOf, type Dense, identity, scoped, vectorOf } from '../linalg/dense.js';
import { sum } from '../linalg/matrix.js';
import { spectralNorm, svdInto } from '../linalg/svd.js';
import { asMatrix } from '../problem/objective.js';
import type { ReducedData } from '../solver.js';
import { conjugateGradients } from './conjugate-gradients.js';

const SHARE_OF_WAY_TO_BOUNDARY = 0.95;
const BACKTRACK = 0.7;
const MAX_BACKTRACKS = 40;

function symmetrise({ rows: n, data }: Dense): void {
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < j; i++) {
      data[i + j * n] = data[j + i * n] = (data[i + j * n]! + data[j + i * n]!) / 2;
    }
  }
}

export class Barrier {
  readonly s: Dense;
  readonly V: Dense;
  private readonly H: Dense;
  private readonly diagonal: Dense;
  /** In the basis V: H, the dual point T = λK∘H, and Z = ΛT. */
  private readonly rotatedH: Dense;
  private readonly T: Dense;
  private readonly Z: Dense;

  /** Set `s` and `V`, then call `evaluate`. */
  constructor(
    data: ReducedData,
    private readonly lambda: number,
  ) {
    const { rows, columns } = data;
    this.s = allocate(columns);
    this.V = identity(columns);
    this.H = copyOf(asMatrix(data, data.H));
    this.diagonal = vectorOf(data.diagonal);
    this.rotatedH = allocate(rows, columns);
    this.T = allocate(rows, columns);
    this.Z = allocate(rows, columns);
  }

  /** Brings everything that depends on Σ up to date, and returns φ(Σ). */
  evaluate(): number {
    const { lambda, rotatedH, T } = this;
    const { rows, columns } = T;
    const d = this.diagonal.data;
    multiply(rotatedH, this.H, this.V);
    for (let j = 0; j < columns; j++) {
      const ratio = this.s.data[j]! / lambda;
      for (let i = 0, at = j * rows; i < rows; i++, at++) {
        T.data[at] = rotatedH.data[at]! / (1 + d[i]! * d[i]! * ratio);
      }
    }
    scaleRows(this.Z, this.diagonal, T);
    return (dot(T, rotatedH) + lambda * sum(this.s.data)) / 2;
  }

  /**
   * X = Z diag(s/λ) Vᵀ and a bound on its objective. Columns that only the barrier keeps alive are
   * dropped where that lowers the objective, so X has the optimum's rank.
   */
  primal(): { X: Float64Array; objective: number } {
    const { lambda, rotatedH, T, Z } = this;
    return scoped(() => {
      const factors = allocate(Z.columns);
      let objective = 0;
      for (let j = 0; j < Z.columns; j++) {
        // The sum of the columns' norms is at least ‖X‖*, and equal to it on the central path.
        const kept = columnNorm(T, j) ** 2 / 2 + this.s.data[j]! * columnNorm(Z, j);
        const dropped = columnNorm(rotatedH, j) ** 2 / 2;
        if (kept < dropped) factors.data[j] = this.s.data[j]! / lambda;
        objective += Math.min(kept, dropped);
      }
      const rotatedX = scaleColumns(allocate(Z.rows, Z.columns), Z, factors);
      return { X: this.unrotate(rotatedX), objective };
    });
  }

  /** T at its best scaling within ‖ΛT‖₂ ≤ λ, and the lower bound that it proves. */
  dual(): { T: Float64Array; bound: number } {
    const { T } = this;
    const square = dot(T, T);
    const product = dot(T, this.rotatedH);
    const factor = Math.min(this.lambda / spectralNorm(this.Z), product / square);
    return {
      T: this.unrotate(T).map((t) => t * factor),
      bound: factor * (product - (factor * square) / 2),
    };
  }

  /**
   * Takes a damped Newton step from a point with φ = `value`, or returns nothing if no step descends.
   * The Hessian keeps the last step's μ, so just after μ falls this follows the central path's
   * tangent, where a plain Newton step would overshoot the boundary ninefold.
   */
  newtonStep(
    mu: number,
    lastMu: number,
    value: number,
  ): { decrement: number; value: number } | undefined {
    return scoped(() => {
      const { E, decrement } = this.newtonDirection(mu, lastMu);
      const next = this.lineSearch(E, mu, value, decrement);
      return next === undefined ? undefined : { decrement, value: next };
    });
  }

  private unrotate(M: Dense): Float64Array {
    return scoped(() => multiplyABt(allocate(M.rows, M.columns), M, this.V).data.slice());
  }

  /** The direction E of the scaled step Σ⁺ = V√s (I + tE) √s Vᵀ, and the squared Newton decrement. */
  private newtonDirection(mu: number, lastMu: number): { E: Dense; decrement: number } {
    const { lambda } = this;
    const { rows, columns: q } = this.Z;
    const s = this.s.data;
    const d = this.diagonal.data;
    const scaledZ = scaleColumns(allocate(rows, q), this.Z, vectorOf(s.map(Math.sqrt)));
    const C = allocate(rows, q);
    for (let j = 0; j < q; j++) {
      for (let i = 0; i < rows; i++) {
        const curvature = d[i]! * d[i]! * s[j]!;
        C.data[i + j * rows] = curvature / (lambda * (lambda + curvature));
      }
    }

    const descent = gram(allocate(q, q), scaledZ);
    scale(descent, 1 / (2 * lambda), descent);
    for (let j = 0; j < q; j++) descent.data[j * (q + 1)]! += mu - (lambda * s[j]!) / 2;

    const work = allocate(rows, q);
    const preconditioner = multiplyAtB(allocate(q, q), C, hadamard(work, scaledZ, scaledZ));
    symmetrise(preconditioner);
    for (let at = 0; at < q * q; at++) {
      preconditioner.data[at] = 1 / (preconditioner.data[at]! + lastMu);
    }

    const hessian = (out: Dense, E: Dense): void => {
      symmetrise(multiplyAtB(out, scaledZ, hadamard(work, C, multiply(work, scaledZ, E))));
      combine(out, 1, out, lastMu, E);
    };
    const E = conjugateGradients(hessian, preconditioner, descent);
    return { E, decrement: dot(descent, E) };
  }

  private lineSearch(E: Dense, mu: number, value: number, decrement: number): number | undefined {
    const q = E.rows;
    const oldV = copyOf(this.V);
    const oldS = this.s.data.slice();
    const roots = vectorOf(oldS.map(Math.sqrt));
    const R = allocate(q, q);
    const turn = allocate(q, q);
    const factorStep = (t: number): boolean => {
      scale(R, t, E);
      for (let j = 0; j < q; j++) R.data[j * (q + 1)]! += 1;
      return cholesky(R);
    };

    for (let t = 1, tries = 0; tries < MAX_BACKTRACKS; t *= BACKTRACK, tries++) {
      if (!factorStep(t / SHARE_OF_WAY_TO_BOUNDARY) || !factorStep(t)) continue;
      let logDetChange = 0;
      for (let j = 0; j < q; j++) logDetChange += 2 * Math.log(R.data[j * (q + 1)]!);
      // An SVD of the factor keeps the small eigenvalues of Σ accurate.
      svdInto({ sigma: this.s, V: turn }, scaleColumns(R, R, roots));
      hadamard(this.s, this.s, this.s);
      multiply(this.V, oldV, turn);
      const next = this.evaluate();
      // The slack is the rounding in φ, which would otherwise reject good steps near the optimum.
      if (next - mu * logDetChange <= value - 0.01 * t * decrement + 1e-13 * value) return next;
    }
    this.V.data.set(oldV.data);
    this.s.data.set(oldS);
    this.evaluate();
    return undefined;
  }
}
