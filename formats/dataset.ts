import { InputError } from '../solvers/input-error.js';
import type { Matrix } from '../solvers/linalg/matrix.js';

/** A column of a file that became a predictor, or with `levels` a 0/1 predictor for each level. */
export interface EncodedColumn {
  /** Empty if the file gave none. */
  readonly name: string;
  /** In the file, from 1. */
  readonly position: number;
  readonly levels?: readonly string[];
}

/** How a file's columns became A. Saved models hold it, so it stays plain JSON. */
export interface Encoding {
  /** The number of columns in the file. */
  readonly width: number;
  readonly columns: readonly EncodedColumn[];
}

export interface KeptRows {
  /** The file's rows of data, complete or not. */
  readonly total: number;
  /** For each row of the matrix, its index among those. */
  readonly rows: readonly number[];
}

export interface Dataset {
  readonly A: Matrix;
  readonly B: Matrix;
  readonly predictorNames: readonly string[];
  readonly responseNames: readonly string[];
  /** What was assumed or left out while reading. Always shown to the user. */
  readonly notes: readonly string[];
  /** These three are set for data that comes from files. */
  readonly kept?: KeptRows;
  readonly encoding?: Encoding;
  readonly rowNames?: readonly string[];
  /** For a variable that is the first column of its file, the option that makes it row names. */
  readonly rowNameOptions?: ReadonlyMap<string, string>;
}

export const LIMITS = {
  fileBytes: 500 * 2 ** 20,
  columns: 100_000,
  /** l·(p + q). */
  cells: 100_000_000,
  /** p·max(q, min(l, p)): the largest matrix that the solvers work on. */
  workingEntries: 16_000_000,
  /** Squares and their sums must stay within the range of doubles. */
  magnitude: 1e60,
} as const;

function show(count: number): string {
  return count.toLocaleString('en-US');
}

/** For one matrix, before any memory is set aside for it. */
export function checkCells(path: string, rows: number, columns: number): void {
  if (rows * columns > LIMITS.cells) {
    throw new InputError(
      `${path} fills ${show(rows)} rows of ${show(columns)} columns, and the limit is ${show(LIMITS.cells)} cells`,
    );
  }
}

export function checkColumns(path: string, columns: number): void {
  if (columns > LIMITS.columns) {
    throw new InputError(
      `${path} has ${show(columns)} columns, and the limit is ${show(LIMITS.columns)} columns`,
    );
  }
}

export function checkSize(l: number, p: number, q: number): void {
  const refuse = (what: string, count: number, limit: number): void => {
    if (count > limit) {
      throw new InputError(
        `the problem (l = ${l}, p = ${p}, q = ${q}) is too large: ${what} is ${show(count)}, and the limit is ${show(limit)}`,
      );
    }
  };
  refuse('the number of columns', Math.max(p, q), LIMITS.columns);
  refuse('l·(p + q)', l * (p + q), LIMITS.cells);
  refuse('p·max(q, min(l, p))', p * Math.max(q, Math.min(l, p)), LIMITS.workingEntries);
}

export function numberedNames(prefix: string, count: number): string[] {
  return Array.from({ length: count }, (_, index) => `${prefix}${index + 1}`);
}

/** The encoding of predictors that are a table's columns as they stand. */
export function plainEncoding(names: readonly string[]): Encoding {
  return { width: names.length, columns: names.map((name, j) => ({ name, position: j + 1 })) };
}
