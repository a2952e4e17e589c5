import type { Matrix } from '../solvers/linalg/matrix.js';
import type { Reading } from './delimited/format.js';
import { openFile } from './open.js';
import { asFlag } from './spelling.js';
import { encode, encodingOf } from './table/encode.js';
import { keptRowNames, selectAlone } from './table/selection.js';

export interface NamedMatrix {
  readonly matrix: Matrix;
  /** Empty where the file gives no name. */
  readonly names: readonly string[];
  readonly rowNames?: readonly string[];
  readonly notes: readonly string[];
}

/** Every column of numbers in a file of any format. */
export function readMatrix(path: string, format: Partial<Reading> = {}): NamedMatrix {
  const table = openFile(path, { spell: asFlag, ...format }).table();
  const selection = selectAlone(table, { columns: table.valueColumns }, { totals: format.totals });
  const { variables, kept, notes } = selection;
  const encoding = encodingOf(table, variables, kept);
  return {
    matrix: encode(selection, variables, encoding, kept),
    names: encoding.columns.map(({ name }) => name),
    rowNames: keptRowNames(selection, kept),
    notes,
  };
}
