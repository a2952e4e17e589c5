// A matrix of numbers as a table.
import { column, type Matrix, transposeInto, zeros } from '../../solvers/linalg/matrix.js';
import type { StoredArray } from '../arrays.js';
import { checkColumns } from '../dataset.js';
import type { Spelling } from '../spelling.js';
import { cellPlace, type Column, type Table } from './table.js';

export interface Labelling {
  readonly names?: readonly string[];
  readonly rowNames?: readonly string[];
  readonly notes?: readonly string[];
}

export function transposedArray(array: StoredArray): StoredArray {
  const { path, rows: columns, columns: rows } = array;
  return { path, rows, columns, read: () => transposeInto(zeros(rows, columns), array.read()) };
}

export function arrayTable(array: StoredArray, spell: Spelling, labelling: Labelling = {}): Table {
  const { path, rows, columns } = array;
  checkColumns(path, columns);
  const { names = Array<string>(columns).fill(''), rowNames, notes = [] } = labelling;
  const rowPlace = (row: number): string => `row ${row + 1}`;
  let matrix: Matrix | undefined;
  const columnAt = (index: number): Column => {
    const values = column((matrix ??= array.read()), index);
    let missing: Column['missing'];
    for (let row = 0; row < rows; row++) {
      if (Number.isFinite(values[row])) continue;
      missing ??= {
        row,
        message: `${cellPlace({ path, names }, rowPlace(row), index)}: the value is missing or not finite (${values[row]})`,
      };
      values[row] = NaN;
    }
    return { index, values, missing };
  };
  return {
    path,
    spell,
    names,
    rows,
    notes,
    valueColumns: [...names.keys()],
    isDeclared: true,
    read: (wanted) => ({
      rows,
      rowNames,
      rowPlace,
      columns: wanted.map(columnAt),
      lastRows: [],
      calledTotal: new Map(),
      blankRows: 0,
      notes: [],
    }),
    labels: (wanted) => wanted.map((index) => Array.from(columnAt(index).values, String)),
  };
}
