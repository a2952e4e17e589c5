// A key, such as an id, that stands in both the predictors' and the responses' file. It names the
// rows, and a fit that used it would predict it from itself.
import { InputError } from '../solvers/input-error.js';
import { nameFinder } from './columns.js';
import { listed, quoted } from './delimited/format.js';
import { levelOf } from './table/levels.js';
import type { Selection } from './table/selection.js';
import type { Variable } from './table/variables.js';

/** Names that programs make up, which two unrelated files share. */
const MADE_UP_NAME = /^(?:V|X|Var|Column ?)?\d+$/i;

type Cells = ArrayLike<number | string | undefined>;

interface SharedColumn {
  readonly name: string;
  readonly indices: readonly [number, number];
  readonly cells: readonly [string[], string[]];
}

function cellsOf({ table, variables, cells, rows }: Selection, index: number): Cells {
  const values = variables.find((variable) => variable.index === index)?.values;
  const isRowName = index === table.rowNameColumn && cells.rowNames;
  return values ?? (isRowName || table.labels([index])[0]!).slice(0, rows).map(levelOf);
}

function areSame(first: readonly string[], second: readonly string[]): boolean {
  return first.every((cell, row) => cell === second[row]);
}

function areDistinct(cells: readonly string[]): boolean {
  return new Set(cells).size === cells.length;
}

function couldBeIds(cells: Cells): boolean {
  return Array.from(cells).every((cell) => typeof cell === 'string' || Number.isInteger(cell));
}

function asText(cells: Cells): string[] {
  return Array.from(cells, String);
}

/** The columns with one name and the same values in both files, though perhaps in another order. */
function sharedColumns(left: Selection, right: Selection): SharedColumn[] {
  const find = nameFinder(left.table.names);
  return right.table.names.flatMap((name, j): SharedColumn[] => {
    const [i, other] = find(name);
    if (i === undefined || other !== undefined) return [];
    const [first, second] = [cellsOf(left, i), cellsOf(right, j)];
    const mayBeShuffled = !MADE_UP_NAME.test(name) && couldBeIds(first);
    if (!mayBeShuffled && `${first[0]}` !== `${second[0]}`) return [];
    const cells = [asText(first), asText(second)] as const;
    const isShared =
      areSame(...cells) || (mayBeShuffled && areSame(cells[0].toSorted(), cells[1].toSorted()));
    return isShared && cells[0].some(Boolean) ? [{ name, indices: [i, j], cells }] : [];
  });
}

function rowKeys(columns: readonly SharedColumn[], side: 0 | 1): string[] {
  return columns[0]!.cells[side].map((_, row) =>
    columns.map(({ cells }) => cells[side][row]).join(' '),
  );
}

/** With no common name, equal first columns may still be chance, so the user is only told. */
function firstColumnNotes(left: Selection, right: Selection, files: string): string[] {
  const [first, second] = [left, right].map(({ variables: [variable] }) =>
    variable?.index === 0 && couldBeIds(variable.values) ? asText(variable.values) : undefined,
  );
  if (!first || !second || first.length < 3 || !areDistinct(first)) return [];
  const names = [left, right].map(({ table }) => table.names[0]!);
  const areAlike = nameFinder(names)(names[0]!).length > 1 && !MADE_UP_NAME.test(names[0]!);
  if (!areSame(first, second) && !(areAlike && areDistinct(second))) return [];
  const hint = left.table.spell('rowNames', true, null);
  return [
    `${files} both start with a column of distinct whole numbers, which is fitted; if it holds ids, set ${hint}`,
  ];
}

interface Wishes {
  /** The predictors that the user named as categorical. They stay. */
  readonly categorical: readonly number[];
  /** The user has said that no column names the rows. */
  readonly hasNoKey: boolean;
}

export function withoutSharedKey(
  left: Selection,
  right: Selection,
  { categorical, hasNoKey }: Wishes,
): { left: Selection; right: Selection; aboutKey: string[] } {
  const files = `${left.table.path} and ${right.table.path}`;
  const shared = sharedColumns(left, right);
  if (shared.length === 0) {
    return { left, right, aboutKey: hasNoKey ? [] : firstColumnNotes(left, right, files) };
  }
  const names = listed(shared.map(({ name }) => name));
  const undo = left.table.spell('rowNames', false, null);
  const keys = [rowKeys(shared, 0), rowKeys(shared, 1)] as const;
  const without = ({ variables }: Selection, side: 0 | 1): Variable[] => {
    const leaving = new Set(shared.map(({ indices }) => indices[side]));
    if (side === 0) for (const index of categorical) leaving.delete(index);
    return variables.filter(({ index }) => !leaving.has(index));
  };
  const [predictors, responses] = [without(left, 0), without(right, 1)];
  // A file may be regressed on itself, and then nothing but shared columns is there to fit.
  const isKey = !hasNoKey && areDistinct(keys[0]) && predictors.length > 0 && responses.length > 0;
  const row = keys[0].findIndex((key, k) => key !== keys[1][k]);
  if (isKey && row >= 0 && areSame(keys[0].toSorted(), keys[1].toSorted())) {
    throw new InputError(
      `${files} have the same ${names} in another order: sample ${row + 1} is ${quoted(keys[0][row]!)} in one and ${quoted(keys[1][row]!)} in the other; sort both files in the same order, or set ${undo} if that is no key`,
    );
  }
  const isPredictor = predictors.length < left.variables.length;
  const isResponse = responses.length < right.variables.length;
  if (!isKey || row >= 0) {
    const note = `${files} both have ${names}, so it is both a predictor and a response`;
    return { left, right, aboutKey: isPredictor && isResponse ? [note] : [] };
  }
  if (!isPredictor && !isResponse) return { left, right, aboutKey: [] };
  const rowNames = (left.cells.rowNames ?? right.cells.rowNames) ? left.cells.rowNames : keys[0];
  return {
    left: { ...left, variables: predictors, cells: { ...left.cells, rowNames } },
    right: { ...right, variables: responses },
    aboutKey: [`${files} share the key ${names}, which is not fitted; ${undo} reads it as data`],
  };
}
