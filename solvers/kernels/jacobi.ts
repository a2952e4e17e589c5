// Keeps the columns of a slowly changing Y nearly orthogonal, working on G = YᵀY.
//
// A pair of columns is rotated only once first-order perturbation theory stops being exact to
// rounding for it. With θ = Gᵢⱼ/(Gᵢᵢ − Gⱼⱼ), the neglected terms move the pair's singular values by
// about θ²σ²_large/σ_small, and that must stay below BACKWARD_ERROR·σ₁.
import { at, get, getPair, mulAdd, set, setPair } from './memory';

const BACKWARD_ERROR: f64 = 4 * f64.EPSILON;
/** Caps θ² and cos², so that the expansion is valid at all. */
export const SMALL_SQUARE: f64 = 1e-6;
const ORTHOGONAL_SQUARE: f64 = 16 * f64.EPSILON * f64.EPSILON;
/** Past this cos², updating G cancels digits and it has to be recomputed. */
const OBLIQUE_SQUARE: f64 = 0.25;
/** Columns below this share of σ₁² are rounding noise. */
const ZERO_SQUARE: f64 = 1e-40;

/**
 * Rutishauser's form, with τ = tan(θ/2). In the usual form cos θ rounds to 1 for tiny angles, and
 * a million of those would stretch the columns. `rows` is even.
 */
function rotate(rows: i32, x: usize, y: usize, s: f64, tau: f64): void {
  const sine = f64x2.splat(s);
  const half = f64x2.splat(tau);
  for (let k = 0; k < rows; k += 2) {
    const a = getPair(x, k);
    const b = getPair(y, k);
    setPair(x, k, f64x2.sub(a, f64x2.mul(sine, mulAdd(b, half, a))));
    setPair(y, k, mulAdd(b, sine, f64x2.sub(a, f64x2.mul(half, b))));
  }
}

/** G ← JᵀGJ, where J has tangent t and zeroes Gᵢⱼ. */
function rotateGram(n: i32, G: usize, i: i32, j: i32, t: f64, s: f64, tau: f64): void {
  const x = at(G, i * n);
  const y = at(G, j * n);
  const shift = t * get(y, i);
  const gii = max(get(x, i) - shift, 0);
  const gjj = max(get(y, j) + shift, 0);
  rotate(n & ~1, x, y, s, tau);
  if (n & 1) {
    const a = get(x, n - 1);
    const b = get(y, n - 1);
    set(x, n - 1, a - s * (b + tau * a));
    set(y, n - 1, b + s * (a - tau * b));
  }
  set(x, i, gii);
  set(y, j, gjj);
  set(x, j, 0);
  set(y, i, 0);
  for (let k = 0, row = G; k < n; k++, row = at(row, n)) {
    set(row, i, get(x, k));
    set(row, j, get(y, k));
  }
}

/**
 * One sweep. Rotates G and the columns of `stack` (Y and whatever shares its basis, `height` rows),
 * and keeps √Gᵢᵢ in `sigma`. Returns 0 if nothing moved, 1 if something did, 2 if G is stale.
 */
export function jacobiSweep(n: i32, G: usize, sigma: usize, stack: usize, height: i32): i32 {
  let largest: f64 = 0;
  for (let i = 0; i < n; i++) {
    set(sigma, i, sqrt(get(G, i * (n + 1))));
    if (get(sigma, i) > largest) largest = get(sigma, i);
  }
  const allowed = BACKWARD_ERROR * largest;
  const zero = ZERO_SQUARE * largest * largest;

  let outcome = 0;
  for (let j = 1; j < n; j++) {
    const column = at(G, j * n);
    for (let i = 0; i < j; i++) {
      const g = get(column, i);
      const square = g * g;
      const ordered = get(sigma, i) >= get(sigma, j);
      const large = get(sigma, ordered ? i : j);
      const small = get(sigma, ordered ? j : i);
      const high = large * large;
      const low = small * small;
      const gapSquare = (high - low) * (high - low);
      const product = high * low;
      if (
        square * high <= allowed * small * gapSquare &&
        square <= SMALL_SQUARE * gapSquare &&
        square <= SMALL_SQUARE * product
      ) {
        continue;
      }
      if (square <= ORTHOGONAL_SQUARE * product || low <= zero) continue;

      const difference = get(column, j) - get(G, i * (n + 1));
      const t =
        (2 * g) / (difference + copysign(sqrt(difference * difference + 4 * square), difference));
      const secant = sqrt(1 + t * t);
      const s = t / secant;
      const tau = t / (1 + secant);
      rotateGram(n, G, i, j, t, s, tau);
      rotate(height, at(stack, i * height), at(stack, j * height), s, tau);
      set(sigma, i, sqrt(get(G, i * (n + 1))));
      set(sigma, j, sqrt(get(column, j)));
      outcome = max(outcome, square > OBLIQUE_SQUARE * product ? 2 : 1);
    }
  }
  return outcome;
}
