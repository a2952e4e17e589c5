// Grades a point against a lower bound that it has proved itself. All in reduced terms.
import type { Matrix } from '../../solvers/linalg/matrix.js';
import { unfilledArray } from '../../solvers/native/active.js';
import type { Form } from '../../solvers/problem/form.js';
import type { ReducedData } from '../../solvers/solver.js';
import { addMultiple, inner, scaledEntrywise } from './algebra.js';
import { shortestRepair } from './repair.js';
import { disputeSingularValues } from './second-opinion.js';
import { nuclearNorm, spectralNorm, spectrumOf } from './spectrum.js';
import type { Tick } from './stages.js';

/** The scale of errors never falls below this share of the objective's natural size. */
const SCALE_FLOOR = 1e-4;
/** The relative rounding that an objective, a bound or a singular value is allowed. */
const ROUNDING = 1e-14;

export interface Appraisal {
  /** The point that was graded: the one given, made feasible. */
  readonly X: Float64Array;
  readonly objective: number;
  /** ‖ΛXC − H‖². */
  readonly squares: number;
  /** X's, descending. Those at the level of rounding may be left out. */
  readonly singularValues: Float64Array;
  /** How far outside its constraint the point given was, relatively. */
  readonly violation: number;
}

function countAbove(values: Float64Array, threshold: number): number {
  return values.filter((value) => value > threshold).length;
}

export class Referee {
  /** The extremes of dᵢcⱼ, the factor of entry (i, j) in ΛXC. */
  private readonly largestFactor: number;
  private readonly leastFactor: number;
  /** Holds one intermediate result at a time. Fresh memory of this size costs more than filling it. */
  private readonly work: Float64Array;
  private readonly sizeOfH: number;
  /** ‖H‖/‖Λ‖₂‖C‖₂, the natural size of X. */
  private readonly sizeOfX: number;

  constructor(
    private readonly data: ReducedData,
    private readonly form: Form,
    /** Whether ml-matrix is to confirm the spectra behind each bound and each verdict. */
    private readonly secondOpinion = false,
  ) {
    const { diagonal, weights, H } = data;
    this.largestFactor = (diagonal[0] ?? 1) * (weights?.[0] ?? 1);
    this.leastFactor = (diagonal.at(-1) ?? 1) * (weights?.at(-1) ?? 1);
    this.work = unfilledArray(H.length);
    this.sizeOfH = inner(H, H);
    this.sizeOfX = Math.sqrt(this.sizeOfH) / this.largestFactor;
  }

  /** What `error` is relative to, given the optimum. With H = 0 there are no units to respect. */
  scale(optimum: number): number {
    return Math.max(optimum, SCALE_FLOOR * this.naturalSize()) || 1;
  }

  /** How far below a bound rounding alone can put an objective. */
  rounding(optimum: number): number {
    const inObjective = 1e-9 * this.scale(optimum);
    if (this.form.name !== 'residual' || this.sizeOfH === 0) return inObjective;
    // The residual is known only to its rounding, and the weakest predictor may have to make that up.
    return inObjective + (ROUNDING * Math.sqrt(this.sizeOfH)) / this.leastFactor;
  }

  naturalSize(): number {
    return this.form.name === 'residual' ? this.sizeOfX : this.sizeOfH / 2;
  }

  /** The bound that weak duality gives for the best multiple of any T. */
  boundFrom(T: Float64Array, tick?: Tick): number {
    const { name, value } = this.form;
    const square = inner(T, T);
    if (T.length !== this.work.length || !(square > 1e-290 && square < Infinity)) return 0;
    const product = inner(T, this.data.H);
    const Z = this.matrix(this.timesFactors(T));
    const spectral = spectralNorm(Z, tick);
    if (!(spectral > 1e-290 && spectral < Infinity)) return 0;
    const dispute = this.secondOpinion && disputeSingularValues(Z, [spectral]);
    if (dispute) throw new Error(`the referee's lower bound is in doubt: ${dispute}`);
    if (name === 'residual') {
      return Math.max(0, (product - Math.sqrt(value) * Math.sqrt(square)) / spectral);
    }
    const slope = name === 'radius' ? product - value * spectral : product;
    const limit = name === 'radius' ? Infinity : value / spectral;
    const factor = Math.max(0, Math.min(slope / square, limit));
    return factor * (slope - (factor * square) / 2);
  }

  /** The same for T = H − ΛXC. It is usually loose, and serves only to improve on another bound. */
  boundFromResidualOf(X: Float64Array, tick?: Tick): number {
    return this.boundFrom(this.residual(X), tick);
  }

  appraise(given: Float64Array, tick?: Tick): Appraisal {
    const { name, value } = this.form;
    let X = given;
    let violation = 0;
    let squares = this.squares(X);
    if (name === 'residual' && squares > value) {
      violation = (Math.sqrt(squares) - Math.sqrt(value)) / (Math.sqrt(this.sizeOfH) || 1);
      X = X.slice();
      const factors = this.timesFactors(this.work.fill(1)).slice();
      addMultiple(X, 1, shortestRepair(this.residual(X), factors, value));
    }
    const spectrum = spectrumOf(this.matrix(X), tick);
    let singularValues = spectrum.values;
    let norm = nuclearNorm(spectrum);
    if (name === 'radius' && norm > value) {
      // (37), with X̄ = 0.
      violation = (norm - value) / (Math.max(value, SCALE_FLOOR * this.sizeOfX) || 1);
      const share = value / norm;
      X = X.map((x) => x * share);
      singularValues = singularValues.map((part) => part * share);
      norm = value;
    }
    if (X !== given) squares = this.squares(X);
    const objectives = {
      penalised: squares / 2 + value * norm,
      radius: squares / 2,
      residual: norm,
    };
    return { X, objective: objectives[name], squares, singularValues, violation };
  }

  /** What the second opinion, if there is one, finds wrong with the spectrum of an appraised point. */
  dispute({ X, singularValues }: Appraisal): string | undefined {
    if (!this.secondOpinion) return undefined;
    // The values that were left out as rounding are claimed to be zero.
    const claimed = new Float64Array(Math.min(this.data.rows, this.data.columns));
    claimed.set(singularValues);
    return disputeSingularValues(this.matrix(X), claimed);
  }

  /**
   * The number of factors that `bound` tells from zero. The fit ΛXC has X's rank whatever the units,
   * and none of its singular values is further from the optimum's than the fit itself is.
   */
  rankOf(point: Appraisal, bound: number, tick?: Tick): number {
    const { singularValues } = point;
    if (singularValues.length === 0) return 0;
    const doubt = this.distanceToOptimalFit(point, bound);
    const atLeast = countAbove(singularValues, doubt / this.leastFactor);
    const atMost = countAbove(singularValues, doubt / this.largestFactor);
    // Where Λ is very uneven, what is rounding in X may matter in the fit, and the other way round.
    const even = ROUNDING * singularValues[0]! * this.largestFactor < doubt;
    if (even && atLeast === atMost) return atLeast;
    return countAbove(spectrumOf(this.matrix(this.timesFactors(point.X)), tick).values, doubt);
  }

  /** At least ‖ΛXC − ΛX*C‖: the loss is strongly convex in the fit, so half its square is within the gap. */
  private distanceToOptimalFit({ objective, squares }: Appraisal, bound: number): number {
    const { name, value } = this.form;
    const lengthOfH = Math.sqrt(this.sizeOfH);
    let gap = Math.max(0, objective - bound) + ROUNDING * objective;
    if (name === 'residual') {
      // The same holds for the penalised form at the multiplier λ, and each of these is at least λ‖X*‖*.
      const penalty = Math.min(Math.sqrt(value) * lengthOfH, Math.max(0, this.sizeOfH - value) / 2);
      gap *= Math.min(
        bound > 0 ? penalty / bound : Infinity,
        Math.sqrt(value) * this.largestFactor,
      );
    }
    const rounding = ROUNDING * lengthOfH * (Math.sqrt(squares) + 100 * ROUNDING * lengthOfH);
    return Math.sqrt(2 * (gap + rounding));
  }

  private matrix(data: Float64Array): Matrix {
    return { rows: this.data.rows, columns: this.data.columns, data };
  }

  /** ΛMC, in `work`, which M itself may be. */
  private timesFactors(M: Float64Array): Float64Array {
    const { work } = this;
    const { rows, columns, diagonal, weights } = this.data;
    for (let j = 0; j < columns; j++) {
      scaledEntrywise(work.subarray(j * rows), weights?.[j] ?? 1, diagonal, M.subarray(j * rows));
    }
    return work;
  }

  /** H − ΛXC, in `work`. */
  private residual(X: Float64Array): Float64Array {
    const { H } = this.data;
    const work = this.timesFactors(X);
    for (let at = 0; at < work.length; at++) work[at] = H[at]! - work[at]!;
    return work;
  }

  private squares(X: Float64Array): number {
    const residual = this.residual(X);
    return inner(residual, residual);
  }
}
