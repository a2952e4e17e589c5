import type { DecimalMark } from './format.js';

function grammar(mark: string, grouping: string): RegExp {
  const whole = `(?:\\d+|[1-9]\\d{0,2}(?:[${grouping} '’\\u00a0\\u202f\\u2009]\\d{3})+)`;
  return new RegExp(`^[-+−]?(?:${whole}(?:[${mark}]\\d*)?|[${mark}]\\d+)(?:[eEdD][-+−]?\\d+)?$`);
}

const GRAMMARS = { point: grammar('.', ','), comma: grammar(',', '.') };
const MISSING =
  /^(?:|[-–—?.]|#?n\/?a|<na>|[-+]?nan|[-+]?inf(?:inity)?|null|none|missing|#[a-z/0]+[!?])$/i;

/** As pandas, R and Excel write them. Excel uses its user's language in a CSV file. */
const TRUE = /^(?:true|wahr|vrai|verdadero|verdadeiro|vero|waar|prawda|истина)$/i;
const FALSE = /^(?:false|falsch|faux|falso|onwaar|fałsz|ложь)$/i;

export function parseLogical(cell: string): 0 | 1 | undefined {
  return TRUE.test(cell) ? 1 : FALSE.test(cell) ? 0 : undefined;
}

export function looksLogical(cell: string): boolean {
  return parseLogical(cell) !== undefined;
}

/** A number, or a logical value. */
export function looksLikeValue(cell: string): boolean {
  return looksNumeric(cell) || looksLogical(cell);
}

export function parseNumber(cell: string, mark: DecimalMark): number | undefined {
  if (!GRAMMARS[mark].test(cell)) return undefined;
  const plain = mark === 'point' ? Number(cell) : NaN;
  if (!Number.isNaN(plain)) return plain;
  const digits = cell.replace(mark === 'point' ? /[^\d.eEdD+−-]/g : /[^\d,eEdD+−-]/g, '');
  return Number(digits.replace(',', '.').replaceAll('−', '-').replace(/d/i, 'e'));
}

export function looksNumeric(cell: string): boolean {
  return GRAMMARS.point.test(cell) || GRAMMARS.comma.test(cell);
}

/** Empty, or one of the ways in which programs write a missing value. */
export function looksMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** The only decimal mark under which a cell is a number, if there is just one. */
export function provenMark(cell: string): DecimalMark | undefined {
  const [point, comma] = [GRAMMARS.point.test(cell), GRAMMARS.comma.test(cell)];
  return point === comma ? undefined : point ? 'point' : 'comma';
}

/** A number with something stuck to it, as in 5%, $3, <0.1 or [1. Such a column is not text. */
export function looksDecorated(cell: string): boolean {
  return looksNumeric(cell.replace(/[$€£¥%()[\]{}<>~*;]|^'|['-]$/g, '').trim());
}

/** A number as programs write it, or undefined. A value that is missing or not finite is NaN. */
export function parsePlainNumber(cell: string): number | undefined {
  if (looksMissing(cell)) return NaN;
  return cell.includes(',') ? undefined : parseNumber(cell, 'point');
}
