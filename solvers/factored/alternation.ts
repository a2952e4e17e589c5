// Alternates between Σ = (XᵀX)^½ and the best X given Σ, in a way that can raise and lower the rank.
//
// The iterate is S = X + aZ/λ. Its SVD, less a, gives Σ; with the singular values clipped at a it
// gives a feasible Z. A column with s ≥ a then takes the ridge step of the plain alternation. Below
// a that step is too stiff, and the column takes the step of ADMM with ρ = λ/a, which it meets at a.
import { combine, gram, multiply, multiplyABt, scaleColumns } from '../linalg/blas.js';
import { addressOf, allocate, type Dense, reserve, scoped } from '../linalg/dense.js';
import { symmetricEigen } from '../linalg/eigen.js';
import { kernels } from '../linalg/kernels.js';
import { svdInto } from '../linalg/svd.js';
import { Anderson } from '../proximal/anderson.js';
import type { Penalised, Point } from './point.js';
import { RowFit, scalarStart } from './row-fit.js';

/** Easy problems end within this many steps, and are spared the acceleration's memory. */
const PLAIN_STEPS = 2;
/** ADMM's full step, an over-relaxation of 2, need not converge. Unused columns take this share. */
const DAMPING = 0.8;
/** A smaller change in a is not worth the loss of Anderson's memory. */
const WORTHWHILE_CHANGE = 3;
/** The relative error in singular values from a Gram matrix that still leaves a good step. */
const TOLERABLE_NOISE = 1e-6;

export class Alternation {
  gap = Infinity;
  private readonly fit: RowFit;
  private readonly S: Dense;
  /** SV, and the feasible T = Λ⁻¹Z in the same basis. */
  private readonly rotated: Dense;
  private readonly dual: Dense;
  private a: number;
  /** The a that suits the curvature at the last step. */
  private suitable: number;
  private steps = 0;
  private needsSvd = false;
  private anderson?: Anderson;

  constructor(
    private readonly problem: Penalised,
    private readonly tolerance: number,
    start?: Dense,
  ) {
    const { H, d, lambda } = problem;
    this.fit = new RowFit(problem);
    this.S = allocate(H.rows, H.columns);
    this.rotated = reserve(H.rows, H.columns);
    this.dual = reserve(H.rows, H.columns);
    this.a = this.suitable = lambda / d.data[H.rows >> 1]! ** 2;
    if (start) {
      scoped(() => this.startFrom(start));
    } else {
      this.fit.s.fill(scalarStart(problem));
      this.propose(this.S, this.a);
    }
  }

  step(): void {
    const { fit, dual, tolerance } = this;
    if (this.steps++ > 0) this.advance();
    const noise = scoped(() => this.decompose());
    multiply(this.rotated, this.S, fit.V);
    fit.update();
    this.clip(noise);

    // The fit's own residual is a step ahead of the clipped S, so it may close the gap now.
    const lastGap = Math.min(this.gap, fit.objective);
    this.gap = fit.gapTo(dual);
    const expected = Math.max(0, this.gap - 2 * noise * fit.objective) ** 2 / lastGap;
    const promising = this.gap > tolerance && expected <= 10 * tolerance && fit.s.at(-1)! > 0;
    if (promising && fit.orthogonalise(dual)) this.gap = fit.gapTo(dual);
  }

  /** Valid until the next step. */
  point(): Point {
    const { fit, dual, gap } = this;
    return { ...fit.factor(), V: fit.V, T: dual, gap };
  }

  /** Takes X from the start, and Z as the subgradient there that is zero in unused directions. */
  private startFrom(start: Dense): void {
    const { fit, rotated, a } = this;
    const q = start.columns;
    const { values, vectors } = symmetricEigen(gram(fit.V, start));
    const noise = q * Number.EPSILON * values.data[0]!;
    fit.s.set(values.data.map((value) => (value > noise ? Math.sqrt(value) : 0)));
    fit.update();
    values.data.set(fit.s.map((s) => s && 1 + a / s));
    scaleColumns(rotated, multiply(rotated, start, vectors), values);
    multiplyABt(this.S, this.propose(rotated, a), vectors);
  }

  private advance(): void {
    const { S, rotated, dual: next, a, suitable } = this;
    const change = Math.max(suitable / a, a / suitable);
    const plain = this.steps <= PLAIN_STEPS || change > WORTHWHILE_CHANGE;
    multiplyABt(plain ? S : next, this.propose(rotated, plain ? suitable : a), this.fit.V);
    if (plain) {
      this.a = suitable;
      this.anderson?.reset();
      return;
    }
    this.anderson ??= new Anderson(S.rows, S.columns);
    this.anderson.advance(S, combine(next, 1, next, -1, S));
  }

  /** Moves X and Z in `rotated` towards Z = Λ(H − ΛX), and joins them again with `nextA`. */
  private propose(rotated: Dense, nextA: number): Dense {
    const { a } = this;
    const { d, lambda } = this.problem;
    for (let j = 0; j < rotated.columns; j++) {
      const s = this.fit.s[j]!;
      const [toX, toZ] = [s / (s + a), lambda / (s + a)];
      const kept = (s + nextA) / (s + a);
      const softness = Math.max(s, nextA) / lambda;
      const share = DAMPING + (1 - DAMPING) * Math.min(1, s / nextA);
      const length = share * (softness + nextA / lambda);
      const [y, column] = [addressOf(this.fit.Y, 0, j), addressOf(rotated, 0, j)];
      kernels.stepColumn(d.rows, d.address, y, column, toX, toZ, kept, length, softness);
    }
    return rotated;
  }

  /** Sets Σ from the SVD of S, through SᵀS where that is harmless. Returns its relative error. */
  private decompose(): number {
    const { S, a, fit } = this;
    const q = S.columns;
    const adopt = (sigma: Float64Array): number => {
      fit.s.set(sigma.map((value) => Math.max(0, value - a)));
      return (fit.s[0]! + a) / (fit.s[q - 1]! + a);
    };
    if (!this.needsSvd) {
      const { values } = symmetricEigen(gram(fit.V, S));
      const spread = adopt(values.data.map((value) => Math.sqrt(Math.max(0, value))));
      const noise = (4 + Math.sqrt(q)) * Number.EPSILON * spread * spread;
      // At full rank the gap can be closed without the clipped S.
      const sparesGap =
        fit.s[q - 1]! > 0 || 4 * noise * fit.objective <= Math.max(this.tolerance, 1e-3 * this.gap);
      if (noise <= TOLERABLE_NOISE && sparesGap) return noise;
      this.needsSvd = true;
    }
    const sigma = allocate(q);
    svdInto({ sigma, V: fit.V }, S);
    return Number.EPSILON * adopt(sigma.data);
  }

  /** Sets the dual point, and `suitable` from the d² that the columns near the threshold meet. */
  private clip(noise: number): void {
    const { a } = this;
    const { d, lambda } = this.problem;
    const { sums } = this.fit;
    let [weighted, weights] = [0, 0];
    for (let j = 0; j < this.S.columns; j++) {
      const s = this.fit.s[j]!;
      const toZ = lambda / (s + a) / (1 + noise);
      const softness = Math.max(s, a) / lambda;
      const [column, t] = [addressOf(this.rotated, 0, j), addressOf(this.dual, 0, j)];
      kernels.clipColumn(d.rows, d.address, column, toZ, softness, t, sums.address);
      const [square, mass] = [sums.data[0]!, sums.data[1]!];
      const own = (lambda * softness * mass) / (square - mass);
      if (!(own > 0 && own < Infinity)) continue;
      const weight = square / (own + s) ** 2;
      weighted += weight * own;
      weights += weight;
    }
    this.suitable = weighted / weights || a;
  }
}
