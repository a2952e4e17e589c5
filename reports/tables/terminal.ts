import stringWidth from 'string-width';
import { plain, type Table, textOf } from './table.js';

const WRAP_AT = 100;

export function wrap(text: string, indent = ''): string {
  const line = new RegExp(`(\\S.{0,${WRAP_AT - 1}}|\\S+)(?:\\s+|$)`, 'g');
  return [...plain(text).matchAll(line)].map((match) => match[1]).join(`\n${indent}`);
}

export function toTerminal({ title, columns, rows, notes = [] }: Table): string {
  const header = columns.map(({ label }) => plain(label));
  const body = rows.map(({ cells }) => cells.map(textOf));
  const widths = header.map((label, j) =>
    body.reduce((width, cells) => Math.max(width, stringWidth(cells[j] ?? '')), stringWidth(label)),
  );
  const line = (cells: string[]): string =>
    cells
      .map((text, j) => {
        const padding = ' '.repeat(widths[j]! - stringWidth(text));
        return columns[j]!.numeric ? padding + text : text + padding;
      })
      .join('  ')
      .trimEnd();
  const lines = body.flatMap((cells, i) =>
    rows[i]!.startsGroup && i > 0 ? ['', line(cells)] : line(cells),
  );
  const rule = line(widths.map((width) => '─'.repeat(Math.min(width, 60))));
  return [
    plain(title),
    '',
    line(header),
    rule,
    ...lines,
    ...(notes.length > 0 ? ['', ...notes.map((note) => wrap(note))] : []),
    '',
  ].join('\n');
}
