// Splitting text into rows of cells, and finding the delimiter that does so.
import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '../../solvers/input-error.js';
import { type DelimiterName, DELIMITERS, quoted, type Reading, type Row } from './format.js';
import { looksLikeValue, looksNumeric } from './numbers.js';

export const SAMPLE_LINES = 200;
const SAMPLE_CHARACTERS = 1_000_000;
const MAX_LINE_CHARACTERS = 10_000_000;
/** `none` is a file of one column. */
export type Splitting = DelimiterName | 'none';

export interface Source {
  readonly path: string;
  readonly text: string;
  /** Lines of the file before `text`. */
  readonly skipped: number;
}

type TakeRecord = (record: string[], line: number) => void;

function tooLong(path: string, line: number): InputError {
  return new InputError(
    `${path}, line ${line}: the row is longer than the limit of ${MAX_LINE_CHARACTERS} characters`,
  );
}

function delimiterOf(splitting: Splitting): string {
  return splitting === 'none' ? '\0' : DELIMITERS[splitting];
}

/** Most files have no quotes, and splitting them is many times quicker than parsing. */
function splitRecords(
  { path, text, skipped }: Source,
  splitting: Splitting,
  take: TakeRecord,
): void {
  const delimiter = splitting === 'space' ? /[ \t]+/ : delimiterOf(splitting);
  for (let start = 0, line = skipped + 1; start < text.length; line++) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    if (end - start > MAX_LINE_CHARACTERS) throw tooLong(path, line);
    take(
      text
        .slice(start, end)
        .split(delimiter)
        .map((cell) => cell.trim()),
      line,
    );
    start = end;
  }
}

function parseRecords(
  { path, text, skipped }: Source,
  splitting: Splitting,
  take: TakeRecord,
): void {
  let lastLine = skipped;
  try {
    parse(text, {
      delimiter: splitting === 'space' ? [' ', '\t'] : delimiterOf(splitting),
      record_delimiter: '\n',
      ltrim: splitting !== 'space' && splitting !== 'tab',
      relax_column_count: true,
      relax_quotes: true,
      max_record_size: MAX_LINE_CHARACTERS,
      on_record(record: string[], { lines }) {
        take(
          record.map((cell) => cell.trim().replace(/^"(.*)"$/s, '$1')),
          lastLine + 1,
        );
        lastLine = skipped + lines;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code === 'CSV_MAX_RECORD_SIZE') throw tooLong(path, lastLine + 1);
    throw new InputError(`${path}, line ${lastLine + 1}: a quote is not closed properly`);
  }
}

/** Calls `take` with each row that has anything in it, and `takeEmpty` with the lines of the others. */
export function forEachRow(
  source: Source,
  splitting: Splitting,
  take: (row: Row) => void,
  takeEmpty?: (line: number, hasDelimiters: boolean) => void,
): void {
  const takeRecord: TakeRecord = (record, line) => {
    const cells = splitting === 'space' ? record.filter(Boolean) : record;
    if (cells.some(Boolean)) take({ line, cells });
    else takeEmpty?.(line, cells.length > 1);
  };
  // Often only the header is quoted, so the parser stops at the end of the last line with a quote.
  const { text, skipped } = source;
  const lastQuote = text.lastIndexOf('"');
  const quotedEnd = lastQuote < 0 ? 0 : text.indexOf('\n', lastQuote) + 1 || text.length;
  if (quotedEnd > 0) {
    parseRecords({ ...source, text: text.slice(0, quotedEnd) }, splitting, takeRecord);
  }
  let lines = skipped;
  for (let at = 0; at < quotedEnd; lines++) at = text.indexOf('\n', at) + 1 || text.length;
  splitRecords({ ...source, text: text.slice(quotedEnd), skipped: lines }, splitting, takeRecord);
}

/** The first rows. A broken one ends the sample; reading the whole file reports it. */
export function sampleRows(source: Source, splitting: Splitting): Row[] {
  const filledLine = /\S[^\n]*/g;
  let end = 0;
  for (
    let count = 0;
    count < SAMPLE_LINES && (count < 5 || end < SAMPLE_CHARACTERS) && filledLine.test(source.text);
    count++
  ) {
    end = filledLine.lastIndex;
  }
  const rows: Row[] = [];
  try {
    forEachRow({ ...source, text: source.text.slice(0, end) }, splitting, (row) => rows.push(row));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return rows;
}

function numericShare(rows: readonly Row[]): number {
  const body = rows.slice(Math.floor(rows.length / 2));
  const cells = body.flatMap((row) => row.cells).filter(Boolean);
  return cells.filter(looksLikeValue).length / Math.max(1, cells.length);
}

function widthAt(source: Source, splitting: Splitting, line: number | undefined): number {
  return sampleRows(source, splitting).find((row) => row.line === line)?.cells.length ?? 0;
}

/** In "1,52 200,51" either the commas or the spaces part the columns, and the others belong to numbers. */
function settleCommasAndSpaces(source: Source, format: Reading): Splitting {
  if (format.decimal) return format.decimal === 'comma' ? 'space' : 'comma';
  const rows = sampleRows(source, 'space');
  // In "1, 2" no comma stands between digits, so none is a decimal mark.
  if (!rows.some(({ cells }) => cells.some((cell) => /,\d/.test(cell)))) return 'comma';
  const [header, last] = [rows.findLast(({ cells }) => !cells.some(looksNumeric)), rows.at(-1)!];
  const fitting = (['comma', 'space'] as const).filter(
    (splitting) =>
      widthAt(source, splitting, header?.line) === widthAt(source, splitting, last.line),
  );
  if (fitting.length === 1) return fitting[0]!;
  throw new InputError(
    `${source.path}, line ${last.line}: the columns could be parted by commas or by spaces; set ${format.spell('delimiter', 'comma')} or ${format.spell('delimiter', 'space')}`,
  );
}

/** Lines such as "1,5" are two whole numbers, or one with a decimal comma. */
function settleCommas(source: Source, format: Reading, lines: readonly Row[]): Splitting {
  if (format.decimal) return format.decimal === 'comma' ? 'none' : 'comma';
  const texts = lines.map((row) => row.cells[0]!);
  const header = lines.findLast(({ cells }) => !looksNumeric(cells[0]!));
  if (header) return widthAt(source, 'comma', header.line) > 1 ? 'comma' : 'none';
  if (texts.some((text) => !text.includes(',') || /,0\d/.test(text))) return 'none';
  throw new InputError(
    `${source.path}, line ${lines[0]!.line}: ${quoted(texts[0]!)} could be two columns or one number with a decimal comma; set ${format.spell('delimiter', 'comma')} or ${format.spell('decimal', 'comma')}`,
  );
}

/** Among columns of text, commas can yield more numbers than the true delimiter, by cutting decimals. */
function partsEveryRow(source: Source, rows: readonly Row[]): boolean {
  const parted = (all: readonly Row[]): Row[] => all.filter(({ cells }) => cells.length > 1);
  const widths = parted(rows).map(({ cells }) => cells.length);
  return (
    numericShare(rows) > 0 &&
    new Set(widths).size === 1 &&
    widths.length > parted(sampleRows(source, 'comma')).length
  );
}

/** The splitting that turns the most cells into numbers. */
export function detectSplitting(source: Source, format: Reading): Splitting {
  if (format.delimiter) return format.delimiter;
  let best: { splitting: Splitting; share: number } = { splitting: 'none', share: 0 };
  let firstThatSplits: Splitting | undefined;
  for (const splitting of Object.keys(DELIMITERS) as DelimiterName[]) {
    if (splitting !== 'space' && !source.text.includes(DELIMITERS[splitting])) continue;
    const rows = sampleRows(source, splitting);
    const body = rows.slice(Math.floor(rows.length / 2));
    if (2 * body.filter((row) => row.cells.length > 1).length <= body.length) continue;
    // Tabs and semicolons are never part of a number.
    if (splitting === 'tab' || splitting === 'semicolon') {
      if (numericShare(rows) > 0.5 || partsEveryRow(source, rows)) return splitting;
    }
    firstThatSplits ??= splitting;
    const share = numericShare(rows);
    if (
      splitting === 'space' &&
      best.splitting === 'comma' &&
      share === best.share &&
      share > 0.9
    ) {
      return settleCommasAndSpaces(source, format);
    }
    if (share > best.share) best = { splitting, share };
  }
  const splitting = best.share > 0 ? best.splitting : (firstThatSplits ?? 'none');
  const lines = sampleRows(source, 'none');
  if (splitting === 'comma' && numericShare(lines) === 1) {
    return settleCommas(source, format, lines);
  }
  // One column whose numbers group their digits with spaces.
  const grouped =
    splitting === 'space' &&
    numericShare(lines) === 1 &&
    lines.some(({ cells }) => !cells[0]!.includes(' '));
  return grouped ? 'none' : splitting;
}
