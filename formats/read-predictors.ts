// New rows for a fitted model: the same columns, encoded in the same way.
import { InputError } from '../solvers/input-error.js';
import type { Matrix } from '../solvers/linalg/matrix.js';
import { nameFinder } from './columns.js';
import type { Encoding, KeptRows } from './dataset.js';
import { counted, type FileFormat, listed, quoted } from './delimited/format.js';
import { openFile } from './open.js';
import { asFlag } from './spelling.js';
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

function byName(table: Table, wanted: readonly string[]): (number | undefined)[] {
  const find = nameFinder(table.names);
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
  const whole =
    width === columns.length ? '' : `, or all ${width} of the file that it was fitted to`;
  throw new InputError(
    `${table.path} has ${counted(table.valueColumns.length, 'column')}; with no names to match them by, it must have the model's ${counted(columns.length, 'predictor')}${whole}`,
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
    throw new InputError(
      `${table.path} has no column ${listed(absent.map(quoted))}, which the model needs; its columns are ${listed(table.names.filter(Boolean))}`,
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
  const table = openFile(path, { ...format, spell: asFlag }).table(
    encoding.columns.every(({ levels }) => levels),
  );
  const { columns, notes } = matchColumns(table, encoding);
  const categorical = columns.filter((_, k) => encoding.columns[k]!.levels);
  const selection = selectAlone(
    table,
    { columns, categorical, required: columns },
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
