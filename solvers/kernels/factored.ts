// The passes of `factored` over one column. d is the diagonal of Λ. The formulas are explained in
// solvers/factored, where they are called. Sums go to consecutive doubles at `sums`.
import { at, getPair, mulAdd, set, setPair, total } from './memory';

/** Entries i and i + 1 of n, with zero in place of one past the end. */
function getUpTo(n: i32, base: usize, i: i32): v128 {
  return i + 1 < n ? getPair(base, i) : v128.load64_zero(at(base, i));
}

function setUpTo(n: i32, base: usize, i: i32, pair: v128): void {
  if (i + 1 < n) setPair(base, i, pair);
  else set(base, i, f64x2.extract_lane(pair, 0));
}

/** 1 + d²·softness. */
function damping(curvature: v128, softness: f64): v128 {
  return mulAdd(f64x2.splat(1), curvature, f64x2.splat(softness));
}

/** t = y/(1 + d²·share). The sums are ‖y‖², ‖t‖² and ‖Λt‖². */
export function ridgeColumn(n: i32, d: usize, y: usize, share: f64, t: usize, sums: usize): void {
  let ySquare = f64x2.splat(0);
  let tSquare = ySquare;
  let zSquare = ySquare;
  for (let i = 0; i < n; i += 2) {
    const di = getUpTo(n, d, i);
    const yi = getUpTo(n, y, i);
    const curvature = f64x2.mul(di, di);
    const ti = f64x2.div(yi, damping(curvature, share));
    setUpTo(n, t, i, ti);
    ySquare = mulAdd(ySquare, yi, yi);
    tSquare = mulAdd(tSquare, ti, ti);
    zSquare = mulAdd(zSquare, f64x2.mul(ti, ti), curvature);
  }
  set(sums, 0, total(ySquare));
  set(sums, 1, total(tSquare));
  set(sums, 2, total(zSquare));
}

/** With z = toZ·s, t = z/d. The sums are Σz² and Σz²/(1 + d²·softness). */
export function clipColumn(
  n: i32,
  d: usize,
  s: usize,
  toZ: f64,
  softness: f64,
  t: usize,
  sums: usize,
): void {
  let square = f64x2.splat(0);
  let mass = square;
  for (let i = 0; i < n; i += 2) {
    const di = getUpTo(n, d, i);
    const z = f64x2.mul(f64x2.splat(toZ), getUpTo(n, s, i));
    setUpTo(n, t, i, f64x2.div(z, di));
    const part = f64x2.mul(z, z);
    square = f64x2.add(square, part);
    mass = f64x2.add(mass, f64x2.div(part, damping(f64x2.mul(di, di), softness)));
  }
  set(sums, 0, total(square));
  set(sums, 1, total(mass));
}

/** s ← kept·s + length·(d·y − (d²·toX + toZ)·s)/(1 + d²·softness). */
export function stepColumn(
  n: i32,
  d: usize,
  y: usize,
  s: usize,
  toX: f64,
  toZ: f64,
  kept: f64,
  length: f64,
  softness: f64,
): void {
  for (let i = 0; i < n; i += 2) {
    const di = getUpTo(n, d, i);
    const si = getUpTo(n, s, i);
    const curvature = f64x2.mul(di, di);
    const slope = mulAdd(f64x2.splat(toZ), curvature, f64x2.splat(toX));
    const residual = f64x2.sub(f64x2.mul(di, getUpTo(n, y, i)), f64x2.mul(slope, si));
    const step = f64x2.div(f64x2.mul(f64x2.splat(length), residual), damping(curvature, softness));
    setUpTo(n, s, i, mulAdd(step, f64x2.splat(kept), si));
  }
}

/** sums += x ∘ x. */
export function addSquares(n: i32, x: usize, sums: usize): void {
  for (let i = 0; i < n; i += 2) {
    const xi = getUpTo(n, x, i);
    setUpTo(n, sums, i, mulAdd(getUpTo(n, sums, i), xi, xi));
  }
}
