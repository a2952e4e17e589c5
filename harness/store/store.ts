// The results of a folder, open for writing. Nothing is ever deleted: what is replaced is set aside.
import {
  closeSync,
  existsSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describeFileError, InputError } from '../../solvers/input-error.js';
import { makeFolder, writeAtomically } from '../files.js';
import type { RunRecord } from '../record.js';
import { lockFolder } from './lock.js';
import { readResultsFile, RESULTS_FILE } from './read.js';

export const SUPERSEDED_FILE = 'superseded.jsonl';

/** On disk when it returns; if it fails, the file is as before. */
function appendDurably(path: string, text: string): void {
  let file: number | undefined;
  try {
    file = openSync(path, 'a');
    const { size } = fstatSync(file);
    try {
      writeFileSync(file, text);
      fsyncSync(file);
    } catch (error) {
      ftruncateSync(file, size);
      throw error;
    }
  } catch (error) {
    throw new InputError(
      `cannot write ${path}: ${describeFileError(error)}. The runs so far are safe, and the same command resumes`,
    );
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

export class ResultsStore {
  private readonly lines = new Map<RunRecord, string>();
  private readonly path: string;

  private constructor(readonly folder: string) {
    this.path = join(folder, RESULTS_FILE);
    if (!existsSync(this.path)) return;
    const { records, lines, torn, endsWithNewline } = readResultsFile(this.path);
    records.forEach((record, index) => this.lines.set(record, lines[index]!));
    if (torn) appendDurably(join(folder, 'torn-lines.txt'), `${torn}\n`);
    if (torn || !endsWithNewline) this.rewrite();
  }

  /** Holds the folder's lock while `work` runs. */
  static async using<Result>(
    folder: string,
    work: (store: ResultsStore) => Promise<Result> | Result,
  ): Promise<Result> {
    makeFolder(folder);
    const release = await lockFolder(folder);
    try {
      return await work(new ResultsStore(folder));
    } finally {
      release();
    }
  }

  get records(): RunRecord[] {
    return [...this.lines.keys()];
  }

  append(record: RunRecord): void {
    const line = JSON.stringify(record);
    appendDurably(this.path, `${line}\n`);
    this.lines.set(record, line);
  }

  setAside(records: ReadonlySet<RunRecord>): void {
    if (records.size === 0) return;
    appendDurably(
      join(this.folder, SUPERSEDED_FILE),
      [...records].map((record) => `${this.lines.get(record)}\n`).join(''),
    );
    for (const record of records) this.lines.delete(record);
    this.rewrite();
  }

  private rewrite(): void {
    writeAtomically(
      this.path,
      [...this.lines.values()].map((line) => `${line}\n`),
    );
  }
}
