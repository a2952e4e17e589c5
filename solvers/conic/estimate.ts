// What `conic` needs, without loading it: the harness refuses a run that cannot fit.
import { programSize } from '../cone/encodings.js';
import type { Estimate } from '../external/program-solver.js';
import type { Problem, Shape } from '../solver.js';

/** Spare rows. Columns that lie a multiple of 4 kB apart would compete for one set of the cache. */
export const PADDING = 8;
const ADDRESSABLE_BYTES = 2 ** 32;
/** Room in the kernels' memory for the blocks, their scalings and the kernels' own workspace. */
const RESERVE_BYTES = 2 ** 25;

/**
 * Columns in each panel of the Schur complement. Wide panels make quicker products, and the memory
 * that they waste below the diagonal matters less as the order grows.
 */
export function panelWidth(order: number): number {
  return order > 4096 ? 1024 : 512;
}

/** The upper triangle, with each panel filled out to a rectangle. */
function schurBytes(order: number): number {
  const lastWidth = order % panelWidth(order);
  const inFullPanels = order - lastWidth;
  return (
    8 * ((inFullPanels * (inFullPanels + panelWidth(order))) / 2 + (lastWidth + PADDING) * order)
  );
}

/** The multiplications of a solve, which are nearly all in a dozen factorisations. */
export function work(shape: Shape): number {
  return (12 * programSize(shape, 'native').variables ** 3) / 6;
}

export function estimate(problem: Shape & Pick<Problem, 'lambda'>): Estimate {
  const { variables } = programSize(problem, 'native');
  const bytes = schurBytes(variables);
  if (bytes + RESERVE_BYTES <= ADDRESSABLE_BYTES) return { bytes };
  return {
    bytes,
    refusal: `conic can address 4 GB, too little for the Schur complement of ${variables} variables`,
  };
}
