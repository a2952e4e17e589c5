// Reflectors I − τvvᵀ. Four columns are handled at a time, so that v is loaded once for all.
import { at, get, getPair, mulAdd, set, setPair, total } from './memory';
import { axpby, dot } from './vector';

/** Callers scale their matrices to about 1, so a tail this small is far below rounding. */
const NEGLIGIBLE_SQUARE: f64 = 1e-280;

/** Overwrites x with v (v₀ = 1), stores the β of x ↦ βe₁ at `beta`, and returns τ. */
export function makeReflector(n: i32, x: usize, beta: usize): f64 {
  const head = get(x, 0);
  const tail = at(x, 1);
  const tailSquare = dot(n - 1, tail, tail);
  set(x, 0, 1);
  if (tailSquare < NEGLIGIBLE_SQUARE) {
    set(beta, 0, head);
    return 0;
  }
  const image = -copysign(sqrt(head * head + tailSquare), head);
  axpby(n - 1, 1 / (head - image), tail, 0, tail, tail);
  set(beta, 0, image);
  return (image - head) / image;
}

/** Adds w₀x, …, w₃x to four neighbouring columns. */
function addToFour(
  rows: i32,
  x: usize,
  w0: f64,
  w1: f64,
  w2: f64,
  w3: f64,
  c0: usize,
  stride: i32,
): void {
  const c1 = at(c0, stride),
    c2 = at(c1, stride),
    c3 = at(c2, stride);
  const p0 = f64x2.splat(w0),
    p1 = f64x2.splat(w1),
    p2 = f64x2.splat(w2),
    p3 = f64x2.splat(w3);
  let i = 0;
  for (; i + 2 <= rows; i += 2) {
    const pair = getPair(x, i);
    setPair(c0, i, mulAdd(getPair(c0, i), pair, p0));
    setPair(c1, i, mulAdd(getPair(c1, i), pair, p1));
    setPair(c2, i, mulAdd(getPair(c2, i), pair, p2));
    setPair(c3, i, mulAdd(getPair(c3, i), pair, p3));
  }
  if (i < rows) {
    const last = get(x, i);
    set(c0, i, get(c0, i) + last * w0);
    set(c1, i, get(c1, i) + last * w1);
    set(c2, i, get(c2, i) + last * w2);
    set(c3, i, get(c3, i) + last * w3);
  }
}

/** C ← (I − τvvᵀ)C. */
export function reflectLeft(
  rows: i32,
  columns: i32,
  v: usize,
  tau: f64,
  C: usize,
  stride: i32,
): void {
  if (tau == 0) return;
  let j = 0;
  for (; j + 4 <= columns; j += 4) {
    const c0 = at(C, j * stride),
      c1 = at(c0, stride),
      c2 = at(c1, stride),
      c3 = at(c2, stride);
    let s0 = f64x2.splat(0),
      s1 = s0,
      s2 = s0,
      s3 = s0;
    let i = 0;
    for (; i + 2 <= rows; i += 2) {
      const pair = getPair(v, i);
      s0 = mulAdd(s0, pair, getPair(c0, i));
      s1 = mulAdd(s1, pair, getPair(c1, i));
      s2 = mulAdd(s2, pair, getPair(c2, i));
      s3 = mulAdd(s3, pair, getPair(c3, i));
    }
    const last = rows - 1;
    const odd = i < rows ? get(v, last) : 0;
    addToFour(
      rows,
      v,
      -tau * (total(s0) + odd * get(c0, last)),
      -tau * (total(s1) + odd * get(c1, last)),
      -tau * (total(s2) + odd * get(c2, last)),
      -tau * (total(s3) + odd * get(c3, last)),
      c0,
      stride,
    );
  }
  for (; j < columns; j++) {
    const column = at(C, j * stride);
    axpby(rows, -tau * dot(rows, v, column), v, 1, column, column);
  }
}

/** w = Cv. */
function combineColumns(rows: i32, columns: i32, C: usize, stride: i32, v: usize, w: usize): void {
  for (let i = 0; i < rows; i++) set(w, i, 0);
  let j = 0;
  for (; j + 4 <= columns; j += 4) {
    const c0 = at(C, j * stride),
      c1 = at(c0, stride),
      c2 = at(c1, stride),
      c3 = at(c2, stride);
    const v0 = f64x2.splat(get(v, j)),
      v1 = f64x2.splat(get(v, j + 1)),
      v2 = f64x2.splat(get(v, j + 2)),
      v3 = f64x2.splat(get(v, j + 3));
    let i = 0;
    for (; i + 2 <= rows; i += 2) {
      const half = mulAdd(mulAdd(getPair(w, i), v0, getPair(c0, i)), v1, getPair(c1, i));
      setPair(w, i, mulAdd(mulAdd(half, v2, getPair(c2, i)), v3, getPair(c3, i)));
    }
    if (i < rows) {
      for (let k = j; k < j + 4; k++) set(w, i, get(w, i) + get(v, k) * get(C, i + k * stride));
    }
  }
  for (; j < columns; j++) axpby(rows, get(v, j), at(C, j * stride), 1, w, w);
}

/** C ← C(I − τvvᵀ), with `w` as a work vector of `rows` entries. */
export function reflectRight(
  rows: i32,
  columns: i32,
  v: usize,
  tau: f64,
  C: usize,
  stride: i32,
  w: usize,
): void {
  if (tau == 0) return;
  combineColumns(rows, columns, C, stride, v, w);
  let j = 0;
  for (; j + 4 <= columns; j += 4) {
    addToFour(
      rows,
      w,
      -tau * get(v, j),
      -tau * get(v, j + 1),
      -tau * get(v, j + 2),
      -tau * get(v, j + 3),
      at(C, j * stride),
      stride,
    );
  }
  for (; j < columns; j++) {
    const column = at(C, j * stride);
    axpby(rows, -tau * get(v, j), w, 1, column, column);
  }
}
