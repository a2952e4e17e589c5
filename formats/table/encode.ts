// From variables to a matrix, with a 0/1 column for each level of a categorical one.
import { InputError } from '../../solvers/input-error.js';
import { column, type Matrix, zeros } from '../../solvers/linalg/matrix.js';
import { checkCells, type EncodedColumn, type Encoding, type KeptRows } from '../dataset.js';
import { listed, quoted } from '../delimited/format.js';
import { labelAmong } from './levels.js';
import { cellPlace, type Cells, type Table } from './table.js';
import type { Variable } from './variables.js';

/** The same order in every locale. */
function sortLevels(levels: string[]): string[] {
  const areNumbers = levels.every((level) => Number.isFinite(Number(level)));
  return areNumbers ? levels.sort().sort((a, b) => Number(a) - Number(b)) : levels.sort();
}

/**
 * Every level that is seen or declared gets a column: under a penalty, the fit would depend on which
 * one was left out.
 */
export function encodingOf(
  table: Table,
  variables: readonly Variable[],
  { rows }: KeptRows,
): Encoding {
  const columns = variables.map(({ index, values }): EncodedColumn => {
    const plain = { name: table.names[index]!, position: index + 1 };
    if (values instanceof Float64Array) return plain;
    const declared = table.levels?.get(index) ?? [];
    const levels = [
      ...declared.flatMap((level) => labelAmong([level])(level) ?? []),
      ...rows.map((row) => values[row]!),
    ];
    return { ...plain, levels: sortLevels([...new Set(levels)]) };
  });
  return { width: table.names.length, columns };
}

/** `prefix` and a number stand in for a name that the file does not give. */
export function encodedNames({ columns }: Encoding, prefix: string): string[] {
  return columns.flatMap(({ name, levels }, j) => {
    const title = name || `${prefix}${j + 1}`;
    return levels?.map((level) => `${title}=${level}`) ?? title;
  });
}

export function encode(
  { table, cells }: { table: Table; cells: Cells },
  variables: readonly Variable[],
  { columns }: Encoding,
  { rows }: KeptRows,
): Matrix {
  const width = columns.reduce((count, { levels }) => count + (levels?.length ?? 1), 0);
  checkCells(table.path, rows.length, width);
  const matrix = zeros(rows.length, width);
  let next = 0;
  variables.forEach(({ index, values }, k) => {
    if (values instanceof Float64Array) {
      const target = column(matrix, next++);
      for (let i = 0; i < rows.length; i++) target[i] = values[rows[i]!]!;
      return;
    }
    const levels = columns[k]!.levels!;
    const columnOfLevel = new Map(levels.map((level) => [level, next++]));
    rows.forEach((row, i) => {
      const j = columnOfLevel.get(values[row]!);
      if (j === undefined) {
        throw new InputError(
          `${cellPlace(table, cells.rowPlace(row), index)}: the model was fitted without the level ${quoted(values[row]!)}; its levels are ${listed(levels)}`,
        );
      }
      matrix.data[i + j * rows.length] = 1;
    });
  });
  return matrix;
}
