// Delimited text: CSV and its relatives.
import { rowTable } from '../table/row-table.js';
import type { DataFile, Table } from '../table/table.js';
import { countFilledLines, filledLines, type Text } from '../text.js';
import { type Comment, headerInComments, linesOfNamedRows, stripComments } from './comments.js';
import { type DelimiterName, DELIMITERS, listed, type Reading, type Row } from './format.js';
import { detectLayout } from './layout.js';
import {
  detectSplitting,
  forEachRow,
  SAMPLE_LINES,
  sampleRows,
  type Source,
  type Splitting,
} from './rows.js';

/** Drops `skip` lines, and the "sep=;" line by which Excel is told the delimiter. */
function openSource(
  path: string,
  text: string,
  format: Reading,
): { source: Source; format: Reading } {
  const declared = /^"?sep=(.)"?\n/i.exec(text)?.[1];
  const delimiter = (Object.keys(DELIMITERS) as DelimiterName[]).find(
    (name) => DELIMITERS[name] === declared,
  );
  const skipped = format.skip ?? (delimiter ? 1 : 0);
  let start = 0;
  for (let line = 0; line < skipped && start < text.length; line++) {
    start = text.indexOf('\n', start) + 1 || text.length;
  }
  return {
    source: { path, text: text.slice(start), skipped },
    format: { ...format, delimiter: format.delimiter ?? delimiter },
  };
}

/** The first line that is mostly digits, or else the first of all. */
function startOfFigures({ text, skipped }: Source): number {
  let first: number | undefined;
  for (const { line, content } of filledLines(text, 0, skipped + 1)) {
    first ??= line;
    if (line > first + SAMPLE_LINES) break;
    const start = content.slice(0, 1000);
    if (start.replace(/\D/g, '').length > start.replace(/\P{L}/gu, '').length) return line;
  }
  return first ?? 0;
}

/** The last comment above the data may be the header, which can show what the delimiter is. */
function splittingOf(whole: Source, bare: Source, comments: Comment[], format: Reading): Splitting {
  const firstLine = comments.length > 0 ? startOfFigures(bare) : 0;
  const lead = comments.findLast(({ line }) => line < firstLine);
  const hasOpenQuote = lead !== undefined && lead.text.split('"').length % 2 === 0;
  if (!lead || hasOpenQuote) return detectSplitting(bare, format);
  return detectSplitting(stripComments(whole, new Set([lead.line])).source, format);
}

function tableOf(
  whole: Source,
  format: Reading,
  notes: readonly string[],
  allowText?: boolean,
): Table {
  const { path } = whole;
  let { source, comments } = stripComments(whole);
  const splitting = splittingOf(whole, source, comments, format);
  let sample = sampleRows(source, splitting);
  const named = linesOfNamedRows(comments, sample, splitting);
  if (named.length > 0) {
    ({ source, comments } = stripComments(whole, new Set(named)));
    sample = sampleRows(source, splitting);
    notes = [
      ...notes,
      `${path}: read line ${listed(named)} as data; a space after the # makes a comment`,
    ];
  }
  // With nothing to go by, a broken quote is the likely cause, and a full pass names its line.
  if (sample.length < 2) forEachRow(source, splitting, () => {});
  const header = headerInComments(comments, sample, splitting, format);
  return rowTable(
    {
      path,
      spell: format.spell,
      notes,
      capacity: countFilledLines(source.text),
      forEachRow: (take, takeEmpty) => forEachRow(source, splitting, take, takeEmpty),
      comments: new Set(comments.map(({ line }) => line)),
      decimal: format.decimal,
      commaIsUsual: splitting === 'semicolon',
    },
    detectLayout(path, sample, format, { header, allowText }),
  );
}

/** With no numbers to go by, the first delimiter that parts the last line is taken. */
function plainRowsOf(whole: Source): Row[] {
  const { source } = stripComments(whole);
  const parts = (splitting: Splitting): boolean => {
    const sample = sampleRows(source, splitting);
    // A label such as "fold 1" has a space too, but then the first words repeat.
    const firstWords = new Set(sample.map(({ cells }) => cells[0]));
    if (splitting === 'space' && firstWords.size < sample.length) return false;
    return (sample.at(-1)?.cells.length ?? 0) > 1;
  };
  const rows: Row[] = [];
  const splitting = (Object.keys(DELIMITERS) as DelimiterName[]).find(parts) ?? 'none';
  forEachRow(source, splitting, (row) => rows.push(row));
  return rows;
}

export function openDelimited(path: string, { text, notes }: Text, given: Reading): DataFile {
  const { source, format } = openSource(path, text, given);
  return {
    path,
    table: (allowText, layout) => tableOf(source, { ...format, ...layout }, notes, allowText),
    plainRows: () => plainRowsOf(source),
  };
}
