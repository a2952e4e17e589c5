// New rows for a fitted model: the same columns, encoded in the same way.
import { InputError } from '../solvers/input-error.js';
import type { Matrix } from '../solvers/linalg/matrix.js';
import { columnFinder, nameFinder } from './columns.js';
import type { Encoding, KeptRows } from './dataset.js';
import { counted, type FileFormat, listed, quoted } from './delimited/format.js';
import { looksNumeric, parseNumber } from './delimited/numbers.js';
import { openFile } from './open.js';
import { asFlag } from './spelling.js';
import { arrayTable, transposedArray } from './table/array-table.js';
import { encode, encodedNames } from './table/encode.js';
import { keptRowNames, selectAlone } from './table/selection.js';
import type { Table } from './table/table.js';
import { columnTitle } from './table/variables.js';

export interface NewPredictors {
  readonly A: Matrix;
  readonly rowNames?: readonly string[];
  readonly kept: KeptRows;
  readonly notes: readonly string[];
}

/** The names of the model's columns, with x1, x2, … for those that had none. */
function namesOf({ width, columns }: Encoding): string[] {
  return encodedNames(
    { width, columns: columns.map(({ name, position }) => ({ name, position })) },
    'x',
  );
}

/** A name that is a number may have been written anew, as 400.0 or 908,1. */
function asNumber(name: string): string {
  const value = parseNumber(name, 'point') ?? parseNumber(name, 'comma');
  return value === undefined ? '' : `${value}`;
}

function finderOf(table: Table): (name: string) => number[] {
  const [asWritten, byValue] = [columnFinder(table), nameFinder(table.names.map(asNumber))];
  return (name) => (asWritten(name).length > 0 ? asWritten(name) : byValue(asNumber(name)));
}

/** The table under a first row that looks like data, if that row holds the model's names. */
function underNumberedHeader(
  open: (format: FileFormat) => Table,
  names: readonly string[],
): Table | undefined {
  let table: Table;
  try {
    table = open({ header: true });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
  const find = finderOf(table);
  const found = names.flatMap((name) => find(name)[0] ?? []);
  // A row of counts may well hold 0, 1 and 2, so such names must all be there, and in order.
  const areCommon = names.every((name) => /^\d$/.test(name));
  if (areCommon && (found.length < 3 || found.some((j, k) => j < found[k - 1]!))) return undefined;
  if (found.length === names.length) return table;
  if (areCommon || 2 * found.length <= names.length) return undefined;
  const absent = names.filter((name) => find(name).length === 0);
  throw new InputError(
    `${table.path} starts with most of the model's names, but has no column ${listed(absent.map(quoted))}; if that line is data, set ${table.spell('header', false)}`,
  );
}

function openRows(path: string, { width, columns }: Encoding, format: FileFormat): Table {
  const file = openFile(path, { ...format, spell: asFlag });
  const { array } = file;
  if (array) {
    // A vector has no direction, so the model says whether it is one sample or one predictor.
    const fits = (count: number): boolean => count === columns.length || count === width;
    const isVector = Math.min(array.rows, array.columns) === 1;
    if (!isVector || fits(array.columns) || !fits(array.rows)) return file.table();
    const meaning = array.rows > 1 ? 'one sample' : 'one predictor';
    const notes = [`${array.path} is a vector, and was read as ${meaning}`];
    return arrayTable(transposedArray(array), asFlag, { notes });
  }
  const allowText = columns.every(({ levels }) => levels);
  const names = columns.map(({ name }) => name).filter(Boolean);
  if (format.header !== undefined || !names.some(looksNumeric)) return file.table(allowText);
  const open = (more: FileFormat): Table => file.table(allowText, more);
  return underNumberedHeader(open, names) ?? file.table(allowText);
}

function byName(table: Table, wanted: readonly string[]): (number | undefined)[] {
  const find = finderOf(table);
  const repeats = nameFinder(wanted);
  return wanted.map((name, k) => {
    const matches = find(name);
    if (matches.length === 0) return undefined;
    // Columns that share a name go in order, if the model has as many.
    if (matches.length === repeats(name).length) return matches[repeats(name).indexOf(k)];
    throw new InputError(
      `${table.path} has ${counted(matches.length, 'column')} called ${quoted(name)}, and the model has ${repeats(name).length}`,
    );
  });
}

function byPosition(table: Table, { width, columns }: Encoding): readonly number[] {
  if (table.valueColumns.length === columns.length) return table.valueColumns;
  if (table.names.length === columns.length) return [...table.names.keys()];
  if (table.names.length === width) return columns.map(({ position }) => position - 1);
  const rows = table.rows ?? table.labels([0])[0]!.length;
  const turn =
    rows === columns.length || rows === width
      ? `; if it has a row per variable, set ${table.spell('transpose', true)}`
      : '';
  const whole =
    width === columns.length ? '' : `, or all ${width} of the file that it was fitted to`;
  throw new InputError(
    `${table.path} has ${counted(table.valueColumns.length, 'column')}; with no names to match them by, it must have the model's ${counted(columns.length, 'predictor')}${whole}${turn}`,
  );
}

function matchColumns(
  table: Table,
  encoding: Encoding,
): { columns: readonly number[]; notes: string[] } {
  const wanted = namesOf(encoding);
  const found = byName(table, wanted);
  const columns = found.filter((j) => j !== undefined);
  if (new Set(columns).size < columns.length) {
    throw new InputError(
      `${table.path}: some of the model's predictors differ only in letter case, so their names must match exactly`,
    );
  }
  if (columns.length === wanted.length) return { columns, notes: [] };

  const modelHasNames = encoding.columns.some(({ name }) => name);
  const fileHasNames = table.names.some(Boolean);
  if (modelHasNames && fileHasNames) {
    // A column that had no name among others that do can only be where it was.
    const unnamed = encoding.columns.map(({ name, position }) =>
      !name && table.names[position - 1] === '' ? position - 1 : undefined,
    );
    const absent = wanted.filter((_, k) => (found[k] ?? unnamed[k]) === undefined);
    if (absent.length === 0) return { columns: found.map((j, k) => j ?? unnamed[k]!), notes: [] };
    const rowNames =
      table.rowNameColumn === undefined ? [] : table.labels([table.rowNameColumn])[0]!;
    const turn = absent.every((name) => rowNames.includes(name))
      ? `; its rows have those names, so set ${table.spell('transpose', true)}`
      : '';
    throw new InputError(
      `${table.path} has no column ${listed(absent.map(quoted))}, which the model needs; its columns are ${listed(table.names.filter(Boolean))}${turn}`,
    );
  }
  const nameless = fileHasNames ? 'the model has' : 'it has';
  return {
    columns: byPosition(table, encoding),
    notes: [`${table.path}: columns were matched by position, since ${nameless} no names`],
  };
}

export function readPredictors(
  path: string,
  encoding: Encoding,
  { format = {}, dropMissing = false }: { format?: FileFormat; dropMissing?: boolean } = {},
): NewPredictors {
  const table = openRows(path, encoding, format);
  const { columns, notes } = matchColumns(table, encoding);
  const categorical = columns.filter((_, k) => encoding.columns[k]!.levels);
  const levels = new Map(columns.map((j, k) => [j, encoding.columns[k]!.levels ?? []]));
  const selection = selectAlone(
    table,
    { columns, categorical, levels, required: columns },
    { totals: format.totals, dropMissing },
  );
  const { variables, kept } = selection;
  const used = new Set(columns);
  const unused = table.valueColumns.filter((j) => !used.has(j)).map((j) => columnTitle(table, j));
  if (unused.length > 0) notes.push(`${table.path}: not using column ${listed(unused)}`);
  const namesRows = !used.has(table.rowNameColumn ?? -1);
  return {
    A: encode(selection, variables, encoding, kept),
    rowNames: namesRows ? keptRowNames(selection, kept) : undefined,
    kept,
    // A few new rows can make a categorical first column look like row names.
    notes: [
      ...selection.notes.filter((note) => namesRows || !note.includes(' as row names')),
      ...notes,
    ],
  };
}
