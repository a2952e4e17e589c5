// From bytes to text with "\n" line ends.
import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import { InputError } from '../solvers/input-error.js';
import { readBytes } from './bytes.js';
import type { Reading } from './delimited/format.js';

const MARKS: [charset: string, bytes: number[]][] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
];

/** Its tables take as long to load as a small file takes to read, and UTF-8 needs none. */
function iconv(): typeof Iconv {
  return createRequire(import.meta.url)('iconv-lite') as typeof Iconv;
}

function detectCharset(bytes: Buffer): string | undefined {
  const marked = MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte));
  if (marked) return marked[0];
  const head = bytes.subarray(0, 2000);
  const zerosAt = (parity: number): number =>
    head.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zerosAt(1) > head.length / 4) return 'utf-16le';
  if (zerosAt(0) > head.length / 4) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : undefined;
}

export interface Text {
  readonly text: string;
  readonly notes: readonly string[];
}

/** Without `spell`, the file has no option for its charset. */
export function decodeText(
  path: string,
  bytes: Buffer,
  { charset, spell }: Partial<Reading> = {},
): Text {
  const remedy = spell ? `set ${spell('charset')}` : 'save it as UTF-8';
  if (charset !== undefined && !iconv().encodingExists(charset)) {
    throw new InputError(
      `unknown charset "${String(charset)}"; examples are utf-8, utf-16le and windows-1250`,
    );
  }
  const known = charset ?? detectCharset(bytes);
  // A wrong code page can garble names but never numbers, so a note is enough.
  const notes = known
    ? []
    : [`${path} is not UTF-8, and was read as Windows-1252; if names look wrong, ${remedy}`];
  const text =
    known === 'utf-8'
      ? new TextDecoder().decode(bytes)
      : iconv().decode(bytes, known ?? 'windows-1252');
  if (text.includes('\0')) {
    throw new InputError(`${path} is not a text file; if it is, ${remedy}`);
  }
  // DOS programs end a file with Ctrl-Z.
  return {
    text: (text.endsWith('\x1a') ? text.slice(0, -1) : text).replace(/\r+\n?/g, (end) =>
      end.endsWith('\n') ? '\n' : '\n'.repeat(end.length),
    ),
    notes,
  };
}

export function readText(path: string, limit: number): Text {
  return decodeText(path, readBytes(path, limit));
}

/** The lines that hold anything, trimmed, from the character `start` on. */
export function* filledLines(
  text: string,
  start = 0,
  firstLine = 1,
): Generator<{ line: number; content: string; end: number }, undefined> {
  for (let line = firstLine, from = start; from < text.length; line++) {
    const end = text.indexOf('\n', from) + 1 || text.length;
    const content = text.slice(from, end).trim();
    if (content) yield { line, content, end };
    from = end;
  }
}

export function countFilledLines(text: string): number {
  let count = 0;
  for (const filledLine = /\S[^\n]*/g; filledLine.test(text);) count++;
  return count;
}
