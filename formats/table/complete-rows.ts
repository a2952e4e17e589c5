// Missing values: refused with their place, or their rows dropped.
import { InputError } from '../../solvers/input-error.js';
import type { KeptRows } from '../dataset.js';
import { listed } from '../delimited/format.js';
import type { Cells, Table } from './table.js';
import { earliest, type Variable } from './variables.js';

/** `drop` is undefined where the caller has no --drop-missing to offer. */
export function completeRows(
  { path, spell }: Pick<Table, 'path' | 'spell'>,
  { rowPlace }: Pick<Cells, 'rowPlace'>,
  variables: readonly Variable[],
  total: number,
  drop: boolean | undefined,
): { kept: KeptRows; notes: string[] } {
  const isComplete = new Uint8Array(total).fill(1);
  for (const { values, missing } of variables) {
    for (let row = missing?.row ?? total; row < total; row++) {
      if (values[row] === undefined || Number.isNaN(values[row])) isComplete[row] = 0;
    }
  }
  const rows: number[] = [];
  const dropped: number[] = [];
  isComplete.forEach((complete, row) => (complete ? rows : dropped).push(row));
  const fault = earliest(
    variables.map(({ missing }) => missing),
    total,
  );
  if (!fault) return { kept: { total, rows }, notes: [] };

  if (rows.length === 0) {
    throw new InputError(fault.message + (total > 1 ? '; no row is complete' : ''));
  }
  const share = `${dropped.length} of ${total} rows`;
  if (!drop) {
    const hint =
      drop === undefined
        ? ''
        : `; ${spell('dropMissing', true)} drops the incomplete rows (${dropped.length} of ${total})`;
    throw new InputError(fault.message + hint);
  }
  const note = `${path}: dropped ${share} for missing values (${listed(dropped.map(rowPlace))})`;
  return { kept: { total, rows }, notes: [note] };
}
