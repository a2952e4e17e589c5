import { readFileSync } from 'node:fs';
import { CHECK_BOUNDS, MAX_PAGES, OutOfMemoryError } from './address-space.js';

type Address = number;

/** The exports of solvers/kernels, where each is documented. Booleans cross as 0 and 1. */
interface Kernels {
  workspaceEnd(): Address;
  gemm(
    rows: number,
    columns: number,
    depth: number,
    alpha: number,
    A: Address,
    aDown: number,
    aRight: number,
    B: Address,
    bDown: number,
    bRight: number,
    C: Address,
    stride: number,
    add: number,
  ): void;
  upperGram(
    rows: number,
    n: number,
    alpha: number,
    A: Address,
    stride: number,
    G: Address,
    gStride: number,
    add: number,
  ): void;
  mirror(n: number, G: Address): void;
  largest(n: number, x: Address): number;
  dot(n: number, x: Address, y: Address): number;
  axpby(n: number, a: number, x: Address, b: number, y: Address, out: Address): void;
  hadamard(n: number, x: Address, y: Address, out: Address): void;
  scaleRows(rows: number, columns: number, A: Address, factors: Address, out: Address): void;
  scaleColumns(rows: number, columns: number, A: Address, factors: Address, out: Address): void;
  makeReflector(n: number, x: Address, beta: Address): number;
  reflectLeft(
    rows: number,
    columns: number,
    v: Address,
    tau: number,
    C: Address,
    stride: number,
  ): void;
  reflectRight(
    rows: number,
    columns: number,
    v: Address,
    tau: number,
    C: Address,
    stride: number,
    work: Address,
  ): void;
  diagonaliseBidiagonal(n: number, d: Address, e: Address, U: Address, V: Address): number;
  updateColumn(n: number, S: Address, v: Address, w: Address): void;
  updateAndMultiply(
    n: number,
    S: Address,
    stride: number,
    v: Address,
    w: Address,
    u: Address,
    y: Address,
  ): void;
  deflate(last: number, d: Address, e: Address, negligible: number, queue: Address): number;
  queueLength(columns: number): number;
  openQueue(queue: Address, M: Address, rows: number, columns: number): void;
  flushQueue(queue: Address): void;
  factorTriangle(n: number, S: Address, stride: number): number;
  substitute(
    n: number,
    columns: number,
    R: Address,
    stride: number,
    B: Address,
    bStride: number,
  ): void;
  jacobiSweep(n: number, G: Address, sigma: Address, stack: Address, height: number): number;
  spectralMap(
    rows: number,
    n: number,
    Y: Address,
    stride: number,
    G: Address,
    factors: Address,
    F: Address,
    out: Address,
  ): void;
  ridgeColumn(n: number, d: Address, y: Address, share: number, t: Address, sums: Address): void;
  clipColumn(
    n: number,
    d: Address,
    s: Address,
    toZ: number,
    softness: number,
    t: Address,
    sums: Address,
  ): void;
  stepColumn(
    n: number,
    d: Address,
    y: Address,
    s: Address,
    toX: number,
    toZ: number,
    kept: number,
    length: number,
    softness: number,
  ): void;
  addSquares(n: number, x: Address, sums: Address): void;
  vnsAverageDual(
    rows: number,
    columns: number,
    stride: number,
    inverse: Address,
    H: Address,
    Z: Address,
    work: Address,
    tau: number,
    nextTau: number,
    sums: Address,
  ): void;
  vnsAveragePrimal(
    rows: number,
    columns: number,
    stride: number,
    diagonal: Address,
    H: Address,
    X: Address,
    work: Address,
    tau: number,
    sums: Address,
  ): void;
}

/** Shared only because growing a shared memory leaves existing views of it valid. */
function newMemory(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 32, maximum: MAX_PAGES, shared: true });
  } catch {
    const remedy = process.execArgv.includes(CHECK_BOUNDS)
      ? ''
      : `, or set NODE_OPTIONS=${CHECK_BOUNDS}`;
    throw new OutOfMemoryError(
      `Node cannot reserve addresses for the solvers. Raise "ulimit -v"${remedy}`,
    );
  }
}

export const memory = newMemory();

const compiled = new WebAssembly.Module(readFileSync(new URL('./kernels.wasm', import.meta.url)));
export const kernels = new WebAssembly.Instance(compiled, { env: { memory } })
  .exports as unknown as Kernels;
