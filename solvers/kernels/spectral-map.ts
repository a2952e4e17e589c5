// out = Y·V·diag(factors)·Vᵀ, for the eigenvectors V of a Gram matrix G = YᵀY that has been swept.
//
// To first order (Daleckii and Krein) that is Y·diag(factors) + Y·F, with Fᵢⱼ = θᵢⱼ(fⱼ − fᵢ). The
// second term is of the size of θ, so single precision leaves an error of θ·2⁻²⁴: no more than
// rounding, or than the θ² that is neglected anyway. It halves the cost of the product.
import { PACKED_A } from './gemm';
import { SMALL_SQUARE } from './jacobi';
import { at, get, getPair, mulAdd, setPair } from './memory';

function entryOf(F: usize, n: i32, row: i32, column: i32): usize {
  return F + ((<usize>((column & ~3) * n + 4 * row + (column & 3))) << 2);
}

/** Fills F, in panels of four columns. */
function packCorrection(n: i32, G: usize, factors: usize, F: usize): void {
  for (let j = 0; j < n; j++) {
    const column = at(G, j * n);
    const gjj = get(column, j);
    const fj = get(factors, j);
    for (let i = 0; i < j; i++) {
      const g = get(column, i);
      const gap = gjj - get(G, i * (n + 1));
      // A large angle that survived the sweep belongs to a cluster, where any basis will do.
      const entry = <f32>(
        (g * g < 2 * SMALL_SQUARE * gap * gap ? (g / gap) * (fj - get(factors, i)) : 0)
      );
      store<f32>(entryOf(F, n, i, j), entry);
      store<f32>(entryOf(F, n, j, i), entry);
    }
  }
}

function fourSingles(from: usize): v128 {
  return v128.shuffle<f64>(
    f32x4.demote_f64x2_zero(getPair(from, 0)),
    f32x4.demote_f64x2_zero(getPair(from, 2)),
    0,
    2,
  );
}

function mulAddSingles(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** Writes `count` rows, up to four, of y·factor + correction. */
function finish(count: i32, y: usize, factor: v128, correction: v128, out: usize): void {
  if (count > 0) {
    setPair(out, 0, mulAdd(f64x2.promote_low_f32x4(correction), factor, getPair(y, 0)));
  }
  const upper = v128.shuffle<f64>(correction, correction, 1, 1);
  if (count > 2) setPair(out, 2, mulAdd(f64x2.promote_low_f32x4(upper), factor, getPair(y, 2)));
}

function finishColumn(
  count: i32,
  y: usize,
  factor: f64,
  top: v128,
  bottom: v128,
  out: usize,
): void {
  inline.always(finish(count, y, f64x2.splat(factor), top, out));
  inline.always(finish(count - 4, at(y, 4), f64x2.splat(factor), bottom, at(out, 4)));
}

/** Eight rows by four columns, of which `count` and `width` exist. */
function tile(
  n: i32,
  panel: usize,
  count: i32,
  width: i32,
  Y: usize,
  stride: i32,
  factors: usize,
  out: usize,
  rows: i32,
): void {
  const zero = f32x4.splat(0);
  let top0 = zero,
    top1 = zero,
    top2 = zero,
    top3 = zero;
  let bottom0 = zero,
    bottom1 = zero,
    bottom2 = zero,
    bottom3 = zero;
  let strip = PACKED_A;
  const end = at(strip, 4 * n);
  do {
    const top = v128.load(strip);
    const bottom = v128.load(strip, 16);
    let entry = v128.load32_splat(panel);
    top0 = mulAddSingles(top0, top, entry);
    bottom0 = mulAddSingles(bottom0, bottom, entry);
    entry = v128.load32_splat(panel, 4);
    top1 = mulAddSingles(top1, top, entry);
    bottom1 = mulAddSingles(bottom1, bottom, entry);
    entry = v128.load32_splat(panel, 8);
    top2 = mulAddSingles(top2, top, entry);
    bottom2 = mulAddSingles(bottom2, bottom, entry);
    entry = v128.load32_splat(panel, 12);
    top3 = mulAddSingles(top3, top, entry);
    bottom3 = mulAddSingles(bottom3, bottom, entry);
    strip += 32;
    panel += 16;
  } while (strip < end);
  inline.always(finishColumn(count, Y, get(factors, 0), top0, bottom0, out));
  if (width > 1) {
    inline.always(
      finishColumn(count, at(Y, stride), get(factors, 1), top1, bottom1, at(out, rows)),
    );
  }
  if (width > 2) {
    inline.always(
      finishColumn(count, at(Y, 2 * stride), get(factors, 2), top2, bottom2, at(out, 2 * rows)),
    );
  }
  if (width > 3) {
    inline.always(
      finishColumn(count, at(Y, 3 * stride), get(factors, 3), top3, bottom3, at(out, 3 * rows)),
    );
  }
}

/**
 * `rows` is even, and six entries past each column of Y must be readable. F is work space of
 * n·(n + 3) singles that starts as zeros and is used for nothing else.
 */
export function spectralMap(
  rows: i32,
  n: i32,
  Y: usize,
  stride: i32,
  G: usize,
  factors: usize,
  F: usize,
  out: usize,
): void {
  packCorrection(n, G, factors, F);
  for (let i = 0; i < rows; i += 8) {
    for (let k = 0; k < n; k++) {
      setPair(PACKED_A, 4 * k, fourSingles(at(Y, i + k * stride)));
      setPair(PACKED_A, 4 * k + 2, fourSingles(at(Y, i + 4 + k * stride)));
    }
    for (let j = 0; j < n; j += 4) {
      tile(
        n,
        entryOf(F, n, 0, j),
        rows - i,
        n - j,
        at(Y, i + j * stride),
        stride,
        at(factors, j),
        at(out, i + j * rows),
        rows,
      );
    }
  }
}
