// From a table's cells to variables: columns of numbers or of levels, without the columns of text.
import { InputError } from '../../solvers/input-error.js';
import { counted, listed, quoted } from '../delimited/format.js';
import { labelOf } from './levels.js';
import { cellPlace, type Cells, type Column, type Fault, type Table } from './table.js';

export interface Variable {
  readonly index: number;
  /** Numbers, with NaN for a missing one, or labels, with undefined. */
  readonly values: Float64Array | readonly (string | undefined)[];
  readonly missing?: Fault;
}

export interface Request {
  /** In the order of the result. */
  readonly columns: readonly number[];
  /** Asked for one by one, so never left out. */
  readonly required?: readonly number[];
  readonly categorical?: readonly number[];
  /** Those that `--categorical` could encode. */
  readonly predictors?: readonly number[];
  /** Encode every predictor that is text. */
  readonly encodeText?: boolean;
}

export function columnTitle({ names }: Table, index: number): string {
  return names[index] || `${index + 1}`;
}

export function readCells(table: Table, { columns, categorical }: Request): Cells {
  const levelled = new Set(categorical);
  return table.read(columns.filter((index) => !levelled.has(index)));
}

export function earliest<Found extends Fault>(
  faults: readonly (Found | undefined)[],
  rows: number,
): Found | undefined {
  let first: Found | undefined;
  for (const fault of faults) {
    if (fault && fault.row < (first?.row ?? rows)) first = fault;
  }
  return first;
}

function hasNoNumbers({ values, spoiltRow = Infinity }: Column, rows: number): boolean {
  return spoiltRow >= rows && values.subarray(0, rows).every(Number.isNaN);
}

function labelVariables(table: Table, cells: Cells, columns: number[], rows: number): Variable[] {
  if (columns.length === 0) return [];
  return table.labels(columns).map((labels, k) => {
    const [index, values] = [columns[k]!, labels.slice(0, rows).map(labelOf)];
    const row = values.indexOf(undefined);
    const message = `${cellPlace(table, cells.rowPlace(row), index)}: the value is missing`;
    return { index, values, missing: row < 0 ? undefined : { row, message } };
  });
}

function refuseInvalid(
  { spell }: Table,
  columns: readonly Column[],
  rows: number,
  request: Request,
): void {
  const fault = earliest(
    columns.map(({ invalid }) => invalid),
    rows,
  );
  if (!fault) return;
  const column = columns.find(({ invalid }) => invalid === fault)!;
  const numbers = column.values.subarray(0, rows).filter(Number.isFinite).length;
  const isMostlyText = 2 * numbers < rows && column.spoiltRow === undefined;
  const couldBeEncoded = isMostlyText && request.predictors?.includes(column.index);
  const hint = couldBeEncoded
    ? `; ${spell('categorical', column.index + 1)} encodes the column`
    : '';
  throw new InputError(fault.message + hint);
}

/** The variables of the first `rows` rows. A cell that is neither a number nor missing is refused. */
export function variablesOf(
  table: Table,
  cells: Cells,
  rows: number,
  request: Request,
): { variables: Variable[]; notes: string[] } {
  const [required, predictors] = [new Set(request.required), new Set(request.predictors)];
  const numeric: Column[] = [];
  const levelled = [...(request.categorical ?? [])];
  const text: Column[] = [];
  const empty: Column[] = [];
  for (const column of cells.columns) {
    const isText = (column.invalid?.row ?? rows) < rows;
    // In an array, NaN is a value that went wrong, not a column for remarks.
    if (table.rows !== undefined || !hasNoNumbers(column, rows)) numeric.push(column);
    else if (isText && request.encodeText && predictors.has(column.index)) {
      levelled.push(column.index);
    } else if (required.has(column.index) || column.invalid?.cell.startsWith('=')) {
      numeric.push(column);
    } else (isText ? text : empty).push(column);
  }
  refuseInvalid(table, numeric, rows, request);

  const found = new Map<number, Variable>();
  for (const { index, values, missing } of numeric) {
    found.set(index, { index, values: values.subarray(0, rows), missing });
  }
  for (const variable of labelVariables(table, cells, levelled, rows)) {
    found.set(variable.index, variable);
  }

  const notes: string[] = [];
  if (text.length > 0) {
    const shown = text.map(
      ({ index, invalid }) => `${columnTitle(table, index)} (${quoted(invalid!.cell)}, …)`,
    );
    const hint = text.some(({ index }) => predictors.has(index))
      ? `; ${table.spell('categorical', true)} encodes text`
      : '';
    notes.push(
      `${table.path}: left out ${counted(text.length, 'column')} of text, with no numbers: ${listed(shown)}${hint}`,
    );
  }
  if (empty.length > 0) {
    const shown = empty.map(({ index }) => columnTitle(table, index));
    notes.push(
      `${table.path}: left out ${counted(empty.length, 'column')} with no values: ${listed(shown)}`,
    );
  }
  return { variables: request.columns.flatMap((index) => found.get(index) ?? []), notes };
}
