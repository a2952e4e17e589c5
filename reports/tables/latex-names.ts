// Long names leave a printed table no room, so it says only once what its rows have in common.
import { distinct } from '../../harness/support/statistics.js';
import { latexWidth } from './latex-text.js';
import { keepColumns, type Row, type Table, textOf } from './table.js';

/** In points. */
const LONG_NAME = 60;

export interface HeadedRow extends Row {
  /** A line of its own above the row. */
  readonly heading?: string;
}

function nameOf({ cells }: Row): string {
  return textOf(cells[0]!);
}

function hasLongNames({ rows }: Table): boolean {
  return distinct(rows.map(nameOf)).some((name) => latexWidth(name, 9) > LONG_NAME);
}

/** The words that are in every problem's name move to a note. */
export function withoutSharedWords(table: Table): Table {
  if (table.columns[0]!.label !== 'Problem' || !hasLongNames(table)) return table;
  const names = distinct(table.rows.map(nameOf)).map((name) => name.split(' '));
  const shared = names[0]!.filter((word) => names.every((name) => name.includes(word)));
  const rest = (name: readonly string[]): string =>
    name.filter((word) => !shared.includes(word)).join(' ');
  const left = distinct(names.map(rest));
  if (shared.length === 0 || left.includes('') || left.length < names.length) return table;
  return {
    ...table,
    rows: table.rows.map((row) => ({
      ...row,
      cells: row.cells.with(0, rest(nameOf(row).split(' '))),
    })),
    notes: [`All problems: ${shared.join(' ')}.`, ...(table.notes ?? [])],
  };
}

/** Where the first column names each group of rows, a name is given once: if it is long, above them. */
export function withGroupsNamedOnce(table: Table): Table {
  if (!table.rows.some(({ startsGroup }) => startsGroup)) return table;
  const long = hasLongNames(table);
  const rows = table.rows.map((row): HeadedRow => {
    if (!row.startsGroup) return { ...row, cells: row.cells.with(0, '') };
    return long ? { ...row, heading: nameOf(row) } : row;
  });
  return keepColumns({ ...table, rows }, (_, j) => j > 0 || !long);
}
