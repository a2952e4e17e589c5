// Finds the title, the header and the row names in a file's first rows. Where a row could be data,
// it is taken as data: it is then read or refused, but never lost.
import { InputError } from '../../solvers/input-error.js';
import { type FileFormat, listed, quoted, type Row } from './format.js';
import { looksMissing, looksNumeric } from './numbers.js';

export interface Layout {
  readonly firstDataLine: number;
  /** Cells in a row, without those that a trailing delimiter adds. */
  readonly width: number;
  /** One for each cell. */
  readonly names?: readonly string[];
  readonly hasRowNames: boolean;
  /** The first cell that holds a value. */
  readonly firstValue: number;
  readonly notes: readonly string[];
}

/** What R, readr and pandas call a column that has no name. */
const NO_NAME = /^(?:|Unnamed: 0|\.\.\.1)$/;

function filledWidth({ cells }: Row): number {
  return cells.findLastIndex(Boolean) + 1;
}

function commonWidth(rows: readonly Row[]): number {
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

function couldBeData(row: Row, width: number): boolean {
  const filled = row.cells.filter(Boolean);
  const values = filled.filter((cell) => looksNumeric(cell) || looksMissing(cell));
  if (row.cells[0]!.startsWith('#') && !looksMissing(row.cells[0]!)) return false;
  return (
    values.length === filled.length ||
    (values.length > 0 && (filledWidth(row) >= width || 2 * values.length > filled.length))
  );
}

/** The index of the header among `rows`, and of the first row of data. */
function findHeader(
  path: string,
  rows: readonly Row[],
  width: number,
  wanted?: boolean,
): { header?: number; data: number } {
  const data = rows.findIndex((row) => couldBeData(row, width));
  if (data < 0) throw new InputError(`${path} has no rows of numbers; if it does, set --delimiter`);
  const isWide = (row: Row): boolean =>
    row.cells.filter(Boolean).length >= Math.min(width, Math.max(2, width - 1));
  if (wanted === false) {
    const first = rows.findIndex((row, index) => index === data || isWide(row));
    return { data: first };
  }

  // A header has a name for each column, or for each but the row names.
  let header = data - 1;
  if (
    header >= 0 &&
    (isWide(rows[header]!) || (width === 2 && namesSecondColumn(rows[header]!, rows.slice(data))))
  ) {
    // Of two neighbouring full rows of text, the second may be damaged data.
    const above = (index: number): boolean =>
      index > 0 &&
      // With so few columns a title can fill the row, and only its spaces tell it from names.
      (width > 2 || !rows[index - 1]!.cells.some((cell) => cell.includes(' '))) &&
      rows[index - 1]!.line + 1 === rows[index]!.line &&
      filledWidth(rows[index - 1]!) === width &&
      isWide(rows[index - 1]!) &&
      !rows[index - 1]!.cells[0]!.startsWith('#');
    while (above(header)) header--;
    return { header, data: header + 1 };
  }

  const { cells, line } = rows[data]!;
  if (wanted === true || (cells[0] === '' && countsFromZero(cells.slice(1)))) {
    return { header: data, data: data + 1 };
  }
  if (
    countsFromZero(cells) &&
    rows.slice(data + 1).every((row) => row.cells.some((cell) => !/^\d+$/.test(cell)))
  ) {
    throw new InputError(
      `${path}, line ${line}: ${listed(cells)} could be column names or data; set --header yes or --header no`,
    );
  }
  return { data };
}

/** Whether a lone name stands over a column of row names and one of values. */
function namesSecondColumn(header: Row, body: readonly Row[]): boolean {
  return header.cells[0] === '' || (header.cells.length === 1 && looksLikeLabels(body, true));
}

function looksLikeLabels(body: readonly Row[], allowCounting: boolean): boolean {
  const labels = body.map((row) => row.cells[0]!);
  if (new Set(labels).size < labels.length || labels.some((label) => label === '')) return false;
  return (
    labels.every((label) => !looksNumeric(label)) ||
    (allowCounting && labels.every((label) => /^\d+$/.test(label)))
  );
}

export function detectLayout(path: string, rows: readonly Row[], format: FileFormat): Layout {
  if (rows.length === 0) throw new InputError(`${path} is empty`);
  const bodyWidth = commonWidth(rows);
  const { header, data } = findHeader(path, rows, bodyWidth, format.header);
  const body = rows.slice(data);
  if (body.length === 0) throw new InputError(`${path} has a header but no data`);

  const notes: string[] = [];
  const titles = rows.slice(0, header ?? data);
  if (titles.length > 0) {
    notes.push(`${path}: took line ${listed(titles.map((row) => row.line))} as a title`);
  }

  let names =
    header === undefined ? undefined : rows[header]!.cells.slice(0, filledWidth(rows[header]!));
  // numpy writes its header as a comment.
  if (names?.[0] === '#' && names.length > bodyWidth) names = names.slice(1);
  else if (names) names[0] = names[0]!.replace(/^# /, '');
  const headerIsShort =
    names?.length === bodyWidth - 1 && rows[header!]!.cells.length < body[0]!.cells.length;
  if (headerIsShort && format.rowNames !== false) names = ['', ...names!];
  const width = Math.max(bodyWidth, names?.length ?? 0);

  // A table that starts in a spreadsheet's second column has an empty first one.
  let margin = 0;
  while (!names?.[margin] && margin < width - 1 && body.every((row) => row.cells[margin] === '')) {
    margin++;
  }
  const unnamed = margin === 0 && names !== undefined && NO_NAME.test(names[0]!);
  const detected =
    width > 1 &&
    margin === 0 &&
    (looksLikeLabels(body, unnamed) ||
      (unnamed && !body.some((row) => looksNumeric(row.cells[0]!))));
  if (format.rowNames === undefined && unnamed && !detected && width > 1) {
    throw new InputError(
      `${path}, line ${rows[header!]!.line}: the first column has no name, but its values, such as ${quoted(body[0]!.cells[0]!)}, do not look like row names; set --row-names yes or --row-names no`,
    );
  }
  const hasRowNames = format.rowNames ?? detected;
  if (hasRowNames && format.rowNames === undefined) {
    notes.push(
      `${path}: took the first column (${listed(body.slice(0, 2).map((row) => quoted(row.cells[0]!)))}, …) as row names; --row-names no reads it as data`,
    );
  }
  return {
    firstDataLine: body[0]!.line,
    width,
    names,
    hasRowNames,
    firstValue: margin + Number(hasRowNames),
    notes,
  };
}
