import { forReaders, fullLabel, plain, type Table, tableKey, textOf } from './table.js';

/** Also keeps names from becoming mentions, links or formulas on GitHub. */
export function escapeMarkdown(text: string): string {
  return plain(text)
    .replace(/[\\`*_[\]|~$#]/g, '\\$&')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replaceAll('@', '&#64;');
}

export function toMarkdown(table: Table): string {
  const { columns, rows, notes = [] } = forReaders(table);
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |\n`;
  return [
    line(columns.map((column) => escapeMarkdown(fullLabel(column)))),
    line(columns.map(({ numeric }) => (numeric ? '--:' : '---'))),
    ...rows.map(({ cells }) => line(cells.map((cell) => escapeMarkdown(textOf(cell))))),
    ...[...tableKey({ rows }), ...notes].map((note) => `\n${escapeMarkdown(note)}\n`),
  ].join('');
}
