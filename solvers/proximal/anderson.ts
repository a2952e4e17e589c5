// Type-II Anderson acceleration of a fixed-point map S ↦ S + residual(S).
import { combine, dot } from '../linalg/blas.js';
import { cholesky } from '../linalg/cholesky.js';
import { allocate, type Dense, reserve, scoped } from '../linalg/dense.js';

const MEMORY = 8;
const REGULARISATION = 1e-10;

export class Anderson {
  /** Ring buffers of the changes in the residual and in the map's value. */
  private readonly residualChanges: Dense[];
  private readonly imageChanges: Dense[];
  private readonly overlaps = new Float64Array(MEMORY * MEMORY);
  private readonly lastResidual: Dense;
  private readonly lastImage: Dense;
  private lastSize = Infinity;
  private seen = 0;

  constructor(rows: number, columns: number) {
    this.residualChanges = Array.from({ length: MEMORY }, () => reserve(rows, columns));
    this.imageChanges = Array.from({ length: MEMORY }, () => reserve(rows, columns));
    this.lastResidual = reserve(rows, columns);
    this.lastImage = reserve(rows, columns);
  }

  /** Forgets the past. Needed whenever the map changes. */
  reset(): void {
    this.seen = 0;
  }

  /** Moves S to the next point. Returns false if S had been a bad extrapolation and was taken back. */
  advance(S: Dense, residual: Dense): boolean {
    // The safeguard: plain steps never lengthen the residual, and extrapolated ones may not either.
    const size = dot(residual, residual);
    if (this.seen > 1 && !(size <= this.lastSize)) {
      S.data.set(this.lastImage.data);
      this.reset();
      return false;
    }
    this.lastSize = size;
    combine(S, 1, S, 1, residual);
    if (this.seen > 0) this.remember(S, residual);
    this.lastImage.data.set(S.data);
    this.lastResidual.data.set(residual.data);
    const count = Math.min(this.seen++, MEMORY);
    this.mixingWeights(count, residual).forEach((weight, i) =>
      combine(S, 1, S, -weight, this.imageChanges[i]!),
    );
    return true;
  }

  private remember(image: Dense, residual: Dense): void {
    const slot = (this.seen - 1) % MEMORY;
    const change = combine(this.residualChanges[slot]!, 1, residual, -1, this.lastResidual);
    combine(this.imageChanges[slot]!, 1, image, -1, this.lastImage);
    for (let i = 0; i < Math.min(this.seen, MEMORY); i++) {
      this.overlaps[i + slot * MEMORY] = this.overlaps[slot + i * MEMORY] = dot(
        change,
        this.residualChanges[i]!,
      );
    }
  }

  /** The least-squares fit of the residual by its past changes; empty if that is singular. */
  private mixingWeights(count: number, residual: Dense): number[] {
    return scoped(() => {
      const normal = allocate(count, count);
      const R = normal.data;
      for (let j = 0; j < count; j++) {
        R.set(this.overlaps.subarray(j * MEMORY, j * MEMORY + count), j * count);
        R[j * (count + 1)]! *= 1 + REGULARISATION;
      }
      if (!cholesky(normal)) return [];
      const weights = this.residualChanges.slice(0, count).map((change) => dot(change, residual));
      for (let j = 0; j < count; j++) {
        for (let i = 0; i < j; i++) weights[j]! -= R[i + j * count]! * weights[i]!;
        weights[j]! /= R[j * (count + 1)]!;
      }
      for (let j = count - 1; j >= 0; j--) {
        weights[j]! /= R[j * (count + 1)]!;
        for (let i = 0; i < j; i++) weights[i]! -= R[i + j * count]! * weights[j]!;
      }
      return weights;
    });
  }
}
