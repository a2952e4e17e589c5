// Weka's ARFF: declared attributes, then a row per line, either full or as "{index value, …}".
import { InputError } from '../solvers/input-error.js';
import { checkCells, checkColumns } from './dataset.js';
import { listed, quoted, type Row } from './delimited/format.js';
import { looksLogical, parsePlainNumber } from './delimited/numbers.js';
import type { Spelling } from './spelling.js';
import { rowTable } from './table/row-table.js';
import type { Table } from './table/table.js';
import { countFilledLines, filledLines, type Text } from './text.js';

const TOKEN =
  /'[^'\\]*(?:\\.[^'\\]*){0,9999}'|"[^"\\]*(?:\\.[^"\\]*){0,9999}"|%.*|[{},]|[^\s{},]+/g;
const MAX_LINE_CHARACTERS = 10_000_000;

interface Attribute {
  readonly name: string;
  readonly isText: boolean;
  readonly levels?: readonly string[];
}

export function isArff(text: string): boolean {
  for (const { content } of filledLines(text)) {
    if (!content.startsWith('%')) return /^@(?:relation|attribute)(?:\s|$)/i.test(content);
  }
  return false;
}

function tokensOf(place: string, content: string): string[] {
  if (content.length > MAX_LINE_CHARACTERS) {
    throw new InputError(`${place} is longer than the limit of ${MAX_LINE_CHARACTERS} characters`);
  }
  return (content.match(TOKEN) ?? []).filter((token) => !token.startsWith('%'));
}

function unquoted(token: string): string {
  return /^(['"]).*\1$/.test(token) ? token.slice(1, -1).replace(/\\(['"\\%])/g, '$1') : token;
}

/** The words between commas. An empty place gives an empty list. */
function groupsOf(tokens: readonly string[]): string[][] {
  const groups: string[][] = [[]];
  for (const token of tokens) {
    if (token === ',') groups.push([]);
    else groups.at(-1)!.push(unquoted(token));
  }
  return groups;
}

function attributeOf(place: string, [given = '', type = '', ...rest]: string[]): Attribute {
  const name = unquoted(given);
  if (type === '{' && rest.at(-1) === '}') {
    const levels = groupsOf(rest.slice(0, -1)).map((words) => words.join(' '));
    // The targets of multi-label data are declared {0,1}, and are meant as numbers.
    return {
      name,
      levels,
      isText:
        !levels.every(looksLogical) &&
        levels.some((level) => !Number.isFinite(parsePlainNumber(level))),
    };
  }
  if (/^(?:numeric|real|integer)\b/i.test(type)) return { name, isText: false };
  if (/^(?:string|date)$/i.test(type)) return { name, isText: true };
  throw new InputError(
    `${place}: ${quoted(name)} has the type ${quoted(type)}; numeric, nominal, string and date can be read`,
  );
}

function readHeader(
  path: string,
  text: string,
): { attributes: Attribute[]; line: number; end: number } {
  const attributes: Attribute[] = [];
  for (const { line, content, end } of filledLines(text)) {
    const place = `${path}, line ${line}`;
    const [keyword = '@relation', ...rest] = tokensOf(place, content);
    if (/^@data$/i.test(keyword) && attributes.length > 0) return { attributes, line, end };
    if (/^@attribute$/i.test(keyword)) attributes.push(attributeOf(place, rest));
    else if (!/^@(?:relation|inputs?|outputs?)$/i.test(keyword)) {
      throw new InputError(`${place}: ${quoted(keyword)} stands where @attribute or @data should`);
    }
  }
  throw new InputError(`${path} has no @data line`);
}

function sparseCells(place: string, tokens: string[], blank: readonly string[]): string[] {
  if (tokens.at(-1) !== '}') throw new InputError(`${place}: the brace is not closed`);
  const cells = [...blank];
  const seen = new Set<number>();
  for (const [index, ...words] of tokens.length > 2 ? groupsOf(tokens.slice(1, -1)) : []) {
    const j = /^\d+$/.test(index ?? '') ? Number(index) : Infinity;
    if (j >= cells.length || words.length === 0 || seen.has(j)) {
      throw new InputError(
        `${place}: ${quoted([index, ...words].join(' '))} is not a new index from 0 to ${cells.length - 1} with a value`,
      );
    }
    seen.add(j);
    cells[j] = words.join(' ');
  }
  return cells;
}

function fullCells(place: string, tokens: string[], width: number): string[] {
  const groups = groupsOf(tokens.at(-1) === ',' ? tokens.slice(0, -1) : tokens);
  // Values may also be parted by tabs or spaces.
  const cells = groups.length === 1 ? groups[0]! : groups.map((words) => words.join(' '));
  if (cells.length !== width) {
    throw new InputError(`${place}: there are ${cells.length} values for ${width} attributes`);
  }
  return cells;
}

/** A row may end with its weight in braces. */
function withoutWeight(place: string, tokens: string[]): string[] {
  if (tokens.length < 4 || tokens.at(-3) !== '{' || tokens.at(-1) !== '}') return tokens;
  if (Number(tokens.at(-2)) !== 1) {
    throw new InputError(`${place}: the row has a weight, and nucbench weighs all rows alike`);
  }
  return tokens.slice(0, tokens.at(-4) === ',' ? -4 : -3);
}

export function openArff(path: string, { text, notes }: Text, spell: Spelling): Table {
  const { attributes, line: dataLine, end } = readHeader(path, text);
  const width = attributes.length;
  const capacity = countFilledLines(text.slice(end));
  checkColumns(path, width);
  checkCells(path, capacity, width);
  // What a sparse row leaves out is 0, which for a nominal attribute means its first level.
  const blank = attributes.map(({ levels, isText }) => levels?.[0] ?? (isText ? '' : '0'));
  const forEachRow = (take: (row: Row) => void): void => {
    for (const { line, content } of filledLines(text, end, dataLine + 1)) {
      const place = `${path}, line ${line}`;
      const tokens = withoutWeight(place, tokensOf(place, content));
      if (tokens.length === 0) continue;
      const isSparse = tokens[0] === '{';
      take({
        line,
        cells: isSparse ? sparseCells(place, tokens, blank) : fullCells(place, tokens, width),
      });
    }
  };
  const coded = attributes.filter(({ levels, isText }) => !isText && levels && levels.length > 2);
  const codedNote = `${path}: the levels of ${listed(coded.map(({ name }) => name))} are numbers, and count as such unless ${spell('categorical')} names the column`;
  return rowTable(
    {
      path,
      spell,
      capacity,
      forEachRow,
      decimal: 'point',
      textColumns: new Set([...attributes.keys()].filter((j) => attributes[j]!.isText)),
      levels: new Map(attributes.flatMap(({ levels }, j) => (levels ? [[j, levels]] : []))),
      notes: coded.length > 0 ? [...notes, codedNote] : notes,
    },
    {
      firstDataLine: dataLine + 1,
      width,
      names: attributes.map(({ name }) => name),
      indexColumns: 0,
      firstValue: 0,
      isDeclared: true,
      notes: [],
    },
  );
}
