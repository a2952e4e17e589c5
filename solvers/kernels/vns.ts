// The element-wise work of one VNS iteration, fused into two passes. `rows` is even; H, Z and X
// have the column stride `stride`, and `work` has none to spare.
import { at, getPair, mulAdd, set, setPair, total } from './memory';

/**
 * `work` holds the prox point. Moves Z towards it by `tau`, and leaves in `work` the maximiser of
 * (59), without its ball, at the search point that lies a further `nextTau` towards it.
 * `sums` gets ‖Λ⁻¹Z‖², Λ⁻¹Z•H, and the squared norms of the maximisers at Z and at the search point.
 */
export function vnsAverageDual(
  rows: i32,
  columns: i32,
  stride: i32,
  inverse: usize,
  H: usize,
  Z: usize,
  work: usize,
  tau: f64,
  nextTau: f64,
  sums: usize,
): void {
  const step = f64x2.splat(tau);
  const nextStep = f64x2.splat(nextTau);
  let square = f64x2.splat(0),
    product = square,
    atAverage = square,
    atSearch = square;
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i += 2) {
      const scale = getPair(inverse, i);
      const h = getPair(H, i);
      const prox = getPair(work, i);
      const old = getPair(Z, i);
      const z = mulAdd(old, step, f64x2.sub(prox, old));
      setPair(Z, i, z);
      const t = f64x2.mul(scale, z);
      square = mulAdd(square, t, t);
      product = mulAdd(product, t, h);
      let x = f64x2.mul(scale, f64x2.sub(h, t));
      atAverage = mulAdd(atAverage, x, x);
      const search = mulAdd(z, nextStep, f64x2.sub(prox, z));
      x = f64x2.mul(scale, f64x2.sub(h, f64x2.mul(scale, search)));
      atSearch = mulAdd(atSearch, x, x);
      setPair(work, i, x);
    }
    H = at(H, stride);
    Z = at(Z, stride);
    work = at(work, rows);
  }
  set(sums, 0, total(square));
  set(sums, 1, total(product));
  set(sums, 2, total(atAverage));
  set(sums, 3, total(atSearch));
}

/** Moves X towards `work` by `tau`. With R = ΛX − H, `sums` gets ‖R‖² and R•H. */
export function vnsAveragePrimal(
  rows: i32,
  columns: i32,
  stride: i32,
  diagonal: usize,
  H: usize,
  X: usize,
  work: usize,
  tau: f64,
  sums: usize,
): void {
  const step = f64x2.splat(tau);
  let square = f64x2.splat(0),
    product = square;
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i += 2) {
      const h = getPair(H, i);
      const old = getPair(X, i);
      const x = mulAdd(old, step, f64x2.sub(getPair(work, i), old));
      setPair(X, i, x);
      const residual = f64x2.sub(f64x2.mul(getPair(diagonal, i), x), h);
      square = mulAdd(square, residual, residual);
      product = mulAdd(product, residual, h);
    }
    H = at(H, stride);
    X = at(X, stride);
    work = at(work, rows);
  }
  set(sums, 0, total(square));
  set(sums, 1, total(product));
}
