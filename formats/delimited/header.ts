// Tells titles, the header and data apart. Where a row could be data, it is taken as data: it is then
// read or refused, but never lost.
import { InputError } from '../../solvers/input-error.js';
import { listed, type Reading, type Row } from './format.js';
import { looksLikeValue, looksLogical, looksMissing, looksNumeric } from './numbers.js';

export function filledWidth({ cells }: Row): number {
  return cells.findLastIndex(Boolean) + 1;
}

export function commonWidth(rows: readonly Row[]): number {
  const widths = rows
    .slice(Math.floor(rows.length / 2))
    .map(filledWidth)
    .sort((a, b) => a - b);
  return widths[Math.floor(widths.length / 2)]!;
}

/** pandas names unnamed columns 0, 1, 2, … */
function countsFromZero(cells: readonly string[]): boolean {
  return cells.length > 0 && cells.every((cell, index) => cell === `${index}`);
}

/** Column numbers, years or wavelengths: whole numbers in even steps, above data that is not whole. */
function couldBeNumberedNames(cells: readonly string[], body: readonly Row[]): boolean {
  const isFraction = (cell: string): boolean => looksNumeric(cell) && !/^[-+]?\d+$/.test(cell);
  if (cells.some(isFraction) || !body.every((row) => row.cells.some(isFraction))) return false;
  const values = cells.filter(looksNumeric).map(Number);
  const step = values[1]! - values[0]!;
  const even = step > 0 && values.every((value, index) => value === values[0]! + index * step);
  return (
    countsFromZero(cells) ||
    (even && body.length > 2 && values[0]! >= (values.length > 2 ? 0 : 100))
  );
}

export function isComment({ cells }: Row): boolean {
  return cells[0]!.startsWith('#') && !looksMissing(cells[0]!);
}

function couldBeData(row: Row, width: number): boolean {
  const filled = row.cells.filter(Boolean);
  const values = filled.filter((cell) => looksNumeric(cell) || looksMissing(cell));
  if (isComment(row) && !/^#[^\s#]/.test(row.cells[0]!)) return false;
  // A lone "Na" or "-" among words is a name.
  return (
    values.length + filled.filter(looksLogical).length === filled.length ||
    (values.some(looksNumeric) && (filledWidth(row) >= width || 2 * values.length > filled.length))
  );
}

/** With few columns a title can fill the row, and only its spaces tell it from names. */
export function fillsHeader(row: Row, width: number): boolean {
  return filledWidth(row) === width && (width > 2 || !row.cells.some((cell) => cell.includes(' ')));
}

export function firstDataRow(rows: readonly Row[], width: number): number {
  const first = rows.findIndex((row) => couldBeData(row, width));
  // A column may be called "true", so among words a logical value counts only where there are no numbers.
  return first >= 0 ? first : rows.findIndex(({ cells }) => cells.some(looksLogical));
}

/** The index of the header among `rows`, and of the first row of data. */
export function findHeader(
  path: string,
  rows: readonly Row[],
  width: number,
  { header: wanted, delimiter, spell }: Reading,
  allowText = false,
): { header?: number; data: number } {
  const data = firstDataRow(rows, width);
  if (data < 0 && allowText && rows.length > 1) {
    return wanted === false ? { data: 0 } : { header: 0, data: 1 };
  }
  if (data < 0) {
    const hasDigits = rows
      .slice(1)
      .some(({ cells }) => cells.some((cell) => /\d\D+\d/.test(cell.slice(0, 200))));
    const hint = delimiter
      ? `; if it does, leave out ${spell('delimiter', delimiter)}`
      : '; if it does, part them by commas, semicolons, tabs, bars or spaces';
    throw new InputError(`${path} has no rows of numbers${hasDigits ? hint : ''}`);
  }
  // A table may start several columns into a spreadsheet.
  const margin = Math.min(...rows.slice(data).map(({ cells }) => cells.findIndex(Boolean)));
  const span = width - Math.max(0, margin - 1);
  const isWide = (row: Row): boolean =>
    row.cells.filter(Boolean).length >= Math.min(span, Math.max(2, span - 1));
  if (wanted === false) {
    const first = rows.findIndex((row, index) => index === data || isWide(row));
    return { data: first };
  }

  // A header has a name for each column, or for each but the row names.
  let header = data - 1;
  if (
    header >= 0 &&
    // Octave's comments, such as "# columns: 3", name no columns.
    !(isComment(rows[header]!) && rows[header]!.cells.some((cell) => cell.endsWith(':'))) &&
    (isWide(rows[header]!) || (span === 2 && namesSecondColumn(rows[header]!, rows.slice(data))))
  ) {
    // Of two neighbouring full rows of text, the second may be damaged data.
    const above = (index: number): boolean =>
      index > 0 &&
      rows[index - 1]!.line + 1 === rows[index]!.line &&
      fillsHeader(rows[index - 1]!, width) &&
      isWide(rows[index - 1]!) &&
      !isComment(rows[index - 1]!);
    while (above(header)) header--;
    return { header, data: header + 1 };
  }

  const { cells, line } = rows[data]!;
  if (wanted === true || (cells[0] === '' && countsFromZero(cells.slice(1)))) {
    return { header: data, data: data + 1 };
  }
  const above = rows[header];
  if (above?.line === line - 1 && above.cells.filter(Boolean).length > 1 && !isComment(above)) {
    throw new InputError(
      `${path}, line ${above.line}: this looks like a header of ${above.cells.filter(Boolean).length} names, but the rows have ${width} cells; name every column, or set ${spell('skip', above.line)} to do without names`,
    );
  }
  if (couldBeNumberedNames(cells, rows.slice(data + 1))) {
    throw new InputError(
      `${path}, line ${line}: ${listed(cells)} could be column names or data; set ${spell('header', true)} or ${spell('header', false)}`,
    );
  }
  return { data };
}

/** Whether a lone name stands over a column of row names and one of values. */
function namesSecondColumn(header: Row, body: readonly Row[]): boolean {
  return header.cells[0] === '' || (header.cells.length === 1 && looksLikeLabels(body, true));
}

export function looksLikeLabels(body: readonly Row[], allowCounting: boolean): boolean {
  const labels = body.map((row) => row.cells[0]!);
  if (new Set(labels).size < labels.length || labels.some((label) => label === '')) return false;
  return (
    labels.every((label) => !looksLikeValue(label.replace(/[$€£¥%()]/g, '').trim())) ||
    (allowCounting && labels.every((label) => /^\d+$/.test(label)))
  );
}
