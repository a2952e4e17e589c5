// Finds the columns that a user means: by name in any letter case, by position from 1, or by range.
import { didYouMean, InputError } from '../solvers/input-error.js';
import { listed, quoted, splitColumnList } from './delimited/format.js';
import type { Table } from './table/table.js';

/** A header that is a comment may have its # stuck to the first name. */
function loosely(name: string): string {
  return name
    .normalize('NFKC')
    .trim()
    .replace(/^#\s*(?=.)/, '')
    .toLowerCase();
}

function indexBy(names: readonly string[], key: (name: string) => string): Map<string, number[]> {
  const index = new Map<string, number[]>();
  names.forEach((name, j) => {
    if (!name) return;
    if (!index.has(key(name))) index.set(key(name), []);
    index.get(key(name))!.push(j);
  });
  return index;
}

/** Gives the indices of a name: those that match it exactly, or else in any letter case. */
export function nameFinder(names: readonly string[]): (wanted: string) => number[] {
  const exact = indexBy(names, (name) => name.normalize());
  const loose = indexBy(names, loosely);
  return (wanted) => exact.get(wanted.normalize()) ?? loose.get(loosely(wanted)) ?? [];
}

/** The same for a table, where a header of several rows gives a column more than one name. */
export function columnFinder({ names, aliases = [] }: Table): (wanted: string) => number[] {
  const depth = aliases.at(-1)?.length ?? 0;
  const others = Array.from({ length: depth }, (_, k) => aliases.map((all) => all[k] ?? ''));
  const finders = [names, ...others].map(nameFinder);
  return (wanted) => finders.map((find) => find(wanted)).find(({ length }) => length > 0) ?? [];
}

/** A list that chooses these columns: by position, with runs as ranges, unless the names are numbers. */
export function columnList({ names }: Table, columns: readonly number[]): string {
  const items: string[] = [];
  const byName = names.some((name) => /^\d+$/.test(name));
  const word = (j: number): string => (byName && names[j]) || `${j + 1}`;
  const sorted = columns.toSorted((a, b) => a - b);
  for (let first = 0, last = 0; first < sorted.length; first = ++last) {
    while (sorted[last + 1] === sorted[last]! + 1) last++;
    items.push(word(sorted[first]!) + (last > first ? `:${word(sorted[last]!)}` : ''));
  }
  return items.join(',');
}

export function findName(names: readonly string[], wanted: string): number[] {
  return nameFinder(names)(wanted);
}

/** Names, positions or ranges: as a list, or as text with commas between them. */
export type ColumnList = string | readonly string[];

export interface Choice {
  readonly columns: number[];
  /** Those that were not merely part of a range. */
  readonly singles: number[];
}

export class ColumnChooser {
  private readonly find: (wanted: string) => number[];
  /** A header of numbers gives "4" two meanings, which must not be mixed. */
  private numberUsedAs: { name?: string; position?: string } = {};

  constructor(private readonly table: Table) {
    this.find = columnFinder(table);
  }

  choose(given: ColumnList): Choice {
    const list = typeof given === 'string' ? this.itemsOf(given) : given;
    const { rowNameColumn, valueColumns } = this.table;
    const groups = list.map((wanted) => {
      const single = this.single(wanted);
      if (single !== undefined) return { columns: [single], singles: [single] };
      const [first, last] = this.range(wanted) ?? this.refuse(wanted);
      const columns = valueColumns.filter((j) => j >= first && j <= last && j !== rowNameColumn);
      return { columns, singles: [] };
    });
    const { name, position } = this.numberUsedAs;
    if (name !== undefined && position !== undefined) {
      throw new InputError(
        `${this.table.path} has a column called ${quoted(name)} but none called ${quoted(position)}; where the names are numbers, choose columns by name`,
      );
    }
    return {
      columns: groups.flatMap(({ columns }) => columns),
      singles: groups.flatMap(({ singles }) => singles),
    };
  }

  /** A column's own name may hold a comma, and then goes first. */
  private itemsOf(text: string): string[] {
    const isOneItem = text.includes(',') && (this.single(text) ?? this.range(text)) !== undefined;
    return isOneItem || this.find(text).length > 0 ? [text] : splitColumnList(text);
  }

  private single(wanted: string): number | undefined {
    const { path, names, rowNameColumn } = this.table;
    const found = this.find(wanted);
    const matches = found.length > 1 ? found.filter((j) => j !== rowNameColumn) : found;
    if (matches.length > 1) {
      throw new InputError(
        `${path} has two columns called ${quoted(wanted)}; choose by position, ${matches
          .map((j) => j + 1)
          .slice(0, 2)
          .join(' or ')}`,
      );
    }
    if (!/^\d+$/.test(wanted)) return matches[0];
    if (matches.length === 1) {
      if (matches[0] !== Number(wanted) - 1) this.numberUsedAs.name = wanted;
      return matches[0];
    }
    if (Number(wanted) < 1 || Number(wanted) > names.length) return undefined;
    this.numberUsedAs.position = wanted;
    return Number(wanted) - 1;
  }

  /** Names may hold colons themselves, so each colon is tried. */
  private range(wanted: string): [number, number] | undefined {
    const text = wanted.replace(/^(\d+)-(\d+)$/, '$1:$2');
    for (const { index } of text.matchAll(/:/g)) {
      const ends = [text.slice(0, index), text.slice(index + 1)];
      const [first, last] = ends.map((end) => this.single(end.trim()));
      if (first === undefined || last === undefined) continue;
      if (first <= last) return [first, last];
      throw new InputError(
        `the range ${quoted(wanted)} runs backwards in ${this.table.path}; write ${quoted(ends.reverse().join(':'))}`,
      );
    }
    return undefined;
  }

  private refuse(list: string): never {
    const { path, names, rowNameColumn, spell, firstRow } = this.table;
    const ends = list.split(':').map((end) => end.trim());
    const wanted =
      (ends.length === 2 && ends.find((end) => this.single(end) === undefined)) || list;
    const absent = `${path} has no column ${quoted(wanted)}`;
    const rowNames = rowNameColumn === undefined ? [] : this.table.labels([rowNameColumn])[0]!;
    if (findName(rowNames, wanted).length > 0) {
      throw new InputError(
        `${absent}, but has a row of that name, so it seems to be transposed, with a row per variable; ${spell('transpose', true)} reads it that way`,
      );
    }
    const positions = `positions run from 1 to ${names.length}`;
    const isInFirstRow = firstRow !== undefined && findName(firstRow.cells, wanted).length > 0;
    if (!names.some(Boolean)) {
      const help = isInFirstRow
        ? `its first line was taken for data; ${spell('header', true)} reads it as names`
        : `it has no header, and ${positions}`;
      throw new InputError(`${absent}; ${help}`);
    }
    const known = names.filter(Boolean);
    const guess = isInFirstRow
      ? `; if line ${firstRow.line} is the header, set ${spell('skip', firstRow.line - 1)}`
      : didYouMean(wanted, known);
    const help = /^[\d-]+$/.test(wanted) ? `; ${positions}` : guess;
    throw new InputError(`${absent}; its columns are ${listed(known)}${help}`);
  }
}
