// Looks for X among the matrices whose rows lie in a narrow subspace, at O(pqk) a sweep.
//
// A sweep solves the problem restricted to the subspace, and moves the subspace to the span of HᵀΛZ.
// That span holds the best right factor given the left one, so a sweep does at least as well as
// alternating ridge regression. Its spare directions turn towards those that X is nearest to needing.
import {
  ADD,
  columnNorm,
  dot,
  multiply,
  multiplyABt,
  multiplyAtB,
  scaleRows,
} from '../linalg/blas.js';
import {
  allocate,
  copyOf,
  type Dense,
  detach,
  leadingColumns,
  reserve,
  scoped,
  sideBySide,
} from '../linalg/dense.js';
import type { Matrix } from '../linalg/matrix.js';
import { orthonormalBasis } from '../linalg/qr.js';
import type { CertifiedSolution } from '../problem/standard-form.js';
import { CONVERGED, OUT_OF_TIME, STALLED } from '../stopping.js';
import { Complement, outside } from './complement.js';
import { type Control, type Run, multiplyOut, type Penalised, type Point } from './point.js';
import { solveInWholeSpace } from './whole-space.js';

const FIRST_WIDTH = 16;
const FIRST_SPARE = 2;
/** Past this share of the columns, the whole space is cheaper. */
const WIDEST_SHARE = 0.4;
/** A sweep that leaves more than this share of the gap calls for more spare directions. */
const SLOW = 0.1;
/** The restricted problem is solved to this share of the last sweep's gap. */
const INNER_SHARE = 1e-4;

/** The optimum within a subspace, with V in the problem's own coordinates. */
interface Restricted {
  readonly point: Point;
  /** HV, for the columns in use. */
  readonly Y: Dense;
  readonly limit?: string;
  readonly stalled: boolean;
}

/** The same numbers in every solve, from Marsaglia's xorshift. */
function noise(rows: number, columns: number): Dense {
  const M = allocate(rows, columns);
  for (let at = 0, state = 0x9e3779b9 ^ columns; at < M.data.length; at++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    M.data[at] = state / 2 ** 31;
  }
  return M;
}

function timesDiagonal({ d }: Penalised, M: Dense): Dense {
  return scaleRows(reserve(M.rows, M.columns), d, M);
}

/** Random combinations of the rows of M, each row weighted as in the gradient. */
function sampleRows(problem: Penalised, M: Dense, count: number): Dense {
  return multiplyAtB(allocate(M.columns, count), M, timesDiagonal(problem, noise(M.rows, count)));
}

/** The width of the product's tile is four. */
function roundUp(width: number): number {
  return 4 * Math.ceil(width / 4);
}

export class SubspaceSearch {
  /** Columns that span the next subspace. They outlive a sweep's scope, as does the last X = LVᵀ. */
  private directions: Matrix = { rows: 0, columns: 0, data: new Float64Array() };
  private last?: { L: Matrix; V: Matrix };
  /** It doubles at every sweep that fails to cut the gap, so the search always ends. */
  private spare = FIRST_SPARE;
  private gap: number;
  private readonly size: number;
  private readonly widest: number;

  constructor(
    private readonly problem: Penalised,
    private readonly control: Run,
  ) {
    this.gap = this.size = dot(problem.H, problem.H) / 2;
    this.widest = WIDEST_SHARE * problem.H.columns;
  }

  /** The solution, or else the best start for a solve in the whole space. */
  run(start?: Dense): CertifiedSolution | { start?: Dense } {
    const { rows, columns } = this.problem.H;
    if (!scoped(() => this.begin(start))) return { start };
    while (this.directions.columns <= this.widest) {
      const finding = scoped(() => this.sweep());
      if (finding) return finding;
    }
    if (!this.last) return {};
    return {
      start: multiplyABt(allocate(rows, columns), copyOf(this.last.L), copyOf(this.last.V)),
    };
  }

  /** Chooses the first subspace. Returns false if the start has too high a rank for one. */
  private begin(start?: Dense): boolean {
    const { problem } = this;
    if (!start) {
      this.directions = detach(sampleRows(problem, problem.H, FIRST_WIDTH));
      return true;
    }
    for (let width = FIRST_WIDTH; width <= this.widest; width *= 2) {
      const V = orthonormalBasis(
        multiplyAtB(allocate(start.columns, width), start, noise(start.rows, width)),
      );
      const L = multiply(allocate(start.rows, width), start, V);
      const negligible = 1e-10 * columnNorm(L, 0);
      let rank = width;
      while (rank > 0 && columnNorm(L, rank - 1) <= negligible) rank--;
      if (rank === width) continue;
      const kept = leadingColumns(V, rank);
      const more = roundUp(rank + 2 * this.spare) - rank;
      this.directions = detach(sideBySide(kept, sampleRows(problem, problem.H, more)));
      this.last = { L: detach(leadingColumns(L, rank)), V: detach(kept) };
      return true;
    }
    return false;
  }

  private sweep(): CertifiedSolution | undefined {
    const { problem, control } = this;
    const restricted = this.solveRestricted();
    const { point, limit, stalled } = restricted;
    const { rank } = point;
    const width = point.V.columns;
    if (limit) return control.deliver(limit, point);

    const P = orthonormalBasis(timesDiagonal(problem, timesDiagonal(problem, point.T)));
    const next = multiplyAtB(allocate(problem.H.columns, width), problem.H, P);
    const V = leadingColumns(point.V, rank);
    const leak = outside(V, leadingColumns(next, rank));
    const gap = point.gap + dot(leak, leak) / 2;
    this.last = { L: detach(leadingColumns(point.L, rank)), V: detach(V) };

    if (rank === width) {
      this.widen(next, restricted.Y);
    } else if (gap <= 0.9 * control.tolerance || (stalled && gap <= 2 * Math.abs(point.gap))) {
      return this.confirm(restricted, leadingColumns(P, rank), leak, gap);
    } else {
      if (!(gap <= SLOW * this.gap)) this.spare *= 2;
      this.gap = gap;
      this.resize(next, roundUp(rank + this.spare));
    }
    return undefined;
  }

  private solveRestricted(): Restricted {
    const { problem, control, last } = this;
    const basis = orthonormalBasis(copyOf(this.directions));
    const { rows, columns: width } = basis;
    const H = multiply(allocate(problem.H.rows, width), problem.H, basis);
    const start =
      last &&
      multiply(
        allocate(H.rows, width),
        copyOf(last.L),
        multiplyAtB(allocate(last.V.columns, width), copyOf(last.V), basis),
      );
    const inner: Control = {
      tolerance: Math.max(control.tolerance / 4, INNER_SHARE * this.gap),
      count: () => (control.secondsLeft() > 0 ? undefined : OUT_OF_TIME),
      secondsLeft: control.secondsLeft,
      iterationsLeft: () => Infinity,
    };
    const outcome = solveInWholeSpace({ ...problem, H }, inner, start);
    const point = { ...outcome.point, V: multiply(allocate(rows, width), basis, outcome.point.V) };
    const limit = control.count(() => multiplyOut(point));
    const Y = multiply(
      allocate(H.rows, point.rank),
      H,
      leadingColumns(outcome.point.V, point.rank),
    );
    return { point, Y, limit, stalled: outcome.verdict === STALLED };
  }

  /** Every direction is in use. The further the weakest is from dropping out, the more are missing. */
  private widen(next: Dense, Y: Dense): void {
    const { problem } = this;
    const rank = Y.columns;
    const pull = columnNorm(timesDiagonal(problem, Y), rank - 1);
    const growth = Math.min(4, Math.max(2, Math.sqrt(pull / problem.lambda)));
    this.resize(next, roundUp(growth * rank));
    this.spare *= 2;
    this.gap = this.size;
    // So poor an X would be a worse start than none.
    this.last = undefined;
  }

  private resize(next: Dense, width: number): void {
    const { problem } = this;
    if (width > this.widest) this.directions = { ...this.directions, columns: width };
    else if (width <= next.columns) this.directions = detach(leadingColumns(next, width));
    else {
      const more = sampleRows(problem, problem.H, width - next.columns);
      this.directions = detach(sideBySide(next, more));
    }
  }

  /** A subspace that is one vector short also converges, so the gap counts only if ‖Z‖₂ ≤ λ. */
  private confirm(
    { point, Y }: Restricted,
    P: Dense,
    leak: Dense,
    gap: number,
  ): CertifiedSolution | undefined {
    const { problem, control } = this;
    const V = leadingColumns(point.V, point.rank);
    const complement = new Complement(problem, { Y, V, P, leak });
    // Dividing the rest of T by 1 + δ lowers the bound by at most δ²·size.
    const slack = 1 + Math.sqrt(control.tolerance / 10 / this.size);
    const strongestSpare = columnNorm(timesDiagonal(problem, point.T), point.rank);
    if (complement.isFeasible(slack, strongestSpare)) {
      const T = (): Dense =>
        multiplyABt(complement.dualPoint(slack), leadingColumns(point.T, point.rank), V, ADD);
      return control.deliver(gap <= 0.9 * control.tolerance ? CONVERGED : STALLED, point, T);
    }
    this.spare *= 2;
    this.gap = this.size;
    this.directions = detach(sideBySide(V, complement.missingDirections(this.spare)));
    control.restoreH();
    return undefined;
  }
}
