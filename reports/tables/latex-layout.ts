// Fits a table into the text width of a plain `article`. All lengths are in points.
import { largest, total } from '../../harness/support/statistics.js';
import { type FontSize, latexWidth, partsOf } from './latex-text.js';
import { symbolsOf } from './marks.js';
import { type Cell, keepColumns, marksOf, spansOf, type Table, textOf } from './table.js';

/** The text of an `article` is 345 pt wide. The rest allows for our estimates of widths. */
export const TEXT_WIDTH = 341;
/** A column is not wrapped to less than this. */
const NARROWEST = 80;
/** A heading's words are broken at their punctuation if they are wider than this. */
const LONG_WORD = 48;

export interface Setting {
  readonly size: FontSize;
  /** The space on each side of a column. */
  readonly gap: number;
  /** Whether numbers are lined up on their decimal points, which takes more room. */
  readonly aligned: boolean;
  /** What may take several lines. */
  readonly wrap: 'nothing' | 'headings' | 'all';
}

/** From the best looking to the tightest. */
const SETTINGS: readonly Setting[] = [
  { size: 9, gap: 6, aligned: true, wrap: 'nothing' },
  { size: 9, gap: 4, aligned: true, wrap: 'headings' },
  { size: 8, gap: 3.5, aligned: true, wrap: 'headings' },
  { size: 8, gap: 3, aligned: false, wrap: 'headings' },
  { size: 8, gap: 3, aligned: true, wrap: 'all' },
  { size: 8, gap: 2.5, aligned: false, wrap: 'all' },
];

export interface ColumnLayout {
  readonly width: number;
  /** Whether its cells are paragraphs. */
  readonly wrapped: boolean;
  /** Its numbers are padded to the length of this ending, such as ".0000". */
  readonly ending: string;
  /** Likewise to that of these marks. */
  readonly marks: string;
}

/** A table, or those of its columns that fit side by side. */
export interface Panel {
  readonly table: Table;
  readonly columns: readonly ColumnLayout[];
}

/** A cell that is a bare number, split at its decimal point. */
export function decimalParts(cell: Cell): [whole: string, ending: string] | undefined {
  const text = typeof cell === 'string' ? cell : cell.text + (cell.after ?? '');
  const match = /^([>≈]?-?\d[\d,]*)(\.\d+)?$/.exec(text);
  return match ? [match[1]!, match[2] ?? ''] : undefined;
}

function longest(texts: readonly string[]): string {
  return texts.reduce((best, text) => (text.length > best.length ? text : best), '');
}

function measure(
  { columns, rows }: Table,
  j: number,
  setting: Setting,
): ColumnLayout & { least: number; cells: number } {
  const { size, aligned, wrap } = setting;
  const { label, numeric } = columns[j]!;
  const own = rows.map(({ cells }) => cells[j] ?? '');
  const numbers = numeric && aligned ? own.filter(decimalParts) : [];
  const ending = longest(numbers.map((cell) => decimalParts(cell)![1]));
  const marks = longest(numbers.map((cell) => symbolsOf(marksOf(cell))));
  const shown = (cell: Cell): string => {
    const parts = numbers.length > 0 && decimalParts(cell);
    return parts ? parts[0] + ending + marks : textOf(cell);
  };
  const cells = largest([0, ...own.map((cell) => latexWidth(shown(cell), size))]);
  // A unit stays with the word before it.
  const words = label
    .split(/ (?!\(\w\w?\))/)
    .flatMap((word) => (latexWidth(word, size) > LONG_WORD ? partsOf(word) : word));
  const threeLines = Math.min(LONG_WORD, latexWidth(label, size) / 2.4);
  const word = largest([threeLines, ...words.map((one) => latexWidth(one, size))]);
  const heading = wrap === 'nothing' ? latexWidth(label, size) : Math.min(word, NARROWEST);
  const width = Math.max(cells, heading);
  const least = wrap === 'all' ? Math.min(width, NARROWEST) : width;
  return { width, least, cells, ending, marks, wrapped: false };
}

/** The widest columns are narrowed first. There is no panel if that is not enough. */
function fit(table: Table, setting: Setting): Panel | undefined {
  const columns = table.columns.map((_, j) => ({ ...measure(table, j, setting) }));
  for (const { group, start, count } of spansOf(table.columns)) {
    const under = columns.slice(start, start + count);
    const room = total(under.map(({ least }) => least + 2 * setting.gap)) - 2 * setting.gap;
    const lack = Math.max(0, latexWidth(group, setting.size) - room);
    columns[start]!.least += lack;
    columns[start]!.width += lack;
  }
  const room = TEXT_WIDTH - 2 * setting.gap * (columns.length - 1);
  const widthsAt = (cap: number): number[] =>
    columns.map(({ width, least }) => Math.max(least, Math.min(width, cap)));
  if (total(widthsAt(0)) > room) return undefined;
  let cap = TEXT_WIDTH;
  while (total(widthsAt(cap)) > room) cap--;
  const widths = widthsAt(cap);
  // What room is left lets the headings take fewer lines.
  let spare = room - total(widths);
  const laidOut = columns.map((column, j) => {
    const lack = latexWidth(table.columns[j]!.label, setting.size) - widths[j]!;
    const extra = lack > 0 && lack <= spare ? lack + 0.01 : 0;
    spare -= extra;
    return { ...column, width: widths[j]! + extra, wrapped: widths[j]! + extra < column.cells };
  });
  return { table, columns: laidOut };
}

/** Cuts the table into `count` panels, each with the `keys` columns that say what a row is. */
function cut(table: Table, keys: number, count: number): Table[] {
  // Columns under one heading stay together, unless there are too few such groups.
  const starts = [...table.columns.keys()].slice(keys);
  const whole = starts.filter(
    (j) => !table.columns[j]!.group || table.columns[j]!.group !== table.columns[j - 1]?.group,
  );
  const breaks = whole.length >= count ? whole : starts;
  const edge = (k: number): number => breaks[Math.ceil((k * breaks.length) / count)] ?? Infinity;
  return Array.from({ length: count }, (_, k) =>
    keepColumns(table, (_, j) => j < keys || (j >= edge(k) && j < edge(k + 1))),
  );
}

/** The fewest panels that fit, in the best setting that allows so few. */
export function layOut(whole: Table): { setting: Setting; panels: Panel[] } {
  const fits = SETTINGS.some((setting) => fit(whole, setting));
  const table = keepColumns(whole, ({ ifWide }) => fits || ifWide !== 'drop');
  const firstNumber = table.columns.findIndex(({ numeric }) => numeric);
  const keys = Math.min(2, Math.max(1, firstNumber));
  for (let count = 1; count <= Math.max(1, table.columns.length - keys); count++) {
    const parts = cut(table, keys, count);
    for (const setting of SETTINGS) {
      const panels = parts.map((part) => fit(part, setting));
      if (panels.every((panel) => panel !== undefined)) return { setting, panels };
    }
  }
  // Three columns of the narrowest width always fit.
  throw new Error(`the table ${table.id} cannot be laid out`);
}
