// A warm-started SVD for a matrix that changes little between calls.
//
// The tracked matrix and its companions are stored in a basis V that follows its right singular
// vectors. An iteration that commutes with rotations from the right can work in that basis as it
// is, and then a spectral function costs one Gram matrix, one product and a few plane rotations.
import { combine, gram, multiply, multiplyABt } from './blas.js';
import { addressOf, allocate, block, type Block, type Dense } from './dense.js';
import { kernels } from './kernels.js';

const MAX_SWEEPS = 100;
const ALIGNED = 0;
const GRAM_IS_STALE = 2;

export class RotatingFrame {
  /** Rows of each layer: rounded up to an even number for the kernels, with zeros in the extra row. */
  readonly rows: number;
  /** The matrix whose singular values are tracked. Starts at zero. */
  readonly tracked: Block;
  readonly companions: Block[];
  /** The singular values of `tracked` at the last `align`, in no order. */
  readonly sigma: Dense;
  private readonly stack: Dense;
  private readonly V: Block;
  private readonly G: Dense;
  private readonly square: Dense;
  private readonly correction: Dense;

  /** Needs rows ≥ columns, and entries and factors within the range of single precision. */
  constructor(rows: number, columns: number, companionCount: number) {
    this.rows = rows + (rows % 2);
    const layerRows = this.rows * (1 + companionCount);
    this.stack = allocate(layerRows + columns + (columns % 2), columns);
    const layer = (index: number): Block =>
      block(this.stack, index * this.rows, 0, this.rows, columns);
    this.tracked = layer(0);
    this.companions = Array.from({ length: companionCount }, (_, index) => layer(index + 1));
    this.V = block(this.stack, layerRows, 0, columns, columns);
    for (let j = 0; j < columns; j++) this.stack.data[layerRows + j + j * this.stack.rows] = 1;
    this.sigma = allocate(columns);
    this.G = allocate(columns, columns);
    this.square = allocate(columns, columns);
    this.correction = allocate(columns, columns + 3);
  }

  /** Turns the basis until it is the right singular basis of `tracked`, up to first-order terms. */
  align(): void {
    const { G, sigma, stack } = this;
    let outcome = GRAM_IS_STALE;
    for (let sweep = 0; outcome !== ALIGNED; sweep++) {
      if (sweep === MAX_SWEEPS) throw new RangeError('the Jacobi SVD did not converge');
      if (outcome === GRAM_IS_STALE) gram(G, this.tracked);
      outcome = kernels.jacobiSweep(G.rows, G.address, sigma.address, stack.address, stack.rows);
    }
  }

  /** out = `tracked` with each singular value times its factor. Needs `align` first. */
  rescaleSpectrum(out: Dense, factors: Dense): void {
    const { rows, columns, address, stride } = this.tracked;
    kernels.spectralMap(
      rows,
      columns,
      address,
      stride,
      this.G.address,
      factors.address,
      this.correction.address,
      out.address,
    );
  }

  /** Writes a matrix given in the original basis into a layer. */
  store(layer: Block, source: Dense): void {
    multiply({ ...layer, rows: source.rows }, source, this.V);
  }

  /** Reads a layer back in the original basis. */
  load(out: Dense, layer: Block): Dense {
    return multiplyABt(out, layer, this.V);
  }

  /** One layer's entry, in the rotated basis. */
  entry(layer: Block, row: number, column: number): number {
    return this.stack.data[(addressOf(layer, row, column) - this.stack.address) / 8]!;
  }

  /** Removes rounding drift from V by a Newton–Schulz step, V ← V(3I − VᵀV)/2. Undoes `align`. */
  reorthogonalise(): void {
    const { G, V, square } = this;
    combine(G, -0.5, gram(G, V), 0, G);
    for (let j = 0; j < G.rows; j++) G.data[j * (G.rows + 1)]! += 1.5;
    multiply(square, V, G);
    for (let j = 0; j < V.columns; j++) {
      const from = addressOf(square, 0, j);
      kernels.axpby(V.rows, 1, from, 0, from, addressOf(V, 0, j));
    }
  }
}
