// Where a file's names and values are, judging by its first rows.
import { InputError } from '../../solvers/input-error.js';
import { listed, quoted, type Reading, type Row } from './format.js';
import { commonWidth, filledWidth, findHeader, looksLikeLabels } from './header.js';
import { looksNumeric } from './numbers.js';
import { summaryLabel } from '../table/totals.js';

export interface Layout {
  readonly headerLine?: number;
  readonly firstDataLine: number;
  readonly firstRow?: readonly string[];
  /** Cells in a row, without those that a trailing delimiter adds. */
  readonly width: number;
  /** One for each cell. */
  readonly names?: readonly string[];
  readonly hasRowNames: boolean;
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
  const isSample = (row: Row): boolean => row.cells.some(looksNumeric) && !summaryLabel(row);
  const end = rows.findLastIndex(isSample) + 1;
  return rows.slice(0, end).filter(isSample).length > 1 ? rows.slice(0, end) : rows;
}

export function detectLayout(
  path: string,
  sample: readonly Row[],
  format: Reading,
  hints: LayoutHints,
): Layout {
  if (sample.length === 0) throw new InputError(`${path} is empty`);
  const rows = [...withoutFooter(sample)];
  const bodyWidth = commonWidth(rows);
  const commented = rows.findIndex(({ line }) => line > (hints.header?.line ?? Infinity));
  if (hints.header) rows.splice(commented, 0, hints.header);
  const { header, data } = hints.header
    ? { header: commented, data: commented + 1 }
    : findHeader(path, rows, bodyWidth, format, hints.allowText);
  const body = rows.slice(data);
  if (body.length === 0) throw new InputError(`${path} has a header but no data`);

  const notes: string[] = [];
  const titles = rows.slice(0, header ?? data);
  if (titles.length > 0) {
    notes.push(`${path}: took line ${listed(titles.map((row) => row.line))} as a title`);
  }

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
    firstRow: body[0]!.cells,
    width,
    names,
    hasRowNames,
    firstValue: margin + Number(hasRowNames),
    notes,
  };
}
