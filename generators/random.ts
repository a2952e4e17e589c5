// A seed must give the same instance on every machine for ever. So this folder uses only operations
// that IEEE 754 rounds exactly, in a fixed order: no Math.log, no Math.pow, none of the tuned kernels.
import seedrandom from 'seedrandom';
import { type Matrix, zeros } from '../solvers/linalg/matrix.js';

export type Random = () => number;

export function streamFor(name: string): Random {
  return seedrandom(name);
}

export function portableLog(x: number): number {
  let exponent = 0;
  for (; x > Math.SQRT2; x /= 2) exponent++;
  for (; x < Math.SQRT1_2; x *= 2) exponent--;
  const z = (x - 1) / (x + 1);
  let series = 0;
  for (let k = 23; k > 0; k -= 2) series = 1 / k + z * z * series;
  return exponent * Math.LN2 + 2 * z * series;
}

export function portableExp(x: number): number {
  let halvings = Math.round(x / Math.LN2);
  const rest = x - halvings * Math.LN2;
  let series = 1;
  for (let k = 16; k > 0; k--) series = 1 + (rest / k) * series;
  for (; halvings > 0; halvings--) series *= 2;
  for (; halvings < 0; halvings++) series /= 2;
  return series;
}

/** Marsaglia's polar method. */
export function gaussian(random: Random): Random {
  return () => {
    for (;;) {
      const u = 2 * random() - 1;
      const v = 2 * random() - 1;
      const square = u * u + v * v;
      if (square > 0 && square < 1) return u * Math.sqrt((-2 * portableLog(square)) / square);
    }
  };
}

/** Filled column by column. */
export function randomMatrix(rows: number, columns: number, random: Random): Matrix {
  const matrix = zeros(rows, columns);
  for (let index = 0; index < matrix.data.length; index++) matrix.data[index] = random();
  return matrix;
}
