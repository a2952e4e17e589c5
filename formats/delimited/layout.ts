// Where a file's names and values are, judging by its first rows.
import { InputError } from '../../solvers/input-error.js';
import { listed, quoted, type Reading, type Row } from './format.js';
import { commonWidth, filledWidth, findHeader, looksLikeLabels } from './header.js';
import { looksLikeValue, looksNumeric } from './numbers.js';
import { findStackedHeader, type StackedHeader } from './stacked-header.js';
import { summaryLabel } from '../table/totals.js';

export interface Layout {
  readonly headerLine?: number;
  readonly firstDataLine: number;
  readonly firstRow?: Row;
  /** Cells in a row, without those that a trailing delimiter adds. */
  readonly width: number;
  /** One for each cell. */
  readonly names?: readonly string[];
  /** For each cell, the other names that a header of several rows gives it. */
  readonly aliases?: readonly (readonly string[])[];
  /** How many columns before `firstValue` hold the row names. */
  readonly indexColumns: number;
  /** The first cell that holds a value. */
  readonly firstValue: number;
  /** The format gave the layout, so nothing was guessed. */
  readonly isDeclared?: boolean;
  readonly notes: readonly string[];
}

export interface LayoutHints {
  /** A header that was found among the comments. */
  readonly header?: Row;
  /** The table need not have any numbers. */
  readonly allowText?: boolean;
  /** Cells have their places, so a short header cannot be shifted against the rows. */
  readonly isSheet?: boolean;
}

/** What R, readr and pandas call a column that has no name. */
const NO_NAME = /^(?:|Unnamed: 0|\.\.\.1)$/;

/** Totals and footnotes say nothing of how the rows above them are laid out. */
function withoutFooter(rows: readonly Row[]): readonly Row[] {
  const isSample = (row: Row): boolean => row.cells.some(looksLikeValue) && !summaryLabel(row);
  const end = rows.findLastIndex(isSample) + 1;
  return rows.slice(0, end).filter(isSample).length > 1 ? rows.slice(0, end) : rows;
}

/** Words to the right of an empty column, and with no name above them, are remarks on the table. */
function withoutSideNotes(rows: readonly Row[]): readonly Row[] {
  const top = rows.find(({ cells }) => cells.filter(Boolean).length > 1);
  const width = top ? filledWidth(top) : Infinity;
  const areRemarks = rows.every(
    ({ cells }) => !cells[width] && !cells.slice(width).some(looksNumeric),
  );
  if (!areRemarks || rows.every((row) => filledWidth(row) <= width)) return rows;
  return rows.map((row) => ({ ...row, cells: row.cells.slice(0, width) })).filter(filledWidth);
}

function titleNotes(path: string, titles: readonly Row[]): string[] {
  const lines = titles.map(({ line }) => line);
  return lines.length > 0 ? [`${path}: took line ${listed(lines)} as a title`] : [];
}

function stackedLayout(
  path: string,
  rows: readonly Row[],
  { header, data, levels, indexColumns: blank, names, aliases }: StackedHeader,
  { rowNames, spell }: Reading,
): Layout {
  const notes = titleNotes(path, rows.slice(0, header));
  const lines = rows.slice(header, data).map(({ line }) => line);
  if (levels > 1) {
    notes.push(
      `${path}: took line ${listed(lines)} as one header, with the names ${listed(names.filter(Boolean))}`,
    );
  }
  if (rowNames === undefined && blank > 0) {
    const columns = blank === 1 ? 'column' : `${blank} columns`;
    const fraction = rows
      .slice(data)
      .flatMap(({ cells }) => cells.slice(0, blank))
      .find((cell) => looksNumeric(cell) && !/^-?\d+$/.test(cell));
    if (fraction !== undefined) {
      throw new InputError(
        `${path}, line ${lines[0]}: the header leaves out the first ${columns}, but values such as ${quoted(fraction)} do not look like row names; set ${spell('rowNames', true)} or ${spell('rowNames', false)}`,
      );
    }
    notes.push(
      `${path}: took the first ${columns} as row names; ${spell('rowNames', false)} reads numbers there as data`,
    );
  }
  const indexColumns = rowNames === undefined ? blank : rowNames ? Math.max(1, blank) : 0;
  return {
    headerLine: lines.at(-1),
    firstDataLine: rows[data]!.line,
    firstRow: rows[data],
    width: names.length,
    names,
    aliases,
    indexColumns,
    firstValue: indexColumns,
    notes,
  };
}

export function detectLayout(
  path: string,
  sample: readonly Row[],
  format: Reading,
  hints: LayoutHints,
): Layout {
  if (sample.length === 0) throw new InputError(`${path} is empty`);
  const rows = [...withoutFooter(withoutSideNotes(sample))];
  const bodyWidth = commonWidth(rows);
  const stacked = !hints.header && format.header !== false && findStackedHeader(rows, bodyWidth);
  if (stacked) return stackedLayout(path, rows, stacked, format);
  const commented = rows.findIndex(({ line }) => line > (hints.header?.line ?? Infinity));
  if (hints.header) rows.splice(commented, 0, hints.header);
  const { header, data } = hints.header
    ? { header: commented, data: commented + 1 }
    : findHeader(path, rows, bodyWidth, format, hints.allowText);
  const body = rows.slice(data);
  if (body.length === 0) throw new InputError(`${path} has a header but no data`);

  const notes = titleNotes(path, rows.slice(0, header ?? data));

  let names =
    header === undefined ? undefined : rows[header]!.cells.slice(0, filledWidth(rows[header]!));
  // A spreadsheet keeps the # of a header that NumPy wrote as a comment.
  if (names) names[0] = names[0]!.replace(/^# /, '');
  const headerIsShort =
    !hints.isSheet &&
    names?.length === bodyWidth - 1 &&
    rows[header!]!.cells.length < body[0]!.cells.length;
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
      `${path}, line ${rows[header!]!.line}: the first column has no name, but its values, such as ${quoted(body[0]!.cells[0]!)}, do not look like row names; set ${format.spell('rowNames', true)} or ${format.spell('rowNames', false)}`,
    );
  }
  const hasRowNames = format.rowNames ?? detected;
  if (hasRowNames && format.rowNames === undefined) {
    const undo = looksNumeric(body[0]!.cells[0]!)
      ? `; ${format.spell('rowNames', false)} reads it as data`
      : '';
    notes.push(
      `${path}: took the first column (${listed(body.slice(0, 2).map((row) => quoted(row.cells[0]!)))}, …) as row names${undo}`,
    );
  }
  return {
    headerLine: rows[header ?? -1]?.line,
    firstDataLine: body[0]!.line,
    firstRow: body[0],
    width,
    names,
    indexColumns: Number(hasRowNames),
    firstValue: margin + Number(hasRowNames),
    notes,
  };
}
