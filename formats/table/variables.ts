// From a table's cells to variables: columns of numbers or of levels, without the columns of text.
import { InputError } from '../../solvers/input-error.js';
import { columnList } from '../columns.js';
import { formulaFault } from '../delimited/cells.js';
import { counted, listed, quoted } from '../delimited/format.js';
import { labelAmong } from './levels.js';
import { cellPlace, type Cells, type Column, type Fault, type Table } from './table.js';

export interface Variable {
  readonly index: number;
  /** Its name, or else its position. */
  readonly title: string;
  /** Numbers, with NaN for a missing one, or labels, with undefined. */
  readonly values: Float64Array | readonly (string | undefined)[];
  readonly missing?: Fault;
}

export interface Request {
  /** In the order of the result. */
  readonly columns: readonly number[];
  /** Asked for, so never left out. */
  readonly required?: readonly number[];
  readonly categorical?: readonly number[];
  /** Those that `--categorical` could encode. */
  readonly predictors?: readonly number[];
  /** A fitted model's levels, by column. They take the place of any that the file declares. */
  readonly levels?: Table['levels'];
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

function hasNumbers({ numberRow = Infinity, spoiltRow = Infinity }: Column, rows: number): boolean {
  return Math.min(numberRow, spoiltRow) < rows;
}

function labelVariables(
  table: Table,
  cells: Cells,
  columns: number[],
  rows: number,
  request: Request,
): Variable[] {
  if (columns.length === 0) return [];
  return table.labels(columns).map((labels, k) => {
    const index = columns[k]!;
    const place = (row: number): string => cellPlace(table, cells.rowPlace(row), index);
    const known = (request.levels ?? table.levels)?.get(index) ?? [];
    const values = labels.slice(0, rows).map(labelAmong(known));
    const formula = table.hasFormulas ? values.findIndex((cell) => cell?.startsWith('=')) : -1;
    if (formula >= 0) throw new InputError(`${place(formula)}: ${formulaFault(values[formula]!)}`);
    const row = values.indexOf(undefined);
    const missing = row < 0 ? undefined : { row, message: `${place(row)}: the value is missing` };
    return { index, title: columnTitle(table, index), values, missing };
  });
}

/** TRUE among 0 and 1 is a 1, but among other numbers it is a mistake. */
function faultOf({ invalid, logical, values }: Column, rows: number): Column['invalid'] {
  const isMixed =
    logical &&
    values.subarray(0, rows).some((value) => value * (1 - value) !== 0 && !Number.isNaN(value));
  return earliest([invalid, isMixed ? logical : undefined], rows);
}

/** `encoding` gives the option that would encode a column. */
function refuseInvalid(
  columns: readonly Column[],
  rows: number,
  request: Request,
  encoding: (more: Column[]) => string,
): void {
  const faults = columns.map((column) => faultOf(column, rows));
  const fault = earliest(faults, rows);
  if (!fault) return;
  const column = columns[faults.indexOf(fault)]!;
  const numbers = hasNumbers(column, rows)
    ? column.values.subarray(0, rows).filter(Number.isFinite).length
    : 0;
  const isMostlyText =
    2 * numbers < rows && column.spoiltRow === undefined && !fault.cell.startsWith('=');
  const couldBeEncoded = isMostlyText && request.predictors?.includes(column.index);
  throw new InputError(
    fault.message + (couldBeEncoded ? `; ${encoding([column])} encodes the column` : ''),
  );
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
    const { index, invalid, logical } = column;
    const [isText, isLogical] = [invalid, logical].map((first) => (first?.row ?? rows) < rows);
    // In an array, NaN is a value that went wrong, not a column for remarks.
    if (table.rows !== undefined || hasNumbers(column, rows)) numeric.push(column);
    else if ((isText || isLogical) && request.encodeText && predictors.has(index)) {
      levelled.push(index);
    } else if (isText) {
      (required.has(index) || invalid!.cell.startsWith('=') ? numeric : text).push(column);
    } else {
      const isSpacer = table.names[index] === '' && table.names.some(Boolean);
      (isLogical || (required.has(index) && !isSpacer) ? numeric : empty).push(column);
    }
  }
  // A new list takes the place of the one that was given, so it repeats that one.
  const encoding = (more: Column[]): string =>
    table.spell('categorical', columnList(table, [...levelled, ...more.map(({ index }) => index)]));
  refuseInvalid(numeric, rows, request, encoding);

  const found = new Map<number, Variable>();
  for (const { index, values, missing } of numeric) {
    found.set(index, {
      index,
      title: columnTitle(table, index),
      values: values.subarray(0, rows),
      missing,
    });
  }
  for (const variable of labelVariables(table, cells, levelled, rows, request)) {
    found.set(variable.index, variable);
  }

  const notes: string[] = [];
  const titles = (columns: Column[]): string =>
    listed(columns.map(({ index }) => columnTitle(table, index)));
  const logical = numeric.filter((column) => (column.logical?.row ?? rows) < rows);
  if (logical.length > 0) {
    notes.push(`${table.path}: read true as 1 and false as 0 in ${titles(logical)}`);
  }
  if (text.length > 0) {
    const shown = text.map(
      ({ index, invalid }) => `${columnTitle(table, index)} (${quoted(invalid!.cell)}, …)`,
    );
    const candidates = text.filter(({ index }) => predictors.has(index));
    const option = levelled.length > 0 ? encoding(candidates) : table.spell('categorical', true);
    const hint = candidates.length > 0 ? `; ${option} encodes text` : '';
    notes.push(
      `${table.path}: left out ${counted(text.length, 'column')} of text, with no numbers: ${listed(shown)}${hint}`,
    );
  }
  if (empty.length > 0) {
    notes.push(
      `${table.path}: left out ${counted(empty.length, 'column')} with no values: ${titles(empty)}`,
    );
  }
  return { variables: request.columns.flatMap((index) => found.get(index) ?? []), notes };
}
