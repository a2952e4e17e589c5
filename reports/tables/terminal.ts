import widthOfAnyText from 'string-width';
import { largest } from '../../harness/support/statistics.js';
import {
  type Column,
  forReaders,
  keepColumns,
  plain,
  spansOf,
  type Table,
  tableKey,
  textOf,
} from './table.js';

const WRAP_AT = 100;
const GAP = '  ';
const NARROWEST_PROSE = 12;

/** Latin and Greek letters, digits and the signs of our own tables. Each takes one cell. */
const NARROW = /^[ -~¡-¨°-ɏΑ-ω–†‡‖−─]*$/;

/** Splitting text into graphemes takes longer than all the rest of a table's layout. */
function stringWidth(text: string): number {
  return NARROW.test(text) ? text.length : widthOfAnyText(text);
}

/** Breaks at spaces only, so a long word overhangs. */
function linesOf(text: string, width: number): string[] {
  const line = new RegExp(`(\\S.{0,${Math.max(0, width - 1)}}|\\S+)(?:\\s+|$)`, 'g');
  return [...plain(text).matchAll(line)].map((match) => match[1]!.trimEnd());
}

export function wrap(text: string, indent = ''): string {
  return linesOf(text, WRAP_AT).join(`\n${indent}`);
}

function totalWidth(widths: readonly number[]): number {
  return widths.reduce((total, width) => total + GAP.length + width, -GAP.length);
}

function longestWord(text: string): number {
  return largest(text.split(' ').map((word) => stringWidth(word)));
}

/** With `tight`, a heading may take several lines. */
function widthsOf({ columns, rows }: Table, tight: boolean): number[] {
  const widths = columns.map(({ label }, j) =>
    largest([
      tight ? longestWord(plain(label)) : stringWidth(plain(label)),
      ...rows.map(({ cells }) => stringWidth(textOf(cells[j] ?? ''))),
    ]),
  );
  for (const { group, start, count } of spansOf(columns)) {
    const room = totalWidth(widths.slice(start, start + count));
    widths[start]! += Math.max(0, stringWidth(plain(group)) - room);
  }
  return widths;
}

function droppable({ ifWide }: Column): boolean {
  return ifWide !== undefined && ifWide !== 'wrap';
}

/** To fit the width, a table first folds its headings, then drops columns, then wraps its prose. */
function layOut(table: Table): { table: Table; widths: number[] } {
  const { columns, rows } = table;
  const natural = widthsOf(table, false);
  if (totalWidth(natural) <= WRAP_AT || !columns.some(({ ifWide }) => ifWide)) {
    return { table, widths: natural };
  }
  const widths = widthsOf(table, true);
  if (totalWidth(widths) > WRAP_AT && columns.some(droppable)) {
    return layOut(keepColumns(table, (column) => !droppable(column)));
  }
  const least = columns.map(({ ifWide }, j) =>
    ifWide === 'wrap'
      ? largest([NARROWEST_PROSE, ...rows.map(({ cells }) => longestWord(textOf(cells[j]!)))])
      : Infinity,
  );
  while (totalWidth(widths) > WRAP_AT) {
    const slack = widths.map((width, j) => width - least[j]!);
    if (largest(slack) <= 0) break;
    widths[slack.indexOf(largest(slack))]!--;
  }
  return { table, widths };
}

function groupLine({ columns }: Table, widths: readonly number[]): string[] {
  const headings = spansOf(columns).map(({ group, start, count }) => {
    const room = totalWidth(widths.slice(start, start + count));
    const text = plain(group);
    const margin = room - stringWidth(text);
    if (!text || margin < 4) return ' '.repeat(margin) + text;
    return `${'─'.repeat((margin >> 1) - 1)} ${text} ${'─'.repeat(margin - (margin >> 1) - 1)}`;
  });
  return headings.length > 0 ? [headings.join(GAP).trimEnd()] : [];
}

export function toTerminal(whole: Table): string {
  const { table, widths } = layOut(forReaders(whole));
  const { title, columns, rows, notes = [] } = table;
  const line = (cells: readonly string[]): string =>
    cells
      .map((text, j) => {
        const padding = ' '.repeat(Math.max(0, widths[j]! - stringWidth(text)));
        return columns[j]!.numeric ? padding + text : text + padding;
      })
      .join(GAP)
      .trimEnd();
  const lines = (cells: readonly string[]): string[] => {
    const folded = cells.map((text, j) =>
      stringWidth(text) > widths[j]! ? linesOf(text, widths[j]!) : [text],
    );
    const height = largest([1, ...folded.map(({ length }) => length)]);
    return Array.from({ length: height }, (_, i) => line(folded.map((parts) => parts[i] ?? '')));
  };
  const body = rows.flatMap(({ cells, startsGroup }, i) => [
    ...(startsGroup && i > 0 ? [''] : []),
    ...lines(cells.map(textOf)),
  ]);
  const footnotes = [...tableKey(table), ...notes].map((note) => wrap(note));
  return [
    plain(title),
    '',
    ...groupLine(table, widths),
    ...lines(columns.map(({ label }) => plain(label))),
    line(widths.map((width) => '─'.repeat(Math.min(width, 60)))),
    ...body,
    ...(footnotes.length > 0 ? ['', ...footnotes] : []),
    '',
  ].join('\n');
}
