// Finds the rows of totals and other summaries under a table. It takes a label with figures that bear
// it out, or without a label, sums too exact to be chance.
import { InputError } from '../../solvers/input-error.js';
import { quoted, type Row } from '../delimited/format.js';
import type { Cells, Table } from './table.js';

const TOTAL =
  /^(?:(?:grand|sub|column|overall)[ -]?)?(?:total(?:s|e|es|t)?|totaal|sums?|summe|somme|suma|soma|gesamt\p{L}*|insgesamt|итого|合计|合計|σ|∑)(?![\p{L}\d_])|^=sum\(/iu;
const MEAN = /^(?:all|overall|means?|averages?|avg|mittelwert|moyenne)[.:]?$|^=average\(/i;
/** These are not checked, so they count only beside a total or a mean. */
const OTHER_SUMMARY =
  /^(?:median|min(?:imum)?|max(?:imum)?|s\.?d|std\.? ?(?:dev)?|stdev|standard deviation|variance|count|n)[.:]?$/i;
/** Labels are looked for in this many cells at each end of a row. */
const LABEL_CELLS = 8;
/** Digits of agreement, over all columns, beyond which a row with no label is not taken for chance. */
const CONVINCING_DIGITS = 4;
const MAX_DECIMALS = 12;

export interface Totals {
  /** How many of the last rows are summaries, by their labels or by `--totals`. */
  readonly rows: number;
  /** Otherwise, in how many digits the last row agrees with the sums; -Infinity if it does not. */
  readonly digits: number;
}

function findLabel({ cells }: Row, ...patterns: RegExp[]): string | undefined {
  const ends =
    cells.length > 2 * LABEL_CELLS
      ? [...cells.slice(0, LABEL_CELLS), ...cells.slice(-LABEL_CELLS)]
      : cells;
  return ends.find((cell) => patterns.some((pattern) => pattern.test(cell)));
}

export function totalLabel(row: Row): string | undefined {
  return findLabel(row, TOTAL);
}

export function summaryLabel(row: Row): string | undefined {
  return findLabel(row, TOTAL, MEAN) ?? findLabel(row, OTHER_SUMMARY);
}

/** The last decimal place that `value` was written with. */
function lastPlace(value: number): number {
  for (let decimals = 0; decimals < MAX_DECIMALS; decimals++) {
    if (Number(value.toFixed(decimals)) === value) return 10 ** -decimals;
  }
  return 0;
}

interface Sum {
  readonly sum: number;
  readonly count: number;
  readonly nonzeros: number;
  /** How far the sum may be from that of the figures before they were rounded for the file. */
  readonly rounding: number;
}

function sumOf(values: Float64Array): Sum {
  let [sum, size, count, nonzeros, place] = [0, 0, 0, 0, 1];
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    sum += value;
    size += Math.abs(value);
    nonzeros += Number(value !== 0);
    if (++count <= 20) place = Math.min(place, lastPlace(value));
  }
  const precision = 1e-12 * size;
  // Whole numbers are usually counts, which were never rounded.
  const rounding = place === 1 ? 0 : place * Math.sqrt(count);
  return { sum, count, nonzeros, rounding: rounding + precision };
}

/** In how many digits `stated` is `expected`; -Infinity if rounding does not explain the difference. */
function agreement(stated: number, expected: number, rounding: number): number {
  const tolerance = rounding + lastPlace(stated) / 2;
  if (Math.abs(stated - expected) > tolerance) return -Infinity;
  return Math.abs(expected) <= tolerance ? 0 : Math.log10(Math.abs(expected) / tolerance);
}

/** Whether row `row` holds the sums or the means of the rows from `start` to before `end`. */
function summarises({ columns }: Cells, row: number, start: number, end: number): boolean {
  const filled = columns.filter(({ values }) => !Number.isNaN(values[row]));
  const agreeing = filled.filter(({ values }) => {
    const { sum, count, rounding } = sumOf(values.subarray(start, end));
    const asSum = agreement(values[row]!, sum, rounding);
    const asMean = agreement(values[row]!, sum / count, rounding / count);
    return count > 1 && Math.max(asSum, asMean) > -Infinity;
  });
  // A few columns may have another summary, or none. Formulas may have no values at all.
  return 2 * agreeing.length > filled.length || filled.length === 0;
}

function countLabelled(cells: Cells): number {
  const { rows, lastRows } = cells;
  const labels = lastRows.map(summaryLabel);
  const labelled = labels.length - 1 - labels.findLastIndex((label) => label === undefined);
  // The largest block first, but a sample may be called Max, so the figures decide.
  for (let count = Math.min(labelled, rows - 2, labels.length - 1); count > 0; count--) {
    const body = rows - count;
    const [before, ...block] = labels.slice(-count - 1) as string[];
    const isBorneOut = (label: string, k: number): boolean =>
      !OTHER_SUMMARY.test(label) && summarises(cells, body + k, 0, body);
    if (before !== block[0] && block.some(isBorneOut)) return count;
  }
  return 0;
}

function digitsOfLastRow({ rows, columns, lastRows }: Cells): number {
  const filled = columns.filter(({ values }) => !Number.isNaN(values[rows - 1]));
  if (rows < 4 || lastRows.length === 0 || filled.length === 0) return -Infinity;
  let digits = 0;
  for (const { values } of filled) {
    const { sum, nonzeros, rounding } = sumOf(values.subarray(0, rows - 1));
    // A design that tries each factor alone, then all together, ends with its sums.
    if (nonzeros === 1 && sum === 1) return -Infinity;
    digits += agreement(values[rows - 1]!, sum, rounding);
    if (digits === -Infinity) break;
  }
  return digits;
}

export function findTotals(cells: Cells, declared?: boolean): Totals {
  if (declared === false) return { rows: 0, digits: -Infinity };
  const rows = Math.max(countLabelled(cells), Number(declared === true && cells.rows > 1));
  return { rows, digits: rows > 0 ? Infinity : digitsOfLastRow(cells) };
}

/** How many rows to leave out of a file that is read alone. */
export function rowsOfTotals({ rows, digits }: Totals): number {
  return rows || Number(digits >= CONVINCING_DIGITS);
}

/** The same for two files that have the same samples, so that each is evidence about the other. */
export function rowsOfTotalsInPair(
  [first, second]: readonly [Totals, Totals],
  lengths: readonly [number, number],
): [number, number] {
  const excess = lengths[0] - first.rows - (lengths[1] - second.rows);
  if (first.rows + second.rows === 0 && excess === 0) {
    const both = Number(first.digits + second.digits >= CONVINCING_DIGITS);
    return [both, both];
  }
  const settle = (own: Totals, other: Totals, isLonger: boolean): number => {
    const needed = other.rows > 0 ? 0 : CONVINCING_DIGITS;
    return own.rows || Number(isLonger && own.digits >= needed);
  };
  return [settle(first, second, excess === 1), settle(second, first, excess === -1)];
}

/** Sums among the rows cannot be left out without knowing how the table is grouped. */
export function refuseSubtotals({ path, spell }: Table, cells: Cells, rows: number): void {
  let start = 0;
  for (const [row, label] of cells.calledTotal) {
    if (row < rows - 1 && row - start > 1 && summarises(cells, row, start, row)) {
      throw new InputError(
        `${path}, ${cells.rowPlace(row)}: ${quoted(label)} sums up the rows above it, in the middle of the table; delete such rows or start them with #, or set ${spell('totals', false)} if they are samples`,
      );
    }
    start = row + 1;
  }
}

/** Says which of the last rows were left out, and warns of a row called Total that was not. */
export function totalsNotes(
  { path, spell }: Table,
  cells: Cells,
  count: number,
  declared?: boolean,
): string[] {
  const { rows, calledTotal, lastRows, rowPlace } = cells;
  const notes: string[] = [];
  for (let row = rows - count; row < rows; row++) {
    const source = lastRows.at(row - rows);
    const label = source && summaryLabel(source);
    const undo = declared === undefined ? `; ${spell('totals', false, null)} keeps it` : '';
    notes.push(
      `${path}: left out ${rowPlace(row)}${label ? ` (${quoted(label)})` : ''} as a row of totals${undo}`,
    );
  }
  const doubtful = [...calledTotal].findLast(([row]) => row < rows - count);
  if (doubtful && declared === undefined) {
    const [row, label] = doubtful;
    const hint = row === rows - 1 ? `; ${spell('totals', true, null)} leaves it out` : '';
    notes.push(
      `${path}: ${rowPlace(row)} is called ${quoted(label)}, but does not hold the sums of the rows above, and counts as a sample${hint}`,
    );
  }
  return notes;
}
