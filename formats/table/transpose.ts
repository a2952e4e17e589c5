// A table with a row per variable, turned so that it has a row per sample.
import { InputError } from '../../solvers/input-error.js';
import { zeros } from '../../solvers/linalg/matrix.js';
import { arrayTable } from './array-table.js';
import type { Table } from './table.js';
import { earliest } from './variables.js';

export function transposedTable(table: Table): Table {
  const { path, names, valueColumns } = table;
  const cells = table.read(valueColumns);
  const fault = earliest(
    cells.columns.map(({ invalid }) => invalid),
    cells.rows,
  );
  if (fault) throw new InputError(fault.message);
  const [rows, columns] = [valueColumns.length, cells.rows];
  const matrix = zeros(rows, columns);
  cells.columns.forEach(({ values }, i) => {
    for (let j = 0; j < columns; j++) matrix.data[i + j * rows] = values[j]!;
  });
  return arrayTable(
    { path: `${path} (transposed)`, rows, columns, read: () => matrix },
    table.spell,
    {
      names: cells.rowNames,
      rowNames: names.some(Boolean) ? valueColumns.map((j) => names[j]!) : undefined,
      notes: [...table.notes, ...cells.notes],
    },
  );
}
