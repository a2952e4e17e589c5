// The file of --weights, lined up with the responses.
import { findName } from '../../formats/columns.js';
import { type FileFormat, listed, type Reading } from '../../formats/delimited/format.js';
import { type NamedMatrix, readMatrix } from '../../formats/read-matrix.js';
import { asFlag, forFile } from '../../formats/spelling.js';
import { InputError } from '../../solvers/input-error.js';
import { type Matrix, zeros } from '../../solvers/linalg/matrix.js';
import { factorWeights } from '../../solvers/problem/weights.js';
import { defined, distinct } from '../support/statistics.js';

/** A few small whole numbers can look like a header, row names or decimal commas. */
const READINGS: readonly FileFormat[] = [
  {},
  { header: false, rowNames: false },
  { header: false, rowNames: false, delimiter: 'comma' },
];

function isVector({ rows, columns }: Matrix, q: number): boolean {
  return q > 1 && rows * columns === q && Math.min(rows, columns) === 1;
}

/** The first reading that has W's shape. Failing that, what detection made of the file. */
function readShaped(path: string, q: number, given: Reading): NamedMatrix {
  let readable: NamedMatrix | undefined;
  let firstError: unknown;
  for (const format of READINGS) {
    try {
      const found = readMatrix(path, { ...format, totals: false, ...given });
      const { matrix } = found;
      if ((matrix.rows === q && matrix.columns === q) || isVector(matrix, q)) return found;
      readable ??= found;
    } catch (error) {
      firstError ??= error;
    }
  }
  if (readable) return readable;
  throw firstError;
}

/** Where each response stands among `names`, or nothing if they are not the responses' names at all. */
function orderOf(
  path: string,
  names: readonly string[] | undefined,
  responses: readonly string[],
): number[] | undefined {
  if (!names || distinct(responses).length < responses.length) return undefined;
  const found = responses.map((response) => findName(names, response)[0]);
  if (defined(found).length === 0) return undefined;
  const missing = responses.filter((_, j) => found[j] === undefined || found.indexOf(found[j]) < j);
  if (missing.length > 0) {
    throw new InputError(
      `${path} has no weights for ${listed(missing)}; it names ${listed(names)}`,
    );
  }
  return defined(found);
}

export function diagonalMatrix(values: ArrayLike<number>): Matrix {
  const W = zeros(values.length, values.length);
  for (let j = 0; j < W.rows; j++) W.data[j * (W.rows + 1)] = values[j]!;
  return W;
}

/** A single row or column of q numbers is W's diagonal. */
export function readWeights(
  path: string,
  responses: readonly string[],
  format: FileFormat = {},
  spell = asFlag,
): { W: Matrix; notes: string[] } {
  const q = responses.length;
  const reading = { ...format, spell: forFile(spell, 'weights') };
  const { matrix, names, rowNames, notes: readingNotes } = readShaped(path, q, reading);
  const notes = [...readingNotes];
  const isDiagonal = isVector(matrix, q);
  if (isDiagonal) notes.push(`${path}: its ${q} numbers are the diagonal of W`);
  let W = isDiagonal ? diagonalMatrix(matrix.data) : matrix;

  if (W.rows === q && W.columns === q) {
    const across = matrix.columns === q ? names : undefined;
    const down = matrix.rows === q ? rowNames : undefined;
    const [columns, rows] = [orderOf(path, across, responses), orderOf(path, down, responses)];
    const [rowOrder, columnOrder] = [rows ?? columns, columns ?? rows];
    if (rowOrder && columnOrder) {
      const { data } = W;
      W = {
        ...W,
        data: data.map((_, at) => data[rowOrder[at % q]! + q * columnOrder[Math.floor(at / q)]!]!),
      };
    } else if (across?.some(Boolean)) {
      notes.push(`${path}: its names are not the responses', so weights were matched by position`);
    }
  }
  try {
    factorWeights(W, q);
  } catch (error) {
    throw error instanceof InputError
      ? new InputError([`${path}: ${error.message}`, ...notes].join('\nnote: '))
      : error;
  }
  return { W, notes };
}
