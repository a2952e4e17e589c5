import type { ReducedData } from '../solver.js';

/** (58) for the penalised form, with weight λ; (77) for the radius form, with weight γ. */
export function iterationBound(
  { rows, columns, diagonal }: ReducedData,
  form: 'penalised' | 'radius',
  weight: number,
  tolerance: number,
  n = rows + columns,
): number {
  const m = Math.min(rows, columns);
  const diameter = Math.log(n / m) + (form === 'radius' ? 1 : 0);
  return Math.ceil((2 * weight * Math.sqrt((2 * m * diameter) / tolerance)) / diagonal[rows - 1]!);
}
