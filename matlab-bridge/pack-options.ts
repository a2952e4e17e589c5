// A solver's options as raw doubles, which m/nucbench_unpack.m reads. JSON would not do: Octave 6 has
// no jsondecode, and later ones read some numbers with the last bit wrong.
import { plainValues } from '../solvers/option-values.js';
import type { SolverOptions } from '../solvers/solver.js';

/** Each value starts with one of these. */
const KIND = { null: 0, number: 1, logical: 2, text: 3, list: 4, mapping: 5, int64: 6, uint64: 7 };

function packInteger(value: bigint): number[] {
  if (value < -(2n ** 63n) || value >= 2n ** 64n) return [KIND.number, Number(value)];
  const halves = new Uint32Array(BigUint64Array.of(value).buffer);
  return [value < 2n ** 63n ? KIND.int64 : KIND.uint64, ...halves];
}

function pack(value: unknown): number[] {
  if (typeof value === 'number') return [KIND.number, value];
  if (typeof value === 'bigint') return packInteger(value);
  if (typeof value === 'boolean') return [KIND.logical, Number(value)];
  if (typeof value === 'string') {
    return [KIND.text, Buffer.byteLength(value), ...Buffer.from(value)];
  }
  if (Array.isArray(value)) return [KIND.list, value.length, ...value.flatMap(pack)];
  if (typeof value !== 'object' || value === null) return [KIND.null];
  const entries = Object.entries(value).filter(([, inner]) => inner !== undefined);
  return [KIND.mapping, entries.length, ...entries.flat().flatMap(pack)];
}

export function packOptions(options: SolverOptions): Float64Array {
  return Float64Array.from(pack(plainValues(options)));
}
