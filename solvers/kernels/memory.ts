/** Address of double number `index` after `base`. */
export function at(base: usize, index: i32): usize {
  return base + ((<usize>index) << 3);
}

export function get(base: usize, index: i32): f64 {
  return load<f64>(at(base, index));
}

export function set(base: usize, index: i32, value: f64): void {
  store<f64>(at(base, index), value);
}

export function getPair(base: usize, index: i32): v128 {
  return v128.load(at(base, index));
}

export function setPair(base: usize, index: i32, value: v128): void {
  v128.store(at(base, index), value);
}

/** sum + a·b, rounded twice. */
export function mulAdd(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}
