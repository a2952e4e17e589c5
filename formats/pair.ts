// Lines up the rows of a file of predictors with those of a file of responses, or says why it cannot.
import { InputError } from '../solvers/input-error.js';
import { checkSize } from './dataset.js';
import type { Reading } from './delimited/format.js';
import { openFile } from './open.js';
import { arrayTable, transposedArray } from './table/array-table.js';
import { select, type Selection } from './table/selection.js';
import type { Cells, Table } from './table/table.js';
import { findTotals, rowsOfTotalsInPair } from './table/totals.js';
import { readCells, type Request } from './table/variables.js';

type Pair<Item> = readonly [predictors: Item, responses: Item];

function each<Item>(make: (side: 0 | 1) => Item): Pair<Item> {
  return [make(0), make(1)];
}

interface Shape {
  readonly table: Table;
  readonly rows: number;
}

function transpositionHint(shapes: Pair<Shape>, formats: Pair<Reading>): string | undefined {
  const [rows, columns] = [
    each((k) => shapes[k].rows),
    each((k) => shapes[k].table.valueColumns.length),
  ];
  // If either could be turned, it is the one with fewer rows.
  const sides = rows[0] < rows[1] ? ([0, 1] as const) : ([1, 0] as const);
  for (const k of sides) {
    if (columns[k] !== rows[1 - k]) continue;
    if (formats[k].transpose) {
      return `; the counts agree if ${shapes[k].table.path} is not transposed`;
    }
    return `; ${shapes[k].table.path} has ${columns[k]} columns, so it seems to be transposed, with a row per variable; ${formats[k].spell('transpose', true)} reads it that way`;
  }
  const areWide = columns[0] === columns[1] && columns[0] > Math.min(...rows);
  if (!areWide || formats.some(({ transpose }) => transpose)) return undefined;
  return `; both have ${columns[0]} columns, so they may be transposed, with a row per variable; ${formats[0].spell('transpose', true, null)} reads them that way`;
}

function headerHint(shapes: Pair<Shape>): string | undefined {
  const longer = shapes[0].rows > shapes[1].rows ? 0 : 1;
  const { names, isDeclared, spell } = shapes[longer].table;
  if (Math.abs(shapes[0].rows - shapes[1].rows) !== 1 || isDeclared || names.some(Boolean)) {
    return undefined;
  }
  return `; if the longer file's first line is a header, set ${spell('header', true)}`;
}

function mismatch(
  shapes: Pair<Shape>,
  formats: Pair<Reading>,
  notes: string[],
  hint?: string,
): InputError {
  const [left, right] = shapes;
  const counts = `${left.table.path} has ${left.rows} rows of data, but ${right.table.path} has ${right.rows}`;
  const hints = hint ?? (transpositionHint(shapes, formats) ?? '') + (headerHint(shapes) ?? '');
  return new InputError([counts + hints, ...notes].join('\nnote: '));
}

/** Arrays know their shapes, so a pair that does not fit is refused before either is unpacked. */
export function openPair(
  paths: Pair<string>,
  formats: Pair<Reading>,
  allowText: boolean,
): Pair<Table> {
  const files = each((k) => openFile(paths[k], formats[k]));
  const tables = each((k) => {
    const { array } = files[k];
    // MATLAB has no vectors, and SciPy stores one as a row.
    const isRowVector =
      array?.rows === 1 && array.columns > 1 && formats[k].transpose === undefined;
    const other = files[1 - k]!.array;
    if (!isRowVector || (other ? other.rows !== array.columns : k === 0)) {
      return files[k].table(k === 0 && allowText);
    }
    const notes = [
      `${array.path} is one row of ${array.columns} numbers, and was read as a column`,
    ];
    return arrayTable(transposedArray(array), formats[k].spell, { notes });
  });
  const [left, right] = tables;
  if (left.rows !== undefined && right.rows !== undefined && left.rows !== right.rows) {
    throw mismatch(
      each((k) => ({ table: tables[k], rows: tables[k].rows! })),
      formats,
      [],
    );
  }
  const [p, q] = each((k) => (tables[k].rows === undefined ? 1 : tables[k].names.length));
  const rows = left.rows ?? right.rows;
  if (rows !== undefined) checkSize(rows, p, q);
  return tables;
}

/** In a file of one column, a missing value looks like a blank line. */
function sidesWithMissingRows(cells: Pair<Cells>, rows: Pair<number>): Pair<boolean> | undefined {
  const choices: Pair<boolean>[] = [
    [false, true],
    [true, false],
    [true, true],
  ];
  return choices.find((choice) => {
    const [left, right] = each((k) => rows[k] + (choice[k] ? cells[k].blankRows : 0));
    return left === right;
  });
}

export function selectPair(
  tables: Pair<Table>,
  requests: Pair<Request>,
  formats: Pair<Reading>,
  dropMissing: boolean,
): Pair<Selection> {
  const cells = each((k) => readCells(tables[k], requests[k]));
  const totals = rowsOfTotalsInPair(
    each((k) => findTotals(cells[k], formats[k].totals)),
    each((k) => cells[k].rows),
  );
  const selections = each((k) =>
    select(tables[k], cells[k], requests[k], { rows: totals[k], declared: formats[k].totals }),
  );
  const rows = each((k) => selections[k].rows);
  if (rows[0] === rows[1]) return selections;

  const sides = sidesWithMissingRows(cells, rows);
  if (sides && dropMissing) {
    const filled = each((k) => (sides[k] ? tables[k].withBlankRows!() : tables[k]));
    return selectPair(filled, requests, formats, true);
  }
  const hint =
    sides &&
    `; if the blank lines are missing values, ${tables[0].spell('dropMissing', true)} drops those rows`;
  throw mismatch(
    selections,
    formats,
    selections.flatMap(({ notes }) => notes),
    hint,
  );
}
