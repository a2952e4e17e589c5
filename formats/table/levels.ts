// The levels of a categorical column, and the ways in which one level may be written.
import { parseLogical } from '../delimited/numbers.js';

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
  const exact = levels.includes(value) ? value : levelOf(value.trim());
  const logical = parseLogical(exact);
  if (logical === undefined || levels.includes(exact)) return levels.indexOf(exact);
  return levels.findIndex((level) => parseLogical(level) === logical);
}

/** Like `labelOf`, but a level that is known, such as NA for North America, is never missing. */
export function labelAmong(known: readonly string[]): (cell: string) => string | undefined {
  const levels = known.map(levelOf).filter((level) => level !== '?' && level !== '');
  const found = new Map<string, string | undefined>();
  return (cell) => {
    if (!found.has(cell)) found.set(cell, levels[findLevel(levels, cell)] ?? labelOf(cell));
    return found.get(cell);
  };
}
