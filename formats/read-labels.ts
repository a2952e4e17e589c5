// A label for each row of a data set, such as its fold.
import { InputError } from '../solvers/input-error.js';
import type { Dataset } from './dataset.js';
import { counted, type FileFormat, quoted, type Row } from './delimited/format.js';
import { looksNumeric } from './delimited/numbers.js';
import { openFile } from './open.js';
import { compareRowNames } from './row-names.js';
import { asFlag, forFile } from './spelling.js';
import { labelOf } from './table/levels.js';

const USUAL_HEADER = /^(?:x|v1|folds?(?:[ ._]?id)?|groups?|labels?|split|cv)$/i;

interface Labelled {
  readonly place: string;
  readonly cell: string;
  readonly rowName?: string;
}

function tooWide(path: string, columns: number): InputError {
  return new InputError(
    `${path} has ${columns} columns; it needs one of labels, after the row names if it has any`,
  );
}

/** Labels may be text, so only the count, or a first label unlike the others, shows a header. */
function hasHeader([first, ...rest]: readonly Labelled[], counts: readonly number[]): boolean {
  if (!first || rest.length === 0) return false;
  if (first.rowName === '') return true;
  const isUnique = !rest.some(({ cell }) => cell === first.cell);
  // pandas calls a column that has no name 0.
  if (counts.includes(rest.length) && !counts.includes(rest.length + 1)) {
    return first.cell === '0' || (isUnique && !looksNumeric(first.cell));
  }
  if (!isUnique || looksNumeric(first.cell)) return false;
  return USUAL_HEADER.test(first.cell) || rest.every(({ cell }) => looksNumeric(cell));
}

function fromRows(path: string, rows: readonly Row[]): Labelled[] {
  const width = rows.reduce(
    (most, { cells }) => Math.max(most, cells.findLastIndex(Boolean) + 1),
    0,
  );
  if (width > 2) throw tooWide(path, width);
  return rows.map(({ line, cells }, k) => {
    // R writes no name above the row names.
    const isShortHeader = k === 0 && width === 2 && cells.length === 1;
    const [rowName, cell = ''] = width === 1 ? [undefined, ...cells] : cells;
    const place = `line ${line}`;
    return isShortHeader ? { place, cell: cells[0]!, rowName: '' } : { place, cell, rowName };
  });
}

function readAll(
  path: string,
  counts: readonly number[],
  format: FileFormat,
): { labelled: Labelled[]; notes: string[] } {
  const file = openFile(path, { ...format, spell: forFile(asFlag, 'folds') });
  const inOrder = (cells: ArrayLike<string | number>): Labelled[] =>
    Array.from(cells, (cell, row) => ({ place: `row ${row + 1}`, cell: `${cell}` }));
  if (file.array) {
    const { rows, columns } = file.array;
    if (Math.min(rows, columns) > 1) throw tooWide(file.path, columns);
    if (!counts.includes(rows * columns)) throw wrongCount(file.path, rows * columns, counts);
    return { labelled: inOrder(file.array.read().data), notes: [] };
  }
  if (!file.plainRows) {
    const table = file.table();
    if (table.names.length > 1) throw tooWide(file.path, table.names.length);
    return { labelled: inOrder(table.labels([0])[0]!), notes: [] };
  }
  const rows = file.plainRows();
  const isOneLine = rows.length === 1 && counts.includes(rows[0]!.cells.length);
  const labelled = isOneLine ? inOrder(rows[0]!.cells) : fromRows(file.path, rows);
  if (isOneLine || !(format.header ?? hasHeader(labelled, counts))) return { labelled, notes: [] };
  const { cell, place } = labelled[0]!;
  const notes =
    format.header || USUAL_HEADER.test(cell)
      ? []
      : [`${file.path}: took ${place} (${quoted(cell)}) as a header`];
  return { labelled: labelled.slice(1), notes };
}

function wrongCount(path: string, count: number, [total, kept]: readonly number[]): InputError {
  const dropped = kept === total ? '' : ` (${kept} without the incomplete ones)`;
  return new InputError(
    `${path} has ${counted(count, 'label')}, but the data has ${total} rows${dropped}`,
  );
}

/** The file may have a label for each row of the data's files, or for each row that was kept. */
export function readLabels(
  path: string,
  { A, kept, rowNames }: Pick<Dataset, 'A' | 'kept' | 'rowNames'>,
  format: FileFormat = {},
): { labels: string[]; notes: readonly string[] } {
  const counts = [kept?.total ?? A.rows, A.rows];
  const { labelled: all, notes } = readAll(path, counts, format);
  if (!counts.includes(all.length)) throw wrongCount(path, all.length, counts);
  const labelled = all.length === A.rows ? all : kept!.rows.map((row) => all[row]!);
  const labels = labelled.map(({ cell, place }) => {
    const label = labelOf(cell);
    if (label === undefined) throw new InputError(`${path}, ${place}: the label is missing`);
    return label;
  });
  const ownNames =
    labelled[0]!.rowName === undefined ? undefined : labelled.map(({ rowName }) => rowName!);
  return {
    labels,
    notes: [...notes, ...compareRowNames(rowNames, ownNames, `the data and ${path}`)],
  };
}
