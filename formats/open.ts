// Recognises a file's format by its content, never by its name.
import { InputError } from '../solvers/input-error.js';
import { isArff, openArff } from './arff.js';
import type { StoredArray } from './arrays.js';
import { gunzip, readBytes, splitArrayName, startsWith } from './bytes.js';
import { LIMITS } from './dataset.js';
import { openDelimited } from './delimited/delimited.js';
import { listed, quoted, type Reading } from './delimited/format.js';
import { refuseForeignBytes, refuseForeignText } from './foreign.js';
import { isMat, openMat } from './mat.js';
import { isMatrixMarket, openMatrixMarket } from './matrix-market.js';
import { isNpy, openNpy } from './npy.js';
import { isNpz, openNpz } from './npz.js';
import { isOctaveText, openOctaveText } from './octave-text.js';
import { arrayTable, transposedArray } from './table/array-table.js';
import type { DataFile } from './table/table.js';
import { transposedTable } from './table/transpose.js';
import { decodeText } from './text.js';
import { isXlsx } from './xlsx/workbook.js';
import { openXlsx } from './xlsx/xlsx.js';
import { isZip, openZip } from './zip.js';

const GZIP = '\x1f\x8b';
/** A download may wrap a .gz in gzip once more. */
const GZIP_LAYERS = 2;

function unwrapped(file: string): Buffer {
  let bytes = readBytes(file, LIMITS.fileBytes);
  for (let layer = 0; startsWith(bytes, GZIP); layer++) {
    if (layer === GZIP_LAYERS) {
      throw new InputError(`${file} is gzipped many times over; unpack it first`);
    }
    bytes = gunzip(file, bytes);
  }
  return bytes;
}

function recognise(
  file: string,
  name: string | undefined,
  format: Reading,
): StoredArray | DataFile {
  const bytes = unwrapped(file);
  refuseForeignBytes(file, bytes);
  if (isMat(bytes)) return openMat(file, bytes, name);
  if (isZip(bytes)) {
    const archive = openZip(file, bytes);
    if (isXlsx(archive)) return openXlsx(file, archive, name, format);
    if (isNpz(archive)) return openNpz(file, archive, name);
    throw new InputError(
      `${file} is a zip archive of ${listed(archive.names) || 'nothing'}, and neither .xlsx nor .npz; unpack it, or if it is a spreadsheet, save it as .xlsx`,
    );
  }
  const decoded = isNpy(bytes) ? undefined : decodeText(file, bytes, format);
  if (decoded && isOctaveText(decoded.text)) return openOctaveText(file, decoded.text, name);

  if (name !== undefined) {
    throw new InputError(`${file} holds a single table, so leave out ${quoted(`:${name}`)}`);
  }
  if (!decoded) return openNpy(file, bytes);
  if (isMatrixMarket(decoded.text)) return openMatrixMarket(file, decoded.text);
  if (isArff(decoded.text)) {
    return { path: file, table: () => openArff(file, decoded, format.spell) };
  }
  if (!format.skip) refuseForeignText(file, decoded.text);
  return openDelimited(file, decoded, format);
}

/** `path` may end with a colon and the name of an array or a sheet. */
export function openFile(path: string, format: Reading): DataFile & { array?: StoredArray } {
  const { file, name } = splitArrayName(path);
  const found = recognise(file, name, format);
  if ('table' in found) {
    return format.transpose
      ? { path: found.path, table: () => transposedTable(found.table()) }
      : found;
  }
  const array = format.transpose ? transposedArray(found) : found;
  return { path: array.path, array, table: () => arrayTable(array, format.spell) };
}
