import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeFileError, InputError } from '../../solvers/input-error.js';
import { isFile } from '../support/files.js';
import { parseRecord } from './parse-record.js';
import type { RunRecord } from './record.js';

export const RESULTS_FILE = 'results.jsonl';

export interface StoredRecords {
  readonly records: RunRecord[];
  /** The text of each record, so that rewriting the file changes none of them. */
  readonly lines: string[];
  /** What an interrupted write left of the last line. */
  readonly torn?: string;
  readonly endsWithNewline: boolean;
}

/** Line by line, since a whole file can be longer than a string may be. */
function* linesOf(bytes: Buffer): Generator<string> {
  for (let start = 0; start < bytes.length;) {
    const end = bytes.indexOf('\n', start) + 1 || bytes.length;
    yield bytes.toString('utf8', start, end).trim();
    start = end;
  }
}

export function readResultsFile(path: string): StoredRecords {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${describeFileError(error)}`);
  }
  const records: RunRecord[] = [];
  const lines: string[] = [];
  let broken: { text: string; number: number } | undefined;
  let number = 0;
  for (const text of linesOf(bytes)) {
    number++;
    if (!text) continue;
    if (broken) {
      throw new InputError(
        `${path}, line ${broken.number}: this is not valid JSON; repair or delete the line`,
      );
    }
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      broken = { text, number };
      continue;
    }
    records.push(parseRecord(value, `${path}, line ${number}`));
    lines.push(text);
  }
  return {
    records,
    lines,
    torn: broken?.text,
    endsWithNewline: bytes.length === 0 || bytes.at(-1) === 0x0a,
  };
}

/** The records of a results folder, or of a results file. */
export function readResults(location: string, warn: (text: string) => void): RunRecord[] {
  const path = isFile(location) ? location : join(location, RESULTS_FILE);
  const { records, torn } = readResultsFile(path);
  if (records.length === 0) throw new InputError(`${path} holds no records`);
  if (torn) warn(`the last line of ${path} is incomplete, and was left out`);
  return records;
}
