// The child's side of a trial: `trial-main.js LIBRARY` writes a verdict to file descriptor 3.
// The library must agree with our kernels in every routine that is used, and multiply more quickly.
import { writeSync } from 'node:fs';
import { messageOf } from '../input-error.js';
import {
  gram,
  multiply,
  multiplyABt,
  multiplyAtB,
  scaleColumns,
  SUBTRACT,
  subtractImage,
} from '../linalg/blas.js';
import { cholesky, solveFromRight, solveTransposed } from '../linalg/cholesky.js';
import { columnSquares } from '../linalg/cross-products.js';
import { allocate, copyOf, type Dense, scoped, vectorOf } from '../linalg/dense.js';
import { symmetricEigen } from '../linalg/eigen.js';
import { maxAbs } from '../linalg/matrix.js';
import { triangularise } from '../linalg/qr.js';
import { svd } from '../linalg/svd.js';
import { type Kernels, lapackFor, WASM, withKernels } from './active.js';
import { openLapack } from './lapack.js';
import type { Verdict } from './trial.js';

/** As a share of a result's largest entry. The matrices are well conditioned. */
const AGREEMENT = 1e-11;
const TIMED_TURNS = 7;

/** Of full rank, with no pattern that could hide a mistake. */
function sample(rows: number, columns: number): Dense {
  const M = allocate(rows, columns);
  for (let at = 0, state = rows; at < M.data.length; at++) {
    state = (state * 48271) % 2147483647;
    M.data[at] = state / 2 ** 30 - 1;
  }
  return M;
}

// Odd sizes reach the edges of a library's tiles, and these are large enough for its blocked code.
const [ROWS, COLUMNS] = [411, 163];
const [A, B, x] = [sample(ROWS, COLUMNS), sample(COLUMNS, COLUMNS), sample(COLUMNS, 1)];
const G = gram(allocate(COLUMNS, COLUMNS), A);

function factorOfG(): Dense {
  const R = copyOf(G);
  if (!cholesky(R)) throw new RangeError('the matrix is positive definite');
  return R;
}

/** Each result is unique, unlike the signs of a decomposition's vectors. */
const OPERATIONS: Record<string, () => Dense> = {
  product: () => multiplyABt(multiply(allocate(ROWS, COLUMNS), A, B), A, B, SUBTRACT),
  'product of a transpose': () => multiplyAtB(allocate(COLUMNS, COLUMNS), A, A),
  'product with a vector'() {
    const [y, z] = [allocate(ROWS), copyOf(x)];
    subtractImage(y, A, x, 'A');
    subtractImage(z, A, y, 'Aᵀ');
    return z;
  },
  'sum of squares': () => vectorOf(columnSquares(sample(100 * ROWS, 3))),
  'Gram matrix': () => gram(allocate(COLUMNS, COLUMNS), A),
  'Cholesky factor': factorOfG,
  'triangular solve'() {
    const [R, solved] = [factorOfG(), sample(COLUMNS, 3 * ROWS)];
    solveTransposed(R, solved);
    solveFromRight(R, {
      ...solved,
      rows: solved.columns,
      columns: COLUMNS,
      stride: solved.columns,
    });
    return solved;
  },
  'QR factorisation'() {
    const R = copyOf(A);
    triangularise(R, COLUMNS - 30);
    return gram(allocate(COLUMNS, COLUMNS), R);
  },
  eigendecomposition() {
    const { values, vectors } = symmetricEigen(copyOf(G));
    return multiplyABt(copyOf(G), scaleColumns(copyOf(vectors), vectors, values), vectors);
  },
  SVD() {
    const { U, sigma, V } = svd(A);
    return multiplyABt(copyOf(A), scaleColumns(U, U, sigma), V);
  },
  // The referee has its reflections done by the library.
  reflection() {
    const reflected = copyOf(A);
    const lapack = lapackFor(Infinity);
    if (!lapack) return multiplyABt(reflected, multiply(allocate(ROWS), A, x), x, SUBTRACT);
    lapack.dlarf('R', ROWS, COLUMNS, x.data, 1, 1, reflected.data, ROWS, allocate(ROWS).data);
    return reflected;
  },
};

function resultOf(operation: () => Dense, kernels: Kernels): Float64Array {
  return withKernels(kernels, () => scoped(() => operation().data.slice()));
}

function agrees(operation: () => Dense, natives: readonly Kernels[]): boolean {
  const expected = resultOf(operation, WASM);
  try {
    return natives.every((kernels) => {
      const error = resultOf(operation, kernels).map((entry, at) => entry - expected[at]!);
      return maxAbs(error) <= AGREEMENT * maxAbs(expected);
    });
  } catch {
    return false;
  }
}

/** The least CPU time of each, taken in turns. Other work on the machine hardly changes their ratio. */
function timesOfProduct(contenders: readonly Kernels[]): number[] {
  const least = contenders.map(() => Infinity);
  const C = allocate(ROWS, COLUMNS);
  for (let turn = 0; turn < TIMED_TURNS; turn++) {
    contenders.forEach((kernels, index) => {
      const before = process.cpuUsage();
      withKernels(kernels, () => multiplyABt(multiply(C, A, B), A, B));
      const { user, system } = process.cpuUsage(before);
      least[index] = Math.min(least[index]!, user + system);
    });
  }
  return least;
}

function judge(path: string): Verdict {
  let name: string;
  try {
    name = openLapack(path, 1).name;
  } catch (error) {
    return { outcome: 'unusable', reason: `it does not load (${messageOf(error).split('\n')[0]})` };
  }
  const alone = { library: { path, name }, threads: 1 };
  // The timing comes first, while the library has no other thread whose waiting would count.
  const [theirs, ours] = timesOfProduct([alone, WASM]) as [number, number];
  for (const [what, operation] of Object.entries(OPERATIONS)) {
    if (!agrees(operation, [alone, { ...alone, threads: 2 }])) {
      return { outcome: 'wrong', reason: `it computes a wrong ${what}` };
    }
  }
  if (theirs < ours) return { outcome: 'good', name };
  const ratio = (theirs / ours).toPrecision(2);
  const hint = name.startsWith('OpenBLAS')
    ? ` (it is ${name}; OPENBLAS_CORETYPE sets the CPU)`
    : '';
  const reason = `it takes ${ratio} times as long as the WebAssembly kernels${hint}`;
  return { outcome: 'slow', name, reason };
}

writeSync(3, JSON.stringify(judge(process.argv[2]!)));
