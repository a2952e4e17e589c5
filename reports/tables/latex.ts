// A table for a paper. It needs the packages booktabs and longtable, and no others.
import { largest, total } from '../../harness/support/statistics.js';
import {
  type ColumnLayout,
  decimalParts,
  layOut,
  type Panel,
  type Setting,
  TEXT_WIDTH,
} from './latex-layout.js';
import { type HeadedRow, withGroupsNamedOnce, withoutSharedWords } from './latex-names.js';
import { breakable, escapeLatex, type FontSize, latexWidth, linesIn } from './latex-text.js';
import { symbolsOf } from './marks.js';
import { type Cell, forReaders, marksOf, spansOf, type Table, tableKey, textOf } from './table.js';

/** In points. A taller table, notes included, may not fit on a page with its caption. */
const MAX_HEIGHT = 460;
/** A row cannot be broken across pages, so a longer text is cut. The CSV file has all of it. */
const MAX_CELL_LETTERS = 400;
/** A cell's further lines are indented by these points, so that they are not taken for rows. */
const INDENT = 6;
const NOTE_SIZE = 8;

function shortened(cell: Cell): Cell {
  if (typeof cell !== 'string' || cell.length <= MAX_CELL_LETTERS) return cell;
  return `${[...cell].slice(0, MAX_CELL_LETTERS).join('')}…`;
}

/** Marks as a superscript. */
function raised(symbols: string): string {
  return symbols && `$^{${escapeLatex(symbols).replaceAll('$', '')}}$`;
}

function phantom(latex: string): string {
  return latex && `\\hphantom{${latex}}`;
}

function cellLatex(cell: Cell, column: ColumnLayout, numeric: boolean, size: FontSize): string {
  const { text, after = '' } = typeof cell === 'string' ? { text: cell } : cell;
  const marks = raised(symbolsOf(marksOf(cell)));
  const parts = numeric && decimalParts(cell);
  if (parts) {
    const number = escapeLatex(text).replace('-', '$-$');
    const padding = phantom(
      column.ending.slice(parts[1].length).replace(/\d/g, '0') + raised(column.marks),
    );
    const content = padding ? number + (marks && `\\rlap{${marks}}`) + padding : number + marks;
    return column.wrapped ? `\\raggedleft ${content}` : content;
  }
  if (!column.wrapped) return escapeLatex(text) + marks + escapeLatex(after);
  const room = column.width - INDENT - latexWidth(symbolsOf(marksOf(cell)), size);
  const content = breakable(text, room, size) + marks + breakable(after, room, size);
  return (
    content && `${numeric ? '\\raggedleft' : `\\raggedright\\hangindent${INDENT}pt`} ${content}`
  );
}

function headingLines({ table, columns }: Panel, size: FontSize, long: boolean): string[] {
  const spans = spansOf(table.columns);
  const groups = spans.map(({ group, start, count }) => {
    const format = start + count < columns.length ? 'c' : 'c@{}';
    return group
      ? `\\multicolumn{${count}}{${format}}{${escapeLatex(group)}}`
      : ' &'.repeat(count - 1);
  });
  const rules = spans
    .filter(({ group }) => group)
    .map(
      ({ start, count }) =>
        `\\cmidrule(${start + count < columns.length ? 'lr' : 'l'}){${start + 1}-${start + count}}`,
    );
  const labels = table.columns.map(({ label, numeric }, j) => {
    const lines = linesIn(label, columns[j]!.width, size).map(escapeLatex);
    const stack = `\\begin{tabular}[b]{@{}${numeric ? 'r' : 'l'}@{}}${lines.join('\\\\')}\\end{tabular}`;
    const content = lines.length > 1 ? stack : lines[0]!;
    // A longtable learns its widths only on LaTeX's second run, unless its heading fixes them.
    const { width, wrapped } = columns[j]!;
    const box = `\\makebox[${width.toFixed(1)}pt][${numeric ? 'r' : 'l'}]{${content}}`;
    return long || (numeric && wrapped) ? box : content;
  });
  return [
    '\\toprule',
    ...(spans.length > 0 ? [`${groups.join(' & ')} \\\\`, rules.join(' ')] : []),
    rowLine(labels),
    '\\midrule',
  ];
}

/** \raggedright takes \\ for its own, so a row that ends in such a cell needs the longer name. */
function rowLine(cells: readonly string[]): string {
  return `${cells.join(' & ')} ${cells.at(-1)!.startsWith('\\ragged') ? '\\tabularnewline' : '\\\\'}`;
}

function panelLines(panel: Panel, { size }: Setting, long: boolean): string[] {
  const { table, columns } = panel;
  const isNumeric = (j: number): boolean => table.columns[j]!.numeric ?? false;
  const format = columns.map(({ wrapped, width }, j) =>
    wrapped ? `p{${width.toFixed(1)}pt}` : isNumeric(j) ? 'r' : 'l',
  );
  const body = table.rows.flatMap(({ cells, startsGroup, heading = '' }: HeadedRow, i) => [
    ...(startsGroup && i > 0 ? ['\\addlinespace'] : []),
    // The star keeps a heading on the page of the row that follows it.
    ...(heading ? linesIn(heading, TEXT_WIDTH, size) : []).map(
      (line) => `\\multicolumn{${columns.length}}{@{}l@{}}{\\slshape ${escapeLatex(line)}} \\\\*`,
    ),
    rowLine(cells.map((cell, j) => cellLatex(cell, columns[j]!, isNumeric(j), size))),
  ]);
  const environment = long ? 'longtable' : 'tabular';
  return [
    `\\begin{${environment}}{@{}${format.join('')}@{}}`,
    ...headingLines(panel, size, long),
    ...(long ? ['\\endhead', '\\bottomrule', '\\endfoot', ...body] : [...body, '\\bottomrule']),
    `\\end{${environment}}\\par${long ? '' : '\\medskip'}`,
  ];
}

function heightInLines({ table, columns }: Panel, size: FontSize): number {
  const rowHeight = ({ cells, heading, startsGroup }: HeadedRow): number =>
    largest(
      cells.map((cell, j) =>
        columns[j]!.wrapped ? linesIn(textOf(cell), columns[j]!.width - INDENT, size).length : 1,
      ),
    ) +
    (heading ? 1 : 0) +
    (startsGroup ? 0.5 : 0);
  const heading = largest(
    table.columns.map(({ label }, j) => linesIn(label, columns[j]!.width, size).length),
  );
  return 3 + heading + total(table.rows.map(rowHeight));
}

/**
 * One or more tabulars with the notes printed under them, for the user's own `table` and caption.
 * What is too long for a page is a longtable, which goes into the running text.
 */
export function toLatex(whole: Table): string {
  const table = forReaders(whole);
  const rows = table.rows.map((row) => ({ ...row, cells: row.cells.map(shortened) }));
  const brief = withoutSharedWords({ ...table, rows });
  const { setting, panels } = layOut(withGroupsNamedOnce(brief));
  const key = tableKey(table).map((line) => `${line}.`);
  const notes = [key.join(' '), brief.notes?.join(' ') ?? ''].filter(Boolean);
  const height =
    (setting.size + 2) * total(panels.map((panel) => heightInLines(panel, setting.size))) +
    (NOTE_SIZE + 2) * total(notes.map((note) => linesIn(note, TEXT_WIDTH, NOTE_SIZE).length));
  const long = height > MAX_HEIGHT;
  const font = (size: number): string => `\\fontsize{${size}}{${size + 2}}\\selectfont`;
  return [
    `% ${escapeLatex(table.title)}`,
    long
      ? '% Needs \\usepackage{booktabs,longtable}. Put it in the running text, not in a table environment.'
      : '% Needs \\usepackage{booktabs}.',
    `\\par\\smallskip\\begingroup\\centering\\frenchspacing${font(setting.size)}\\setlength{\\tabcolsep}{${setting.gap}pt}`,
    ...panels.flatMap((panel) => panelLines(panel, setting, long)),
    `\\raggedright${font(NOTE_SIZE)}`,
    ...notes.map((note) => `${breakable(note, TEXT_WIDTH, NOTE_SIZE)}\\par`),
    '\\endgroup',
    '',
  ].join('\n');
}
