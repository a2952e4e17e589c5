// The steps from a table to its complete rows, in the order that every reader takes them.
import { InputError } from '../../solvers/input-error.js';
import { columnList } from '../columns.js';
import type { KeptRows } from '../dataset.js';
import { completeRows } from './complete-rows.js';
import type { Cells, Table } from './table.js';
import { findTotals, refuseSubtotals, rowsOfTotals, totalsNotes } from './totals.js';
import { readCells, type Request, type Variable, variablesOf } from './variables.js';

export interface Selection {
  readonly table: Table;
  readonly cells: Cells;
  /** Without the totals. */
  readonly rows: number;
  readonly variables: readonly Variable[];
  /** The columns that the user chose one by one. */
  readonly asked: readonly number[];
  readonly notes: readonly string[];
}

/** Leaves out the last `totals` rows and the columns of text. */
export function select(
  table: Table,
  cells: Cells,
  request: Request,
  totals: { rows: number; declared?: boolean },
): Selection {
  const rows = cells.rows - totals.rows;
  if (totals.declared !== false) refuseSubtotals(table, cells, rows);
  const { variables, notes } = variablesOf(table, cells, rows, request);
  if (variables.length === 0) {
    throw new InputError([`${table.path} has no column of numbers`, ...notes].join('\nnote: '));
  }
  const aboutTotals = totalsNotes(table, cells, totals.rows, totals.declared);
  return {
    table,
    cells,
    rows,
    variables,
    asked: request.required ?? [],
    notes: [...table.notes, ...cells.notes, ...aboutTotals, ...notes],
  };
}

export function keptRowNames(
  { cells: { rowNames } }: Selection,
  { rows }: KeptRows,
): string[] | undefined {
  return rowNames && rows.map((row) => rowNames[row]!);
}

/** All the steps, for a table whose rows need not match those of another. */
export function selectAlone(
  table: Table,
  request: Request,
  { totals: declared, dropMissing }: { totals?: boolean; dropMissing?: boolean },
): Selection & { kept: KeptRows } {
  const cells = readCells(table, request);
  const selection = select(table, cells, request, {
    rows: rowsOfTotals(findTotals(cells, declared)),
    declared,
  });
  const predictors = new Set(request.predictors);
  const keeping = (variables: readonly Variable[]): string => {
    const columns = variables.map(({ index }) => index);
    const choice = table.spell('predictors', columnList(table, columns));
    // A list of categorical columns must not name one that is no longer a predictor.
    const { categorical = [] } = request;
    const staying = categorical.filter((j) => columns.includes(j));
    if (staying.length === categorical.length) return choice;
    return staying.length > 0
      ? `${choice} and ${table.spell('categorical', columnList(table, staying))}`
      : `${choice}, without ${table.spell('categorical')}`;
  };
  const { kept, notes } = completeRows(table, cells, selection.variables, selection.rows, {
    drop: dropMissing,
    optional: selection.variables.filter(({ index }) => predictors.has(index)),
    keeping,
  });
  return { ...selection, kept, notes: [...selection.notes, ...notes] };
}

/** `headers` is what the user said of each table. */
export function headerNotes(
  tables: readonly Table[],
  headers: readonly (boolean | undefined)[],
): string[] {
  const bare = tables.filter(
    ({ names, isDeclared }, k) => !isDeclared && headers[k] === undefined && !names.some(Boolean),
  );
  // The tables have equally many rows, so a header in just one of them would leave it a row short.
  return bare.map(({ path, spell }) => {
    const hint =
      bare.length === tables.length ? `; ${spell('header', true, null)} reads it as names` : '';
    return `${path}: found no header, so the first line is data${hint}`;
  });
}
