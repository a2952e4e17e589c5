import { findName } from '../formats/columns.js';
import { listed, quoted } from '../formats/delimited/format.js';
import { findLevel } from '../formats/table/levels.js';
import { applyModel } from '../harness/fit/predict.js';
import { parseModel, type SavedModel } from '../harness/fit/saved-model.js';
import { shown } from '../harness/support/options.js';
import { InputError } from '../solvers/input-error.js';
import { toRows, zeros } from '../solvers/linalg/matrix.js';
import { isMatrixObject, type MatrixObject } from './rows.js';

type Columns = SavedModel['encoding']['columns'];

/** A list in the order of the model's columns, or an object by their names. A categorical column takes its level. */
export type NewRow = ArrayLike<number | string | boolean> | Readonly<Record<string, unknown>>;

function valueByName(row: Record<string, unknown>, name: string, place: string): unknown {
  if (Object.hasOwn(row, name)) return row[name];
  const keys = Object.keys(row);
  const [first, second] = findName(keys, name);
  if (first === undefined) {
    throw new InputError(`${place} has no ${quoted(name)}; it has ${listed(keys)}`);
  }
  if (second !== undefined) throw new InputError(`${place} has two entries called ${quoted(name)}`);
  return row[keys[first]!];
}

function valuesOf(
  row: NewRow,
  columns: Columns,
  hasNames: boolean,
  place: string,
): ArrayLike<unknown> {
  if (Array.isArray(row) || ArrayBuffer.isView(row)) {
    const values = row as ArrayLike<unknown>;
    if (values.length === columns.length) return values;
    throw new InputError(
      `${place} has ${values.length} entries, but the model has ${columns.length} columns`,
    );
  }
  if (typeof row !== 'object' || row === null) {
    throw new InputError(`${place} must be a list or an object`);
  }
  if (!hasNames) {
    throw new InputError(`${place} must be a list, as the model's columns have no distinct names`);
  }
  return columns.map(({ name }) => valueByName(row as Record<string, unknown>, name, place));
}

function encode(
  value: unknown,
  { name, levels }: Columns[number],
  index: number,
  place: string,
): number[] {
  const level = levels ? findLevel(levels, String(value)) : -1;
  if (level >= 0) return levels!.map((_, k) => Number(k === level));
  if (!levels && (Number.isFinite(value) || typeof value === 'boolean')) return [Number(value)];
  const wanted = levels ? `one of ${listed(levels)}` : 'a finite number';
  throw new InputError(
    `${place}[${name ? quoted(name) : index}] is ${shown(value)}, not ${wanted}`,
  );
}

/** A row of q predictions for each new row. `model` is a result's, or a model file after `JSON.parse`. */
export function predict(model: SavedModel, newRows: readonly NewRow[] | MatrixObject): number[][] {
  const {
    encoding: { columns },
    predictors,
  } = parseModel(model, 'model');
  const rows = isMatrixObject(newRows) ? newRows.to2DArray() : newRows;
  if (!Array.isArray(rows)) throw new InputError('rows must be a list of rows, or a Matrix');
  const hasNames = new Set(columns.map(({ name }) => name).filter(Boolean)).size === columns.length;
  const A = zeros(rows.length, predictors.length);
  for (let i = 0; i < A.rows; i++) {
    const place = `rows[${i}]`;
    const values = valuesOf(rows[i] as NewRow, columns, hasNames, place);
    columns
      .flatMap((column, j) => encode(values[j], column, j, place))
      .forEach((value, j) => (A.data[i + j * A.rows] = value));
  }
  return toRows(applyModel(model, A));
}
