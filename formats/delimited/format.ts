import type { Spelling } from '../spelling.js';

export const DELIMITERS = { tab: '\t', semicolon: ';', comma: ',', bar: '|', space: ' ' } as const;
export type DelimiterName = keyof typeof DELIMITERS;
export type DecimalMark = 'point' | 'comma';

/** How a file is written. Whatever is left out is detected. */
export interface FileFormat {
  readonly charset?: string;
  readonly delimiter?: DelimiterName;
  readonly decimal?: DecimalMark;
  readonly header?: boolean;
  readonly rowNames?: boolean;
  /** Lines to ignore at the top. */
  readonly skip?: number;
  /** Whether the last row holds totals. */
  readonly totals?: boolean;
  /** The file has a row per variable. */
  readonly transpose?: boolean;
}

/** A file's format, and how messages about the file write the options that would change it. */
export interface Reading extends FileFormat {
  readonly spell: Spelling;
}

/** A line of a file, split and trimmed. */
export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
  /** The cells that the file itself marks as numbers, which no decimal mark affects. */
  readonly numbers?: readonly (number | undefined)[];
}

/** A name that holds a comma goes in double quotes. */
export function splitColumnList(list: string): string[] {
  return [...list.matchAll(/\s*"([^"]*)"|[^,]+/g)].map(([bare, name]) => name ?? bare.trim());
}

export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

export function listed(items: readonly (string | number)[]): string {
  return items.length > 6
    ? `${items.slice(0, 5).join(', ')} and ${items.length - 5} more`
    : items.join(', ');
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
