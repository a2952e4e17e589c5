// Matrix products in the BLIS manner: operands are packed into panels four wide, and one 4×4
// register tile does all the arithmetic, whatever the strides.
import { at, get, getPair, mulAdd, set, setPair } from './memory';

const BLOCK_ROWS: i32 = 128;
const BLOCK_DEPTH: i32 = 256;
const BLOCK_COLUMNS: i32 = 512;
const EDGE_TILE: usize = 1024;
export const PACKED_A: usize = 4096;
const PACKED_B: usize = PACKED_A + <usize>(8 * BLOCK_ROWS * BLOCK_DEPTH);

/** The first byte that callers may use. */
export function workspaceEnd(): usize {
  return at(PACKED_B, BLOCK_DEPTH * BLOCK_COLUMNS);
}

/** Packs `count` lines, `across` apart, whose `depth` entries are `along` apart. */
function pack(source: usize, count: i32, across: i32, depth: i32, along: i32, out: usize): void {
  for (let line = 0; line < count; line += 4) {
    let from = at(source, line * across);
    const width = min(4, count - line);
    let k = 0;
    if (width == 4 && across == 1) {
      for (; k < depth; k++, out += 32, from = at(from, along)) {
        v128.store(out, v128.load(from));
        v128.store(out, v128.load(from, 16), 16);
      }
    } else if (width == 4 && along == 1) {
      for (; k + 2 <= depth; k += 2, out += 64, from += 16) {
        const a = v128.load(from);
        const b = getPair(from, across);
        const c = getPair(from, 2 * across);
        const d = getPair(from, 3 * across);
        v128.store(out, v128.shuffle<f64>(a, b, 0, 2));
        v128.store(out, v128.shuffle<f64>(c, d, 0, 2), 16);
        v128.store(out, v128.shuffle<f64>(a, b, 1, 3), 32);
        v128.store(out, v128.shuffle<f64>(c, d, 1, 3), 48);
      }
    }
    for (; k < depth; k++, out += 32, from = at(from, along)) {
      for (let i = 0; i < 4; i++) set(out, i, i < width ? get(from, i * across) : 0);
    }
  }
}

function storeColumn(C: usize, alpha: v128, top: v128, bottom: v128, add: bool): void {
  top = f64x2.mul(alpha, top);
  bottom = f64x2.mul(alpha, bottom);
  setPair(C, 0, add ? f64x2.add(top, getPair(C, 0)) : top);
  setPair(C, 2, add ? f64x2.add(bottom, getPair(C, 2)) : bottom);
}

function tile(depth: i32, alpha: f64, a: usize, b: usize, C: usize, stride: i32, add: bool): void {
  const zero = f64x2.splat(0);
  let top0 = zero,
    top1 = zero,
    top2 = zero,
    top3 = zero;
  let bottom0 = zero,
    bottom1 = zero,
    bottom2 = zero,
    bottom3 = zero;
  const end = at(a, 4 * depth);
  do {
    const top = v128.load(a);
    const bottom = v128.load(a, 16);
    let factor = v128.load64_splat(b);
    top0 = mulAdd(top0, top, factor);
    bottom0 = mulAdd(bottom0, bottom, factor);
    factor = v128.load64_splat(b, 8);
    top1 = mulAdd(top1, top, factor);
    bottom1 = mulAdd(bottom1, bottom, factor);
    factor = v128.load64_splat(b, 16);
    top2 = mulAdd(top2, top, factor);
    bottom2 = mulAdd(bottom2, bottom, factor);
    factor = v128.load64_splat(b, 24);
    top3 = mulAdd(top3, top, factor);
    bottom3 = mulAdd(bottom3, bottom, factor);
    a += 32;
    b += 32;
  } while (a < end);
  const scale = f64x2.splat(alpha);
  storeColumn(C, scale, top0, bottom0, add);
  storeColumn(at(C, stride), scale, top1, bottom1, add);
  storeColumn(at(C, 2 * stride), scale, top2, bottom2, add);
  storeColumn(at(C, 3 * stride), scale, top3, bottom3, add);
}

/** Multiplies packed operands. With `upper`, tiles below the diagonal are left out. */
function multiplyPacked(
  rows: i32,
  columns: i32,
  depth: i32,
  alpha: f64,
  a: usize,
  b: usize,
  C: usize,
  stride: i32,
  add: bool,
  upper: bool,
): void {
  for (let j = 0; j < columns; j += 4) {
    const width = min(4, columns - j);
    const last = upper ? min(rows, j + width) : rows;
    for (let i = 0; i < last; i += 4) {
      const height = min(4, rows - i);
      const target = at(C, i + j * stride);
      if (width == 4 && height == 4) {
        tile(depth, alpha, at(a, i * depth), at(b, j * depth), target, stride, add);
        continue;
      }
      tile(depth, alpha, at(a, i * depth), at(b, j * depth), EDGE_TILE, 4, false);
      for (let column = 0; column < width; column++) {
        for (let row = 0; row < height; row++) {
          const index = row + column * stride;
          set(target, index, get(EDGE_TILE, row + 4 * column) + (add ? get(target, index) : 0));
        }
      }
    }
  }
}

/** C = alpha·A·B, or C += alpha·A·B. `down` and `right` are an operand's steps between entries. */
export function gemm(
  rows: i32,
  columns: i32,
  depth: i32,
  alpha: f64,
  A: usize,
  aDown: i32,
  aRight: i32,
  B: usize,
  bDown: i32,
  bRight: i32,
  C: usize,
  stride: i32,
  add: bool,
): void {
  for (let j = 0; j < columns; j += BLOCK_COLUMNS) {
    const width = min(BLOCK_COLUMNS, columns - j);
    for (let k = 0; k < depth; k += BLOCK_DEPTH) {
      const length = min(BLOCK_DEPTH, depth - k);
      pack(at(B, k * bDown + j * bRight), width, bRight, length, bDown, PACKED_B);
      for (let i = 0; i < rows; i += BLOCK_ROWS) {
        const height = min(BLOCK_ROWS, rows - i);
        pack(at(A, i * aDown + k * aRight), height, aDown, length, aRight, PACKED_A);
        multiplyPacked(
          height,
          width,
          length,
          alpha,
          PACKED_A,
          PACKED_B,
          at(C, i + j * stride),
          stride,
          add || k > 0,
          false,
        );
      }
    }
  }
}

/** The upper triangle of G = alpha·AᵀA, or G += alpha·AᵀA. Entries just below it are spoilt. */
export function upperGram(
  rows: i32,
  n: i32,
  alpha: f64,
  A: usize,
  stride: i32,
  G: usize,
  gStride: i32,
  add: bool,
): void {
  for (let j = 0; j < n; j += BLOCK_COLUMNS) {
    const width = min(BLOCK_COLUMNS, n - j);
    const right = at(A, j * stride);
    const above = at(G, j * gStride);
    if (j > 0) gemm(j, width, rows, alpha, A, stride, 1, right, 1, stride, above, gStride, add);
    for (let k = 0; k < rows; k += BLOCK_DEPTH) {
      const length = min(BLOCK_DEPTH, rows - k);
      pack(at(right, k), width, stride, length, 1, PACKED_B);
      // A block of rows at a time, as in gemm, so that it stays in the cache.
      for (let i = 0; i < width; i += BLOCK_ROWS) {
        const panel = at(PACKED_B, i * length);
        const corner = at(above, j + i + i * gStride);
        const height = min(BLOCK_ROWS, width - i);
        multiplyPacked(
          height,
          width - i,
          length,
          alpha,
          panel,
          panel,
          corner,
          gStride,
          add || k > 0,
          true,
        );
      }
    }
  }
}

/** Copies the upper triangle of G to the lower. */
export function mirror(n: i32, G: usize): void {
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < j; i++) set(G, j + i * n, get(G, i + j * n));
  }
}
