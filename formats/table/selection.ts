// The steps from a table to its complete rows, in the order that every reader takes them.
import { InputError } from '../../solvers/input-error.js';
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
  const { kept, notes } = completeRows(
    table,
    cells,
    selection.variables,
    selection.rows,
    dropMissing,
  );
  return { ...selection, kept, notes: [...selection.notes, ...notes] };
}

export function headerNotes({ path, names, isDeclared, spell }: Table, header?: boolean): string[] {
  if (isDeclared || header !== undefined || names.some(Boolean)) return [];
  return [
    `${path}: found no header, so the first line is data; ${spell('header', true)} reads it as names`,
  ];
}
