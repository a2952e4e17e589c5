// The implicitly shifted QR iteration of Golub and Kahan on an upper bidiagonal matrix (d, e).
import { at, get, getPair, mulAdd, set, setPair } from './memory';

/** Columns (i, j) ← (c·i + s·j, c·j − s·i). With no rows it does nothing. */
function rotate(M: usize, rows: i32, i: i32, j: i32, c: f64, s: f64): void {
  const x = at(M, i * rows);
  const y = at(M, j * rows);
  const cc = f64x2.splat(c);
  const ss = f64x2.splat(s);
  let k = 0;
  for (; k + 2 <= rows; k += 2) {
    const a = getPair(x, k);
    const b = getPair(y, k);
    setPair(x, k, mulAdd(f64x2.mul(cc, a), ss, b));
    setPair(y, k, f64x2.sub(f64x2.mul(cc, b), f64x2.mul(ss, a)));
  }
  if (k < rows) {
    const a = get(x, k);
    const b = get(y, k);
    set(x, k, c * a + s * b);
    set(y, k, c * b - s * a);
  }
}

let cosine: f64 = 1;
let sine: f64 = 0;

/** Sets `cosine` and `sine` to the rotation that takes (a, b) to (r, 0), and returns r. */
function givens(a: f64, b: f64): f64 {
  const r = sqrt(a * a + b * b);
  const underflows = r < 1e-140;
  cosine = underflows ? 1 : a / r;
  sine = underflows ? 0 : b / r;
  return underflows ? a : r;
}

/** With d[zero] = 0, chases e[zero] out along its row. */
function clearRow(zero: i32, last: i32, d: usize, e: usize, U: usize, uRows: i32): void {
  let bulge = get(e, zero);
  set(e, zero, 0);
  for (let j = zero + 1; j <= last; j++) {
    set(d, j, givens(get(d, j), bulge));
    rotate(U, uRows, j, zero, cosine, sine);
    if (j == last) break;
    bulge = -sine * get(e, j);
    set(e, j, cosine * get(e, j));
  }
}

/** With d[last] = 0, chases e[last − 1] out along its column. */
function clearColumn(first: i32, last: i32, d: usize, e: usize, V: usize, vRows: i32): void {
  let bulge = get(e, last - 1);
  set(e, last - 1, 0);
  for (let j = last - 1; j >= first; j--) {
    set(d, j, givens(get(d, j), bulge));
    rotate(V, vRows, j, last, cosine, sine);
    if (j == first) break;
    bulge = -sine * get(e, j - 1);
    set(e, j - 1, cosine * get(e, j - 1));
  }
}

/** The smaller singular value of [f g; 0 h], free of cancellation. */
function smallerSingularValue(f: f64, g: f64, h: f64): f64 {
  const sum = abs(f) + abs(h);
  const difference = abs(f) - abs(h);
  return (2 * abs(f * h)) / (sqrt(sum * sum + g * g) + sqrt(difference * difference + g * g));
}

function qrStep(
  first: i32,
  last: i32,
  d: usize,
  e: usize,
  U: usize,
  uRows: i32,
  V: usize,
  vRows: i32,
): void {
  const shift = smallerSingularValue(get(d, last - 1), get(e, last - 1), get(d, last));
  const head = get(d, first);
  let f = (abs(head) - shift) * (copysign(1.0, head) + shift / head);
  let g = get(e, first);
  for (let j = first; j < last; j++) {
    const r = givens(f, g);
    if (j > first) set(e, j - 1, r);
    f = cosine * get(d, j) + sine * get(e, j);
    const above = cosine * get(e, j) - sine * get(d, j);
    g = sine * get(d, j + 1);
    const next = cosine * get(d, j + 1);
    rotate(V, vRows, j, j + 1, cosine, sine);

    set(d, j, givens(f, g));
    f = cosine * above + sine * next;
    set(d, j + 1, cosine * next - sine * above);
    if (j + 1 < last) {
      g = sine * get(e, j + 1);
      set(e, j + 1, cosine * get(e, j + 1));
    }
    rotate(U, uRows, j, j + 1, cosine, sine);
  }
  set(e, last - 1, f);
}

/** In a cluster no shift can push e below the rounding of its neighbours, so the test allows for that. */
function splitsAt(i: i32, d: usize, e: usize, negligible: f64): bool {
  return abs(get(e, i)) <= negligible + 2 * f64.EPSILON * (abs(get(d, i)) + abs(get(d, i + 1)));
}

/** Leaves signed, unsorted singular values in d. Returns false if it does not converge. */
export function diagonaliseBidiagonal(
  n: i32,
  d: usize,
  e: usize,
  U: usize,
  uRows: i32,
  V: usize,
  vRows: i32,
): bool {
  let norm: f64 = 0;
  for (let i = 0; i < n; i++) norm = max(norm, abs(get(d, i)) + (i + 1 < n ? abs(get(e, i)) : 0));
  const negligible = 0.25 * f64.EPSILON * norm;

  let last = n - 1;
  for (let budget = 40 * n; last > 0; budget--) {
    if (budget == 0) return false;
    let first = last;
    while (first > 0 && !splitsAt(first - 1, d, e, negligible)) first--;
    if (first > 0) set(e, first - 1, 0);
    if (first == last) {
      last--;
      continue;
    }
    let zero = last;
    while (zero >= first && abs(get(d, zero)) > negligible) zero--;
    if (zero < first) {
      qrStep(first, last, d, e, U, uRows, V, vRows);
      continue;
    }
    set(d, zero, 0);
    if (zero == last) clearColumn(first, last, d, e, V, vRows);
    else clearRow(zero, last, d, e, U, uRows);
  }
  return true;
}
