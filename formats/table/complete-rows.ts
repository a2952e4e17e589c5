// Missing values: refused with their place, or their rows dropped.
import { InputError } from '../../solvers/input-error.js';
import type { KeptRows } from '../dataset.js';
import { counted, listed } from '../delimited/format.js';
import type { Cells, Table } from './table.js';
import { earliest, type Variable } from './variables.js';

/** So many of the columns with the most gaps are named. */
const WORST_COLUMNS = 3;

export interface Completion {
  /** Undefined where the caller has no option that drops rows. */
  readonly drop?: boolean;
  /** The variables that the user could do without. */
  readonly optional?: readonly Variable[];
  /** The option that keeps just these of them, if there is one. */
  readonly keeping?: (variables: readonly Variable[]) => string;
}

function gapsOf({ values, missing }: Variable, total: number): number[] {
  const gaps: number[] = [];
  for (let row = missing?.row ?? total; row < total; row++) {
    if (values[row] === undefined || Number.isNaN(values[row])) gaps.push(row);
  }
  return gaps;
}

/** A few columns are often to blame for most of the incomplete rows. */
function aboutGaps(
  gaps: ReadonlyMap<Variable, number[]>,
  gapsInRow: Uint32Array,
  { optional = [], keeping }: Completion,
): string {
  const total = gapsInRow.length;
  const ranked = [...gaps]
    .filter(([, rows]) => rows.length > 0)
    .sort(([, a], [, b]) => b.length - a.length);
  const worst = ranked
    .slice(0, WORST_COLUMNS)
    .map(([{ title }, rows]) => `${title} (${rows.length})`);
  let text = `; the most gaps are in ${worst.join(', ')}`;

  const mayGo = new Set(optional);
  const remaining = gapsInRow.slice();
  const leftOut: Variable[] = [];
  let complete = remaining.filter((count) => count === 0).length;
  let steps = 0;
  for (const [variable, rows] of ranked) {
    if (mayGo.size === 1 || steps === WORST_COLUMNS || !mayGo.delete(variable)) continue;
    leftOut.push(variable);
    const before = complete;
    for (const row of rows) complete += Number(--remaining[row]! === 0);
    // Of a long list of columns, only those steps are told that double the rows.
    if (complete === before || (steps > 0 && complete < Math.min(2 * before, total))) continue;
    const option = keeping ? ` (${keeping([...mayGo])})` : '';
    text += `; leaving out ${listed(leftOut.map(({ title }) => title))} keeps ${counted(complete, 'row')}${option}`;
    steps++;
  }
  return text;
}

export function completeRows(
  { path, spell }: Pick<Table, 'path' | 'spell'>,
  { rowPlace }: Pick<Cells, 'rowPlace'>,
  variables: readonly Variable[],
  total: number,
  completion: Completion,
): { kept: KeptRows; notes: string[] } {
  const gaps = new Map(variables.map((variable) => [variable, gapsOf(variable, total)]));
  const gapsInRow = new Uint32Array(total);
  for (const rows of gaps.values()) for (const row of rows) gapsInRow[row]!++;
  const rows: number[] = [];
  const dropped: number[] = [];
  gapsInRow.forEach((count, row) => (count === 0 ? rows : dropped).push(row));
  const fault = earliest(
    variables.map(({ missing }) => missing),
    total,
  );
  if (!fault) return { kept: { total, rows }, notes: [] };

  if (total === 1) throw new InputError(fault.message);
  const causes = dropped.length > rows.length ? aboutGaps(gaps, gapsInRow, completion) : '';
  if (rows.length === 0) throw new InputError(`${fault.message}; no row is complete${causes}`);
  const share = `${dropped.length} of ${total}`;
  if (completion.drop === undefined) throw new InputError(fault.message);
  if (!completion.drop) {
    throw new InputError(
      `${fault.message}; ${spell('dropMissing', true)} drops the incomplete rows (${share})${causes}`,
    );
  }
  const note = `${path}: dropped ${share} rows for missing values (${listed(dropped.map(rowPlace))})${causes}`;
  return { kept: { total, rows }, notes: [note] };
}
