// Rows of cells as a table: what delimited text, sheets and ARFF share.
import { InputError } from '../../solvers/input-error.js';
import { checkCells, checkColumns } from '../dataset.js';
import { CellReader } from '../delimited/cells.js';
import { type DecimalMark, listed, quoted, type Row } from '../delimited/format.js';
import type { Layout } from '../delimited/layout.js';
import { looksDecorated, looksMissing, looksNumeric } from '../delimited/numbers.js';
import type { Spelling } from '../spelling.js';
import { cellPlace, type Cells, type Column, type Table } from './table.js';
import { totalLabel } from './totals.js';

/** Totals and footnotes are looked for among this many rows. */
const LAST_ROWS = 12;

export interface RowSource {
  readonly path: string;
  readonly spell: Spelling;
  /** At least the number of rows. */
  readonly capacity: number;
  forEachRow(
    take: (row: Row) => void,
    takeEmpty: (line: number, hasDelimiters: boolean) => void,
  ): void;
  /** The lines of comments, which `forEachRow` passes over. */
  readonly comments?: ReadonlySet<number>;
  readonly decimal?: DecimalMark;
  /** Files with semicolons often have decimal commas. */
  readonly commaIsUsual?: boolean;
  /** Columns that the file declares to be text, whatever they look like. */
  readonly textColumns?: ReadonlySet<number>;
  readonly unit?: 'line' | 'row';
  readonly notes: readonly string[];
}

function hintFor({ line, cells }: Row, column: number, layout: Layout, spell: Spelling): string {
  const { firstDataLine, names, firstValue, hasRowNames, isDeclared } = layout;
  if (isDeclared || line > firstDataLine + 1) return '';
  if (line > firstDataLine) {
    const couldBeHeader = !names && !cells.some(looksNumeric) && !looksMissing(cells[column] ?? '');
    return couldBeHeader ? `; if that line is the header, set ${spell('skip', line - 1)}` : '';
  }
  if (!names)
    return `; if that line is the header, set ${spell('header', true)}; if it is a title, ${spell('skip', line)}`;
  if (!cells.some(looksNumeric)) {
    return `; if that line is the header, set ${spell('skip', line - 1)}; if it holds units, start it with #`;
  }
  const couldNameRows = column === firstValue && !hasRowNames && layout.width > column + 1;
  return couldNameRows ? `; if that column holds row names, set ${spell('rowNames', true)}` : '';
}

/** How many of the last rows are a remark under the table: set apart, with text in one cell. */
function countFootnotes(lastRows: readonly Row[]): number {
  const isRemark = ({ cells }: Row): boolean => {
    const filled = cells.filter(Boolean);
    return filled.length === 1 && /\p{L}.*[ :]/u.test(filled[0]!.slice(0, 200));
  };
  const last = lastRows.findLastIndex((row) => !isRemark(row));
  const [above, first] = [lastRows[last], lastRows[last + 1]];
  const isSetApart = above && first && (first.line > above.line + 1 || totalLabel(above));
  return isSetApart ? lastRows.length - last - 1 : 0;
}

class RowTable implements Table {
  readonly path: string;
  readonly spell: Spelling;
  readonly names: readonly string[];
  readonly valueColumns: readonly number[];
  readonly rowNameColumn?: number;
  readonly firstRow?: readonly string[];
  readonly isDeclared: boolean;
  readonly notes: readonly string[];
  private readonly unit: string;

  constructor(
    private readonly source: RowSource,
    private readonly layout: Layout,
    /** Lines that are read as rows of missing values. */
    private readonly blankLines: readonly number[] = [],
  ) {
    const { width, firstValue, hasRowNames, isDeclared = false } = layout;
    this.path = source.path;
    this.spell = source.spell;
    this.names = Array.from({ length: width }, (_, j) => layout.names?.[j] ?? '');
    this.valueColumns = [...this.names.keys()].slice(firstValue);
    this.rowNameColumn = hasRowNames ? firstValue - 1 : undefined;
    this.firstRow = layout.firstRow;
    this.isDeclared = isDeclared;
    this.notes = [...source.notes, ...layout.notes];
    this.unit = source.unit ?? 'line';
  }

  private checkShape({ line, cells }: Row): void {
    const { width, firstValue } = this.layout;
    const first = this.rowNameColumn ?? firstValue;
    const stray = cells.findIndex((cell, j) => cell !== '' && (j >= width || j < first));
    if (stray >= 0) {
      throw new InputError(
        `${this.path}, ${this.unit} ${line}, column ${stray + 1}: ${quoted(cells[stray]!)} lies outside the table, whose rows have ${width} cells`,
      );
    }
  }

  /** Calls `take` with each row of data, and returns the blank lines among them. */
  private walk(take: (row: Row) => void): number[] {
    const { firstDataLine, headerLine = 0 } = this.layout;
    const empty: { line: number; hasDelimiters: boolean }[] = [];
    let [lastLine, blanks] = [0, 0];
    const takeBlanksBefore = (line: number): void => {
      while ((this.blankLines[blanks] ?? Infinity) < line) {
        take({ line: this.blankLines[blanks++]!, cells: [] });
      }
    };
    const takeRow = (row: Row): void => {
      if (row.line < firstDataLine) return;
      this.checkShape(row);
      takeBlanksBefore(row.line);
      take(row);
      lastLine = row.line;
    };
    this.source.forEachRow(takeRow, (line, hasDelimiters) => {
      if (line < headerLine || empty.length >= 1e6 || this.source.comments?.has(line)) return;
      if (lastLine > 0 || hasDelimiters) empty.push({ line, hasDelimiters });
    });
    takeBlanksBefore(Infinity);
    if (this.blankLines.length > 0) return [];
    return empty
      .filter(({ line, hasDelimiters }) => hasDelimiters || line < lastLine)
      .map(({ line }) => line);
  }

  private readCell(reader: CellReader, column: Column, row: number, source: Row): void {
    const { index, values } = column;
    const cell = source.cells[index] ?? '';
    const place = (): string => cellPlace(this, `${this.unit} ${source.line}`, index);
    const isText = this.source.textColumns?.has(index) ?? false;
    if (!isText && reader.read(values, row, source.numbers?.[index] ?? cell, place)) return;
    values[row] = NaN;
    const message = (): string =>
      `${place()}: ${isText && !looksMissing(cell) ? `${quoted(cell)} is declared as text` : reader.faultOf(cell)}`;
    if (looksMissing(cell)) {
      const hint = this.layout.names ? '' : hintFor(source, index, this.layout, this.spell);
      column.missing ??= { row, message: message() + hint };
      return;
    }
    column.invalid ??= {
      row,
      cell,
      message: message() + hintFor(source, index, this.layout, this.spell),
    };
    if (!isText && column.spoiltRow === undefined && looksDecorated(cell)) column.spoiltRow = row;
  }

  read(wanted: readonly number[]): Cells {
    const { path, unit, rowNameColumn, isDeclared, source } = this;
    const capacity = source.capacity + this.blankLines.length;
    checkCells(path, capacity, wanted.length);
    const columns = wanted.map((index): Column => ({ index, values: new Float64Array(capacity) }));
    const reader = new CellReader(source.decimal, source.spell);
    const lines: number[] = [];
    const rowNames: string[] = [];
    const lastRows: Row[] = [];
    const calledTotal = new Map<number, string>();
    const blanks = this.walk((row) => {
      for (const column of columns) this.readCell(reader, column, lines.length, row);
      const label = isDeclared ? undefined : totalLabel(row);
      if (label) calledTotal.set(lines.length, label);
      lines.push(row.line);
      if (rowNameColumn !== undefined) rowNames.push(row.cells[rowNameColumn] ?? '');
      if (!isDeclared && lastRows.push(row) > LAST_ROWS) lastRows.shift();
    });
    if (lines.length === 0) throw new InputError(`${path} has a header but no data`);
    reader.finish(!source.commaIsUsual);

    const footnotes = this.names.length > 1 ? countFootnotes(lastRows) : 0;
    const rows = lines.length - footnotes;
    const gaps = footnotes > 0 ? blanks.filter((line) => line < lines[rows - 1]!) : blanks;
    const comments = [...(source.comments ?? [])].filter((line) => line !== this.layout.headerLine);
    const note = (text: string, numbers: number[]): string[] =>
      numbers.length > 0 ? [`${path}: skipped ${text} ${unit} ${listed(numbers)}`] : [];
    return {
      rows,
      columns,
      rowNames: rowNameColumn === undefined ? undefined : rowNames.slice(0, rows),
      lastRows: lastRows.slice(0, lastRows.length - footnotes),
      calledTotal,
      blankRows: gaps.length,
      notes: [
        ...note('blank', gaps),
        ...note('comment', comments),
        ...note('footnote', lines.slice(rows)),
      ],
      rowPlace: (row) => `${unit} ${lines[row]}`,
    };
  }

  labels(wanted: readonly number[]): string[][] {
    checkCells(this.path, this.source.capacity, wanted.length);
    const labels = wanted.map((): string[] => []);
    this.walk(({ cells }) => wanted.forEach((index, k) => labels[k]!.push(cells[index] ?? '')));
    return labels;
  }

  withBlankRows(): Table {
    return new RowTable(
      this.source,
      this.layout,
      this.walk(() => {}),
    );
  }
}

export function rowTable(source: RowSource, layout: Layout): Table {
  checkColumns(source.path, layout.width);
  if (layout.width === layout.firstValue) {
    throw new InputError(`${source.path} has no column besides its row names`);
  }
  return new RowTable(source, layout);
}
