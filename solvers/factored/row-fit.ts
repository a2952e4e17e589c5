// The best X given Σ = V diag(s) Vᵀ, which stands for (XᵀX)^½: each row is a ridge regression.
// All matrices are held in the basis V.
import { dot, multiply, scaleColumns, scaleRows, upperGram } from '../linalg/blas.js';
import { cholesky, solveFromRight } from '../linalg/cholesky.js';
import {
  addressOf,
  allocate,
  copyOf,
  type Dense,
  identity,
  reserve,
  scoped,
} from '../linalg/dense.js';
import { kernels } from '../linalg/kernels.js';
import type { Penalised } from './point.js';

const SCALAR_STEPS = 30;

/** The s for which Σ = sI gives the columns of Z a mean square of λ², or 0 if there is none. */
export function scalarStart({ H, d, lambda }: Penalised): number {
  const { data: squares, address } = allocate(H.rows);
  for (let j = 0; j < H.columns; j++) kernels.addSquares(H.rows, addressOf(H, 0, j), address);
  let s = 0;
  for (let step = 0; step < SCALAR_STEPS; step++) {
    let size = 0;
    let slope = 0;
    for (let i = 0; i < H.rows; i++) {
      const curvature = d.data[i]! * d.data[i]!;
      const damping = 1 / (lambda + curvature * s);
      const part = squares[i]! * curvature * damping * damping;
      size += part;
      slope += part * curvature * damping;
    }
    // Newton's method on 1/‖Z‖, which is concave in s.
    const change = ((Math.sqrt(size / H.columns) - 1) * size) / slope;
    if (!(change > 1e-2 * s)) break;
    s += change;
  }
  return s;
}

export class RowFit {
  readonly s: Float64Array;
  readonly V: Dense;
  /** HV. */
  readonly Y: Dense;
  /** At least the objective at X. */
  objective = Infinity;
  /** Where the passes over a column leave their sums. */
  readonly sums = allocate(3);
  /** The residual H − ΛX. X is ΛT·diag(`shares`). */
  private readonly T: Dense;
  private readonly shares: Dense;

  /** Starts with V = I. */
  constructor(private readonly problem: Penalised) {
    const { rows, columns } = problem.H;
    this.s = new Float64Array(columns);
    this.V = identity(columns);
    this.Y = copyOf(problem.H);
    this.T = reserve(rows, columns);
    this.shares = allocate(columns);
  }

  /** Fits to the present `s` and `V`. */
  update(): void {
    multiply(this.Y, this.problem.H, this.V);
    this.objective = 0;
    for (let j = 0; j < this.s.length; j++) this.objective += this.fitColumn(j);
  }

  /** XV, which is zero past its first `rank` columns. */
  factor(): { L: Dense; rank: number } {
    const { T, shares } = this;
    const L = scaleRows(reserve(T.rows, T.columns), this.problem.d, T);
    const rank = shares.data.findLastIndex((share) => share > 0) + 1;
    return { L: scaleColumns(L, L, shares), rank };
  }

  /**
   * At full rank the optimal Z = ΛT is λ times an orthonormal matrix, so Gram–Schmidt makes a good
   * dual point of T. Writes it to `out`, unless Z is so oblique that rounding could spoil that.
   */
  orthogonalise(out: Dense): boolean {
    const { T } = this;
    const { d, lambda } = this.problem;
    const q = T.columns;
    return scoped(() => {
      const Z = scaleRows(reserve(T.rows, q), d, T);
      const R = upperGram(reserve(q, q), Z, { alpha: 1 / (lambda * lambda), add: 0 });
      // ‖R − I‖², from the upper triangle.
      let excess = 0;
      for (let j = 0; j < q; j++) {
        const above = addressOf(R, 0, j);
        excess += 2 * kernels.dot(j, above, above) + (R.data[j + j * q]! - 1) ** 2;
      }
      if (!(excess <= 0.5 && cholesky(R))) return false;
      out.data.set(T.data);
      solveFromRight(R, out);
      return true;
    });
  }

  /** The duality gap, given a feasible dual point in the basis V. */
  gapTo(dual: Dense): number {
    return this.objective - (dot(dual, this.Y) - dot(dual, dual) / 2);
  }

  /** The column's part of the objective: the sum of the columns' norms is at least ‖X‖*. */
  private fitColumn(j: number): number {
    const { d, lambda } = this.problem;
    const share = this.s[j]! / lambda;
    const [y, t] = [addressOf(this.Y, 0, j), addressOf(this.T, 0, j)];
    kernels.ridgeColumn(d.rows, d.address, y, share, t, this.sums.address);
    const sums = this.sums.data;
    const [ySquare, tSquare, zSquare] = [sums[0]!, sums[1]!, sums[2]!];
    // A column that does harm is left out, so X is never worse than zero.
    const cost = tSquare / 2 + this.s[j]! * Math.sqrt(zSquare);
    this.shares.data[j] = cost < ySquare / 2 ? share : 0;
    return Math.min(cost, ySquare / 2);
  }
}
