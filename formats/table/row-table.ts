// Rows of cells as a table: what delimited text, sheets and ARFF share.
import { InputError } from '../../solvers/input-error.js';
import { checkCells, checkColumns } from '../dataset.js';
import { CellReader } from '../delimited/cells.js';
import { type DecimalMark, listed, quoted, type Row } from '../delimited/format.js';
import type { Layout } from '../delimited/layout.js';
import { looksDecorated, looksMissing, parseLogical } from '../delimited/numbers.js';
import type { Spelling } from '../spelling.js';
import { countFootnotes, hintFor, isSideNote } from './row-hints.js';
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
  readonly levels?: Table['levels'];
  readonly isSheet?: boolean;
  readonly hasFormulas?: boolean;
  readonly notes: readonly string[];
}

class RowTable implements Table {
  readonly path: string;
  readonly spell: Spelling;
  readonly names: readonly string[];
  readonly valueColumns: readonly number[];
  readonly rowNameColumn?: number;
  readonly firstRow?: Row;
  readonly isDeclared: boolean;
  readonly notes: readonly string[];
  readonly aliases: Table['aliases'];
  readonly levels: Table['levels'];
  readonly hasFormulas?: boolean;
  private readonly unit: string;
  private readonly sideNotes = new Set<number>();

  constructor(
    private readonly source: RowSource,
    private readonly layout: Layout,
    /** Lines that are read as rows of missing values. */
    private readonly blankLines: readonly number[] = [],
  ) {
    const { width, firstValue, indexColumns, isDeclared = false } = layout;
    this.path = source.path;
    this.spell = source.spell;
    this.names = Array.from({ length: width }, (_, j) => layout.names?.[j] ?? '');
    this.valueColumns = [...this.names.keys()].slice(firstValue);
    this.rowNameColumn = indexColumns > 0 ? firstValue - 1 : undefined;
    this.firstRow = layout.firstRow;
    this.isDeclared = isDeclared;
    this.notes = [...source.notes, ...layout.notes];
    this.unit = source.isSheet ? 'row' : 'line';
    this.aliases = layout.aliases;
    this.levels = source.levels;
    this.hasFormulas = source.hasFormulas;
  }

  /** The row without any remark beside it. Other cells outside the table are refused. */
  private within(row: Row): Row {
    const { width, firstValue, indexColumns } = this.layout;
    const { line } = row;
    let { cells } = row;
    const isLong = cells.findLastIndex(Boolean) >= width;
    if (isLong && isSideNote(row, width, this.source.isSheet ?? false)) {
      this.sideNotes.add(line);
      cells = cells.slice(0, width);
    }
    const first = firstValue - indexColumns;
    const stray = cells.findIndex((cell, j) => cell !== '' && (j >= width || j < first));
    if (stray >= 0) {
      throw new InputError(
        `${this.path}, ${this.unit} ${line}, column ${stray + 1}: ${quoted(cells[stray]!)} lies outside the table, whose rows have ${width} cells`,
      );
    }
    return isLong ? { ...row, cells } : row;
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
    const takeRow = (whole: Row): void => {
      if (whole.line < firstDataLine) return;
      const row = this.within(whole);
      if (row !== whole && !row.cells.some(Boolean)) return;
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
    if (!isText && reader.read(values, row, source.numbers?.[index] ?? cell, place)) {
      column.numberRow ??= row;
      return;
    }
    const logical = isText ? undefined : parseLogical(cell);
    values[row] = logical ?? NaN;
    if (logical !== undefined) {
      column.logical ??= { row, cell, message: `${place()}: ${reader.faultOf(cell)}` };
      return;
    }
    const isMissing = looksMissing(cell) && !this.levels?.get(index)?.includes(cell);
    const message = (): string =>
      `${place()}: ${isText && !isMissing ? `${quoted(cell)} is declared as text` : reader.faultOf(cell)}`;
    if (isMissing) {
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
    const { firstValue, indexColumns } = this.layout;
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
      if (rowNameColumn !== undefined) {
        rowNames.push(row.cells.slice(firstValue - indexColumns, firstValue).join(' '));
      }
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
        ...note('what stands beside the table in', [...this.sideNotes]),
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
