import { keyOf, type Mark, symbolsOf } from './marks.js';

/** A number as people read it, with its full value for CSV. */
export interface Figure {
  readonly text: string;
  /** Words where there is no single number, as for a run that was stopped. */
  readonly value: number | string;
  readonly marks?: readonly Mark[];
  /** Text that is printed after the marks, because they do not apply to it. */
  readonly after?: string;
}

export type Cell = string | Figure;

export interface Column {
  readonly label: string;
  readonly numeric?: boolean;
  /** A heading shared with its neighbours. */
  readonly group?: string;
  /** What happens to it if the table is too wide. LaTeX can also set a table in several parts. */
  readonly ifWide?: 'wrap' | 'drop' | 'drop in a terminal';
  /** For a figure that programs want in a column of its own, but that people read elsewhere. */
  readonly csvOnly?: boolean;
}

export interface Row {
  readonly cells: readonly Cell[];
  /** The legend hides a row with its solver. */
  readonly solver?: string;
  /** Whether a rule goes above the row. */
  readonly startsGroup?: boolean;
}

export interface Table {
  /** Its file name. */
  readonly id: string;
  readonly title: string;
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
  readonly notes?: readonly string[];
}

export function figure(value: number | undefined, format: (value: number) => string): Cell {
  return value === undefined ? '' : { value, text: format(value) };
}

export function marked(cell: Cell, marks: readonly Mark[]): Cell {
  if (cell === '' || marks.length === 0) return cell;
  return typeof cell === 'string' ? { text: cell, value: cell, marks } : { ...cell, marks };
}

export function marksOf(cell: Cell): readonly Mark[] {
  return typeof cell === 'string' ? [] : (cell.marks ?? []);
}

/** What the marks in a table mean. */
export function tableKey({ rows }: Pick<Table, 'rows'>): string[] {
  return keyOf(rows.flatMap(({ cells }) => cells.flatMap(marksOf)));
}

export function words(...labels: string[]): Column[] {
  return labels.map((label) => ({ label }));
}

export function numbers(...labels: string[]): Column[] {
  return labels.map((label) => ({ label, numeric: true }));
}

export function prose(...labels: string[]): Column[] {
  return labels.map((label) => ({ label, ifWide: 'wrap' }));
}

export function grouped(group: string, ...labels: string[]): Column[] {
  return labels.map((label) => ({ label, group, numeric: true }));
}

/** For formats with one line of headings. */
export function fullLabel({ group, label }: Column): string {
  return group ? `${group}: ${label}` : label;
}

/** The upper line of headings: each run of columns with one group. Empty if there are no groups. */
export function spansOf(
  columns: readonly Column[],
): { group: string; start: number; count: number }[] {
  if (!columns.some(({ group }) => group)) return [];
  const spans: ReturnType<typeof spansOf> = [];
  columns.forEach(({ group = '' }, start) => {
    const last = spans.at(-1);
    if (last?.group === group) last.count++;
    else spans.push({ group, start, count: 1 });
  });
  return spans;
}

export function keepColumns(table: Table, keep: (column: Column, j: number) => boolean): Table {
  const kept = table.columns.map(keep);
  return {
    ...table,
    columns: table.columns.filter((_, j) => kept[j]),
    rows: table.rows.map((row) => ({ ...row, cells: row.cells.filter((_, j) => kept[j]) })),
  };
}

export function forReaders(table: Table): Table {
  return keepColumns(table, ({ csvOnly }) => !csvOnly);
}

export function withoutEmptyColumns(table: Table): Table {
  return keepColumns(table, (_, j) => table.rows.some(({ cells }) => cells[j] !== ''));
}

/** On one line, with no control characters that could reach a terminal. */
export function plain(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ');
}

export function textOf(cell: Cell): string {
  return plain(
    typeof cell === 'string' ? cell : cell.text + symbolsOf(cell.marks) + (cell.after ?? ''),
  );
}

export function wholeNumber(value: number): string {
  return Math.round(value).toLocaleString('en-US');
}
