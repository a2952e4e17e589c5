// Matrices in the kernels' memory. They are allocated like a stack and freed by `scoped`.
import { lapackFor, unfilledArray } from '../native/active.js';
import { MAX_PAGES, OutOfMemoryError, PAGE_BYTES } from './address-space.js';
import { kernels, memory } from './kernels.js';
import type { Matrix } from './matrix.js';

/** A rectangle of a matrix in the kernels' memory. */
export interface Block {
  readonly address: number;
  readonly rows: number;
  readonly columns: number;
  readonly stride: number;
}

/** A whole matrix: contiguous, and readable from JavaScript. */
export interface Dense extends Block, Matrix {}

const ALIGNMENT = 64;
/** Room for a matrix's end to lie in a whole huge page. Memory costs nothing until it is touched. */
const SPARE_BYTES = 2 ** 22;
let top = kernels.workspaceEnd();
let buffer = memory.buffer;

/** Runs `work`, then frees every matrix it allocated. None of them may be returned. */
export function scoped<Result>(work: () => Result): Result {
  const mark = top;
  try {
    return work();
  } finally {
    top = mark;
  }
}

function growPast(end: number): void {
  if (end >= MAX_PAGES * PAGE_BYTES) {
    throw new OutOfMemoryError('the built-in solvers can address at most 4 GB');
  }
  const pages = Math.min(MAX_PAGES, Math.ceil((end + SPARE_BYTES) / PAGE_BYTES));
  try {
    memory.grow(pages - buffer.byteLength / PAGE_BYTES);
  } catch {
    const size = Math.ceil(end / 2 ** 20);
    throw new OutOfMemoryError(
      `the system refuses the solvers ${size} MB; "ulimit -v" must be three times that`,
    );
  }
  buffer = memory.buffer;
  lapackFor(Infinity)?.adviseHugePages(new Float64Array(buffer));
}

/** Like `allocate`, but with whatever entries the memory held: for a matrix that is about to be written. */
export function reserve(rows: number, columns = 1): Dense {
  const address = top;
  const end = address + Math.ceil((8 * rows * columns) / ALIGNMENT) * ALIGNMENT;
  if (end > buffer.byteLength) growPast(end);
  top = end;
  const data = new Float64Array(buffer, address, rows * columns);
  return { address, rows, columns, stride: rows, data };
}

/** A zero matrix that lives until the enclosing `scoped` ends. */
export function allocate(rows: number, columns = 1): Dense {
  const matrix = reserve(rows, columns);
  matrix.data.fill(0);
  return matrix;
}

/** V8 copies to and from shared memory a word at a time, several times more slowly than the BLAS. */
export function copyEntries(target: Float64Array, source: Float64Array): void {
  const lapack = source.length <= target.length && lapackFor(source.length);
  if (lapack) lapack.dcopy(source.length, source, 1, target, 1);
  else target.set(source);
}

export function copyOf({ rows, columns, data }: Matrix): Dense {
  const copy = reserve(rows, columns);
  copyEntries(copy.data, data);
  copy.data.fill(0, data.length);
  return copy;
}

export function vectorOf(data: Float64Array): Dense {
  return copyOf({ rows: data.length, columns: 1, data });
}

export function identity(rows: number, columns = rows): Dense {
  const I = allocate(rows, columns);
  for (let i = 0; i < Math.min(rows, columns); i++) I.data[i * (rows + 1)] = 1;
  return I;
}

/** A copy in ordinary memory, which outlives the scope. */
export function detach({ rows, columns, data }: Matrix): Matrix {
  const copy = unfilledArray(data.length);
  copyEntries(copy, data);
  return { rows, columns, data: copy };
}

export function addressOf({ address, stride }: Block, row: number, column: number): number {
  return address + 8 * (row + column * stride);
}

/** The memory from the block's first entry to its last. */
export function viewOf({ address, rows, columns, stride }: Block): Float64Array {
  return new Float64Array(buffer, address, rows + (columns - 1) * stride);
}

export function block(
  of: Block,
  row: number,
  column: number,
  rows: number,
  columns: number,
): Block {
  return { address: addressOf(of, row, column), rows, columns, stride: of.stride };
}

export function leadingColumns(of: Dense, columns: number): Dense {
  const { address, rows, stride, data } = of;
  return { address, rows, columns, stride, data: data.subarray(0, rows * columns) };
}

export function sideBySide(left: Matrix, right: Matrix): Dense {
  const both = reserve(left.rows, left.columns + right.columns);
  both.data.set(left.data);
  both.data.set(right.data, left.data.length);
  return both;
}
