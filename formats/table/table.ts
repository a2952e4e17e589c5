// What every format is turned into: named columns, which are read once it is known which are wanted.
import type { FileFormat, Row } from '../delimited/format.js';
import type { Spelling } from '../spelling.js';

export interface Fault {
  readonly row: number;
  /** With the file and the place. */
  readonly message: string;
}

export interface Column {
  readonly index: number;
  /** NaN where the cell is not a finite number. */
  readonly values: Float64Array;
  /** The first cell that is empty, NA or the like. */
  missing?: Fault;
  /** The first other cell that is not a number, and its text. */
  invalid?: Fault & { readonly cell: string };
  /** The first cell that is True, FALSE or the like. `values` has 1 or 0 for those. */
  logical?: Fault & { readonly cell: string };
  /** The first row with a number. An array leaves it unset. */
  numberRow?: number;
  /** The first row with a number that cannot be used, such as 5% or 1e999. */
  spoiltRow?: number;
}

export interface Cells {
  readonly rows: number;
  readonly columns: readonly Column[];
  readonly rowNames?: readonly string[];
  /** The last few rows as text, among which totals may be. Empty if the format has no such habit. */
  readonly lastRows: readonly Row[];
  /** The rows with a label such as Total, and that label. */
  readonly calledTotal: ReadonlyMap<number, string>;
  /** Blank lines among the rows, which were skipped. */
  readonly blankRows: number;
  readonly notes: readonly string[];
  /** Such as "line 7". */
  readonly rowPlace: (row: number) => string;
}

export interface Table {
  /** As messages call it, such as `book.xlsx:Sheet2`. */
  readonly path: string;
  /** How messages about this file write an option. */
  readonly spell: Spelling;
  /** One for each column of the file; empty where it gives none. */
  readonly names: readonly string[];
  /** For each column, the other names that a header of several rows gives it. */
  readonly aliases?: readonly (readonly string[])[];
  /** The levels that the file declares, by column. */
  readonly levels?: ReadonlyMap<number, readonly string[]>;
  /** If so, a cell that starts with = is a formula that was never calculated. */
  readonly hasFormulas?: boolean;
  /** All but the row names and an empty margin. */
  readonly valueColumns: readonly number[];
  readonly rowNameColumn?: number;
  /** The first row of data, where that is a guess. */
  readonly firstRow?: Row;
  /** Known beforehand for an array. */
  readonly rows?: number;
  /** The format says what is a name and what is data, so no flag can change it. */
  readonly isDeclared: boolean;
  readonly notes: readonly string[];
  read(columns: readonly number[]): Cells;
  /** The cells of each column as text. */
  labels(columns: readonly number[]): string[][];
  /** The same table, with its blank lines as rows of missing values. */
  withBlankRows?(): Table;
}

export interface DataFile {
  readonly path: string;
  /** With `allowText`, a table need not have a single number. `layout` adds to the file's format. */
  table(allowText?: boolean, layout?: Pick<FileFormat, 'header'>): Table;
  /** Where the layout has to be guessed: the rows of a file of labels, header and all. */
  plainRows?(): Row[];
}

export function cellPlace(
  { path, names }: Pick<Table, 'path' | 'names'>,
  rowPlace: string,
  column: number,
): string {
  const name = names[column] ? ` (${names[column]})` : '';
  return `${path}, ${rowPlace}, column ${column + 1}${name}`;
}
