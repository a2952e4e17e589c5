import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { describeFileError, InputError } from '../../solvers/input-error.js';

/** Runs a file operation, and turns its failure into a message that names the path. */
export function writing<Result>(path: string, operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`cannot write ${path}: ${describeFileError(error)}`);
  }
}

export function makeFolder(path: string): void {
  writing(path, () => mkdirSync(path, { recursive: true }));
}

type Content = string | Uint8Array | Iterable<string>;

function writePieces(path: string, content: Content, durable: boolean): void {
  const file = openSync(path, 'w');
  try {
    for (const piece of typeof content === 'string' || content instanceof Uint8Array
      ? [content]
      : content) {
      writeFileSync(file, piece);
    }
    if (durable) fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

/** Writes a file that the user named, which may be a link or a device such as /dev/stdout. */
export function writeOutput(path: string, content: Content): void {
  makeFolder(dirname(path));
  writing(path, () => writePieces(path, content, false));
}

/** Replaces a file at once or not at all. */
export function writeAtomically(path: string, content: Content): void {
  const temporary = `${path}.${process.pid}.tmp`;
  writing(path, () => {
    try {
      writePieces(temporary, content, true);
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  });
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
