import { plural } from '../../harness/support/units.js';
import { forReaders, plain, spansOf, type Table, tableKey, textOf } from './table.js';

/** More rows would slow the page down and help no reader. The files in tables/ hold them all. */
const MAX_ROWS = 1500;
const FOLD_AFTER_ROWS = 60;
/** A longer text may take several lines. */
const SHORT_TEXT = 12;
const LONG_WORD = 16;
/** With more columns, a table gets smaller type. */
const MANY_COLUMNS = 11;
const FORMATS: Readonly<Record<string, string>> = { tex: 'LaTeX', md: 'Markdown' };

/** Serves XML too. */
export function escapeHtml(text: string): string {
  return plain(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Links to the files that lie beside the page. */
export function fileLinks(folder: string, id: string, extensions: readonly string[]): string {
  const links = extensions.map(
    (type) => `<a href="${folder}/${id}.${type}">${FORMATS[type] ?? type.toUpperCase()}</a>`,
  );
  return `<span class="files">${links.join(' ')}</span>`;
}

/** Names such as "mine(rho=3,mode=fast)" have no spaces at which a browser could break them. */
function withBreaks(text: string): string {
  // A browser breaks after a hyphen by itself, and each <wbr> is an element that weighs on the page.
  const words = text.split(/(?<=[ -])/).map((word) => {
    if (word.length <= LONG_WORD) return escapeHtml(word);
    const parts = word
      .split(/(?<=[_/:]|,(?!\d))|(?=\()/)
      .flatMap((part) => part.match(/.{1,24}/gsu)!);
    return parts.map(escapeHtml).join('<wbr>');
  });
  return words.join('');
}

function notesHtml(notes: readonly string[]): string {
  return notes.map((note) => `<p class="note">${escapeHtml(note)}</p>`).join('');
}

export function toHtml(whole: Table, { foldNotes = false } = {}): string {
  const { id, title, columns, rows, notes = [] } = forReaders(whole);
  const cell = (tag: string, text: string, j: number): string => {
    const { numeric } = columns[j]!;
    const classes = [numeric && 'number', text.length > SHORT_TEXT && 'long'].filter(Boolean);
    const content = text.length > SHORT_TEXT ? withBreaks(text) : escapeHtml(text);
    return `<${tag}${classes.length > 0 ? ` class="${classes.join(' ')}"` : ''}>${content}</${tag}>`;
  };
  const shown = rows.slice(0, MAX_ROWS);
  const body = shown.map(({ cells, solver, startsGroup }) => {
    const attributes = `${solver === undefined ? '' : ` data-solver="${escapeHtml(solver)}"`}${startsGroup ? ' class="group"' : ''}`;
    return `<tr${attributes}>${cells.map((content, j) => cell('td', textOf(content), j)).join('')}</tr>`;
  });
  const cut =
    shown.length < rows.length
      ? [`The first ${shown.length} of ${rows.length} rows; tables/${id}.csv has all.`]
      : [];
  const spans = spansOf(columns).map(
    ({ group, count }) =>
      `<th colspan="${count}"${group && ' class="span"'}>${escapeHtml(group)}</th>`,
  );
  const groups = spans.length > 0 ? `<tr class="spans">${spans.join('')}</tr>` : '';
  const table = `<div class="scroll" tabindex="0"><table id="${id}"${columns.length > MANY_COLUMNS ? ' class="wide"' : ''} aria-label="${escapeHtml(title)}"><thead>${groups}<tr>${columns.map(({ label }, j) => cell('th', label, j)).join('')}</tr></thead><tbody>${body.join('\n')}</tbody></table></div>`;
  return [
    `<h3>${escapeHtml(title)} ${fileLinks('tables', id, ['tex', 'csv', 'md'])}</h3>`,
    rows.length > FOLD_AFTER_ROWS
      ? `<details><summary>${rows.length} rows</summary>${table}</details>`
      : table,
    notesHtml([...cut, tableKey({ rows }).join('; ')].filter(Boolean)),
    foldNotes && notes.length > 0
      ? `<details class="note"><summary>${plural(notes.length, 'note')}</summary>${notesHtml(notes)}</details>`
      : notesHtml(notes),
  ].join('');
}
