import type { FormSpec } from './identity.js';

/** For cross-validation that is given no values of λ. */
export const DEFAULT_PATH_POINTS = 20;
/** As a fraction of the λ that gives zero. */
export const DEFAULT_PATH_END = 1e-3;
export const DEFAULT_FOLD_SEED = 1;

/** Fractions of the λ that gives zero, in equal ratios from 1 down to `end`. */
export function pathFractions(points = DEFAULT_PATH_POINTS, end = DEFAULT_PATH_END): number[] {
  return Array.from({ length: points }, (_, k) => end ** (k / (points - 1)));
}

/** From the most shrunken fit to the least, the order in which warm starts help. */
export function inPathOrder(forms: readonly FormSpec[]): FormSpec[] {
  return forms.toSorted((a, b) => (a.name === 'radius' ? a.value - b.value : b.value - a.value));
}
