// The dense Schur complement M and its Cholesky factor, M = RᵀR, which takes nearly all the time.
// Only the upper triangle is kept, in panels of columns, and nearly all the arithmetic is `gemm`.
import { multiplyAtB, SUBTRACT, subtractImage, upperGram } from '../linalg/blas.js';
import { solveTransposed } from '../linalg/cholesky.js';
import { addressOf, allocate, block, type Block, type Dense, reserve } from '../linalg/dense.js';
import { kernels } from '../linalg/kernels.js';
import { sumOfSquares } from '../linalg/matrix.js';
import { PADDING, panelWidth } from './estimate.js';
import type { Vector } from './vectors.js';

/** Triangles up to this order are not split further. */
const SMALL = 16;
/** Columns that a solve takes at a time. It divides the panels' width. */
const STRIP = 64;
/** A pivot below this share of its diagonal entry is only rounding error. */
const LOST_PIVOT = 1e-15;

export class SchurComplement {
  /** Each column, from row 0 to the diagonal. They hold anything until `clear` is called. */
  readonly columns: Float64Array[] = [];
  private readonly panels: Dense[] = [];
  private readonly width: number;
  private readonly work: Dense;

  constructor(readonly order: number) {
    this.width = panelWidth(order);
    for (let first = 0; first < order; first += this.width) {
      const end = Math.min(order, first + this.width);
      const panel = reserve(end + PADDING, end - first);
      this.panels.push(panel);
      for (let j = first; j < end; j++) {
        const top = (j - first) * panel.stride;
        this.columns.push(panel.data.subarray(top, top + j + 1));
      }
    }
    this.work = allocate(order);
  }

  clear(): void {
    for (const panel of this.panels) panel.data.fill(0);
  }

  /** Overwrites M with R. Returns false, with the work half done, once `interrupted` says so. */
  factorise(interrupted: () => boolean): boolean {
    const diagonal = Float64Array.from(this.columns, (column, j) => column[j]!);
    for (let j = 0; j < this.order; j += this.width) {
      const width = Math.min(this.width, this.order - j);
      for (let i = 0; i < j; i += this.width) {
        if (interrupted()) return false;
        const tile = this.at(i, this.width, j, width);
        if (i > 0) {
          multiplyAtB(tile, this.at(0, i, i, this.width), this.at(0, i, j, width), SUBTRACT);
        }
        solveTransposed(this.at(i, this.width, i, this.width), tile);
      }
      if (j > 0) upperGram(this.at(j, width, j, width), this.at(0, j, j, width), SUBTRACT);
      this.factoriseTriangle(j, width, diagonal);
    }
    return true;
  }

  /** M⁻¹b. Needs `factorise` first. */
  solve(b: Vector): Vector {
    const { order, columns, work } = this;
    const x = work.data;
    x.set(b);
    // A strip of columns is the triangle on the diagonal, and a tall rectangle above it.
    const strips = Array.from({ length: Math.ceil(order / STRIP) }, (_, k) => {
      const [first, width] = [k * STRIP, Math.min(STRIP, order - k * STRIP)];
      return {
        first,
        triangle: this.at(first, width, first, width),
        above: this.at(0, first, first, width),
        own: block(work, first, 0, width, 1),
        earlier: block(work, 0, 0, first, 1),
      };
    });
    for (const { triangle, above, own, earlier } of strips) {
      subtractImage(own, above, earlier, 'Aᵀ');
      kernels.substitute(own.rows, 1, triangle.address, triangle.stride, own.address, own.stride);
    }
    for (const { first, triangle, above, own, earlier } of strips.reverse()) {
      for (let k = own.rows - 1, j = first + k; k >= 0; k--, j--) {
        x[j]! /= columns[j]![j]!;
        kernels.axpby(k, 1, own.address, -x[j]!, addressOf(triangle, 0, k), own.address);
      }
      subtractImage(earlier, above, own, 'A');
    }
    return x.slice();
  }

  /** The rectangle with its corner at (i, j). It must lie within one panel. */
  private at(i: number, rows: number, j: number, columns: number): Block {
    return block(this.panels[Math.floor(j / this.width)]!, i, j % this.width, rows, columns);
  }

  /** Unlike `cholesky`, this goes on past a lost pivot. `diagonal` is that of M. */
  private factoriseTriangle(first: number, order: number, diagonal: Float64Array): void {
    if (order > SMALL) {
      const half = SMALL * Math.ceil(order / (2 * SMALL));
      const [second, rest] = [first + half, order - half];
      const corner = this.at(first, half, second, rest);
      this.factoriseTriangle(first, half, diagonal);
      solveTransposed(this.at(first, half, first, half), corner);
      upperGram(this.at(second, rest, second, rest), corner, SUBTRACT);
      this.factoriseTriangle(second, rest, diagonal);
      return;
    }
    for (let j = first; j < first + order; j++) {
      const done = j - first;
      solveTransposed(this.at(first, done, first, done), this.at(first, done, j, 1));
      const column = this.columns[j]!;
      const pivot = column[j]! - sumOfSquares(column.subarray(first, j));
      // M becomes singular near a degenerate optimum. An infinite pivot leaves that variable alone.
      column[j] = pivot > LOST_PIVOT * diagonal[j]! ? Math.sqrt(pivot) : Infinity;
    }
  }
}
