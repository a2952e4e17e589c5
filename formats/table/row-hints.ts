// What to make of rows that do not fit their table: remarks around it, and a layout that was misjudged.
import type { Row } from '../delimited/format.js';
import type { Layout } from '../delimited/layout.js';
import { looksMissing, looksNumeric } from '../delimited/numbers.js';
import type { Spelling } from '../spelling.js';
import { totalLabel } from './totals.js';

/** A bad cell in the first rows may mean that the header or the row names were misjudged. */
export function hintFor(
  { line, cells }: Row,
  column: number,
  layout: Layout,
  spell: Spelling,
): string {
  const { firstDataLine, names, firstValue, indexColumns, isDeclared } = layout;
  if (isDeclared || line > firstDataLine + 1) return '';
  if (line > firstDataLine) {
    const couldBeHeader = !names && !cells.some(looksNumeric) && !looksMissing(cells[column] ?? '');
    return couldBeHeader ? `; if that line is the header, set ${spell('skip', line - 1)}` : '';
  }
  if (!names) {
    return `; if that line is the header, set ${spell('header', true)}; if it is a title, ${spell('skip', line)}`;
  }
  if (!cells.some(looksNumeric)) {
    return `; if that line is the header, set ${spell('skip', line - 1)}; if it holds units, start it with #`;
  }
  // A cell such as "about 1.5" is a spoilt measurement, and no name.
  const couldNameRows =
    !/\p{Nd}[.,．]\p{Nd}/u.test(cells[column] ?? '') &&
    column === firstValue &&
    indexColumns === 0 &&
    layout.width > column + 1;
  return couldNameRows ? `; if that column holds row names, set ${spell('rowNames', true)}` : '';
}

/** How many of the last rows are a remark under the table: set apart, with text in one cell. */
export function countFootnotes(lastRows: readonly Row[]): number {
  const isRemark = ({ cells }: Row): boolean => {
    const filled = cells.filter(Boolean);
    return filled.length === 1 && /\p{L}.*[ :]/u.test(filled[0]!.slice(0, 200));
  };
  const last = lastRows.findLastIndex((row) => !isRemark(row));
  const [above, first] = [lastRows[last], lastRows[last + 1]];
  const isSetApart = above && first && (first.line > above.line + 1 || totalLabel(above));
  return isSetApart ? lastRows.length - last - 1 : 0;
}

/**
 * Whether what a row has to the right of the table is a remark. In a sheet no cell can have slipped
 * there. In a text file one can, so it takes both words and an empty cell before them.
 */
export function isSideNote({ cells }: Row, width: number, isSheet: boolean): boolean {
  const [isSetApart, isText] = [cells[width] === '', !cells.slice(width).some(looksNumeric)];
  return isSheet ? isSetApart || isText : isSetApart && isText;
}
