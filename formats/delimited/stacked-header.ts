// Headers of several rows, and row names of several columns, as pandas writes a MultiIndex:
//
//   ,,in,in,out      a row for each level of the columns; in a sheet, repeats are blank
//   ,,x,g,y
//   site,run,,,      the names of the index, if it has any
//   a,0,1.5,1,6.1
//
// If the levels have names, each stands in one of the blank cells at the start of its row.
import type { Row } from './format.js';
import { filledWidth, firstDataRow, isComment } from './header.js';
import { looksNumeric } from './numbers.js';

export interface StackedHeader {
  /** The indices of its first row, and of the first row of data. */
  readonly header: number;
  readonly data: number;
  readonly levels: number;
  /** How many columns name the rows. */
  readonly indexColumns: number;
  readonly names: string[];
  /** For each column, the other names that find it. */
  readonly aliases: string[][];
}

function leadingBlanks({ cells }: Row): number {
  return cells.findIndex(Boolean);
}

function areDistinct(names: readonly string[]): boolean {
  return new Set(names).size === names.length;
}

/** A lowest level of numbers, such as years, is told from data by its blank row name. */
function startOfData(rows: readonly Row[], width: number): number {
  const data = firstDataRow(rows, width);
  if (data < 1 || data + 1 === rows.length) return data;
  const rest = rows.slice(data + 1);
  const isLevel =
    [data - 1, data].every((k) => leadingBlanks(rows[k]!) > 0) &&
    rest.every((row) => leadingBlanks(row) === 0);
  return isLevel ? data + 1 + firstDataRow(rest, width) : data;
}

/** The names of one level, with each blank taking the name to its left. */
function levelNames({ cells }: Row, from: number, width: number): string[] {
  let name = '';
  return Array.from({ length: width - from }, (_, j) => (name = cells[from + j] || name));
}

/** Where the names start in the lowest level: after blanks, which may follow the level's own name. */
function startOfNames({ cells }: Row): number {
  return cells[1] === '' ? cells.findIndex((cell, j) => j > 1 && cell) : cells.findIndex(Boolean);
}

/**
 * The levels' names may stand right before the columns' names, and look like one more column's. That
 * column is part of the index if it counts from 0, or tells apart rows that the index so far does not.
 */
function continuesIndex(body: readonly Row[], column: number): boolean {
  if (column === 0) return body.every(({ cells }, k) => cells[0] === `${k}`);
  const keys = (count: number): string[] => body.map(({ cells }) => cells.slice(0, count).join());
  const areLabels = body.every(({ cells }) => !/^-?\d*[.,]\d/.test(cells[column] ?? ''));
  return areLabels && !areDistinct(keys(column)) && areDistinct(keys(column + 1));
}

export function findStackedHeader(rows: readonly Row[], width: number): StackedHeader | undefined {
  const data = startOfData(rows, width);
  if (data < 1) return undefined;
  const indexRow = data > 2 && filledWidth(rows[data - 1]!) < width ? rows[data - 1] : undefined;
  const last = data - (indexRow ? 2 : 1);
  const lowest = rows[last]!;
  let from = indexRow ? filledWidth(indexRow) : Math.max(0, startOfNames(lowest));
  const hasLevelNames = indexRow !== undefined || leadingBlanks(lowest) < from;
  const isFull = (row: Row): boolean =>
    filledWidth(row) === width && row.cells.slice(from, width).every(Boolean);
  // Blanks at the left of every row are a margin, and no index.
  if (!isFull(lowest) || (from > 0 && leadingBlanks(rows[data]!) > 0)) return undefined;

  const isLevel = (row: Row, below: Row): boolean => {
    const { cells } = row;
    if (row.line + 1 !== below.line || isComment(row) || !cells[from]) return false;
    if (filledWidth(row) > width) return false;
    // A name and then blanks is how pandas starts a level in CSV, where it writes every repeat out.
    if (hasLevelNames && !indexRow && !isFull(row)) return false;
    if (from > 0) return cells.slice(0, from).filter(Boolean).length <= Number(hasLevelNames);
    // With no index to go by, only repeated names tell a level from a title or a row of units.
    if (isFull(row)) return !areDistinct(cells.slice(0, width));
    // In a sheet, pandas leaves a blank row under such a header.
    const isSetApart = filledWidth(row) === width && rows[data]!.line > lowest.line + 1;
    return (
      (isSetApart || !areDistinct(lowest.cells.slice(0, width))) && cells.filter(Boolean).length > 1
    );
  };
  let header = last;
  while (header > 0 && isLevel(rows[header - 1]!, rows[header]!)) header--;
  const top = rows[header]!.cells;
  const standsAlone = header < last && ![top[from], '', undefined].includes(top[from + 1]);
  if (standsAlone && !hasLevelNames && continuesIndex(rows.slice(data), from)) from++;
  const levels = rows.slice(header, last + 1).map((row) => levelNames(row, from, width));
  const own = levels.at(-1)!;
  if (levels.length === 1) {
    // A lone name far to the right may be a title over numbers.
    const isTitle = own.length === 1 && rows[data]!.cells.slice(0, from).every(looksNumeric);
    if (hasLevelNames || from < 2 || isTitle) return undefined;
  }

  const joined = own.map((_, j) => [...new Set(levels.map((level) => level[j]))].join('.'));
  if (!areDistinct(joined)) return undefined;
  const distinct = levels.filter(areDistinct);
  const names = distinct.length === 1 && !own.some(looksNumeric) ? distinct[0]! : joined;
  const indexNames = Array.from({ length: from }, (_, j) => indexRow?.cells[j] ?? '');
  return {
    header,
    data,
    levels: levels.length,
    indexColumns: from,
    names: [...indexNames, ...(levels.length === 1 ? own : names)],
    aliases: [
      ...indexNames.map(() => []),
      ...joined.map((name, j) => [name, ...levels.map((level) => level[j]!)]),
    ],
  };
}
