/** A number as people read it, with its full value for CSV. */
export interface Figure {
  readonly text: string;
  readonly value: number;
}

export type Cell = string | Figure;

export interface Column {
  readonly label: string;
  readonly numeric?: boolean;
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

export function words(...labels: string[]): Column[] {
  return labels.map((label) => ({ label }));
}

export function numbers(...labels: string[]): Column[] {
  return labels.map((label) => ({ label, numeric: true }));
}

/** On one line, with no control characters that could reach a terminal. */
export function plain(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ');
}

export function textOf(cell: Cell): string {
  return plain(typeof cell === 'string' ? cell : cell.text);
}

export function wholeNumber(value: number): string {
  return Math.round(value).toLocaleString('en-US');
}
