// Grades a point against a lower bound that it has proved itself. All in reduced terms.
import { Matrix } from 'ml-matrix';
import type { Form } from '../../solvers/problem/form.js';
import type { ReducedData } from '../../solvers/solver.js';
import { fromColumns, inner, singularValues, squaredNorm } from './algebra.js';

/** The scale of errors never falls below this share of the objective's natural size. */
const SCALE_FLOOR = 1e-4;
const RANK_THRESHOLD = 1e-6;
const FITTED_RANK_THRESHOLD = 1e-4;

export interface Appraisal {
  /** The point that was graded: the one given, made feasible. */
  readonly X: Float64Array;
  readonly objective: number;
  /** ‖ΛX − H‖². */
  readonly squares: number;
  readonly rank: number;
  /** How far outside its constraint the point given was, relatively. */
  readonly violation: number;
}

export class Referee {
  private readonly H: Matrix;
  private readonly diagonal: number[];
  private readonly sizeOfH: number;
  /** ‖H‖/‖Λ‖₂, the natural size of X. */
  private readonly sizeOfX: number;

  constructor(
    private readonly data: ReducedData,
    private readonly form: Form,
  ) {
    this.H = this.matrix(data.H);
    this.diagonal = Array.from(data.diagonal);
    this.sizeOfH = squaredNorm(this.H);
    this.sizeOfX = Math.sqrt(this.sizeOfH) / (this.diagonal[0] ?? 1);
  }

  /** What `error` is relative to, given the optimum. With H = 0 there are no units to respect. */
  scale(optimum: number): number {
    return Math.max(optimum, SCALE_FLOOR * this.naturalSize()) || 1;
  }

  /** How far below a bound rounding alone can put an objective. */
  rounding(optimum: number): number {
    return 1e-9 * this.scale(optimum);
  }

  naturalSize(): number {
    return this.form.name === 'residual' ? this.sizeOfX : this.sizeOfH / 2;
  }

  /** The bound that weak duality gives for the best multiple of any T. */
  boundFrom(direction: Float64Array): number {
    return this.boundFromMatrix(this.matrix(direction));
  }

  /** The same for T = H − ΛX. It is usually loose, and serves only to improve on another bound. */
  boundFromResidualOf(X: Float64Array): number {
    return this.boundFromMatrix(this.residual(this.matrix(X)));
  }

  appraise(given: Float64Array): Appraisal {
    const { name, value } = this.form;
    let X = this.matrix(given);
    let violation = 0;
    const length = Math.sqrt(squaredNorm(this.residual(X)));
    if (name === 'residual' && length > Math.sqrt(value)) {
      // The residual shrinks in proportion on the way to the least-squares point.
      violation = (length - Math.sqrt(value)) / (Math.sqrt(this.sizeOfH) || 1);
      const share = Math.sqrt(value) / length;
      X = X.mul(share).add(
        this.H.clone()
          .divColumnVector(this.diagonal)
          .mul(1 - share),
      );
    }
    let sigma = singularValues(X);
    let norm = sigma.reduce((total, part) => total + part, 0);
    if (name === 'radius' && norm > value) {
      // (37), with X̄ = 0.
      violation = (norm - value) / (Math.max(value, SCALE_FLOOR * this.sizeOfX) || 1);
      X = X.mul(value / norm);
      sigma = sigma.map((part) => (part * value) / norm);
      norm = value;
    }
    const squares = squaredNorm(this.residual(X));
    return {
      X: violation > 0 ? Float64Array.from(X.transpose().to1DArray()) : given,
      objective: { penalised: squares / 2 + value * norm, radius: squares / 2, residual: norm }[
        name
      ],
      squares,
      rank: this.rankOf(X, sigma),
      violation,
    };
  }

  /** A tiny coefficient of a predictor in huge units still matters, which the fitted values show. */
  private rankOf(X: Matrix, sigma: readonly number[]): number {
    const threshold = RANK_THRESHOLD * Math.max(sigma[0] ?? 0, this.sizeOfX || 1);
    const rank = sigma.filter((part) => part > threshold).length;
    if (rank === sigma.length || this.sizeOfH === 0) return rank;
    const noticeable = FITTED_RANK_THRESHOLD * Math.sqrt(this.sizeOfH);
    return Math.max(
      rank,
      singularValues(this.timesDiagonal(X)).filter((part) => part > noticeable).length,
    );
  }

  private matrix(data: Float64Array): Matrix {
    return fromColumns(data, this.data.rows, this.data.columns);
  }

  private timesDiagonal(M: Matrix): Matrix {
    return M.isEmpty() ? M : M.clone().mulColumnVector(this.diagonal);
  }

  private residual(X: Matrix): Matrix {
    return Matrix.sub(this.H, this.timesDiagonal(X));
  }

  private boundFromMatrix(T: Matrix): number {
    const { name, value } = this.form;
    const square = squaredNorm(T);
    if (!(square > 0 && square < Infinity)) return 0;
    const product = inner(T, this.H);
    const spectral = singularValues(this.timesDiagonal(T))[0]!;
    if (name === 'residual') return Math.max(0, (product - Math.sqrt(value * square)) / spectral);
    const slope = name === 'radius' ? product - value * spectral : product;
    const factor = Math.max(
      0,
      Math.min(slope / square, name === 'radius' ? Infinity : value / spectral),
    );
    return factor * (slope - (factor * square) / 2);
  }
}
