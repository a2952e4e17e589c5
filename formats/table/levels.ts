// The levels of a categorical column, and the ways in which one level may be written.

/** Fewer spellings than for numbers, since "none" and "-" make good levels. */
const NO_LABEL = /^(?:|\?|NA|#?N\/A|<NA>|NaN|nan|NULL)$/;

/** The same level may be written 2, 2.0 or 2.000e+00. */
export function levelOf(cell: string): string {
  return /^-?\d+\.(?:0+|\d+e[-+]\d+)$/.test(cell) ? `${Number(cell)}` : cell.normalize();
}

/** A cell's level, or undefined if the cell is missing. */
export function labelOf(cell: string): string | undefined {
  return NO_LABEL.test(cell) ? undefined : levelOf(cell);
}

/** Where a new value stands among a model's levels, or -1. */
export function findLevel(levels: readonly string[], value: string): number {
  return levels.includes(value) ? levels.indexOf(value) : levels.indexOf(levelOf(value.trim()));
}
