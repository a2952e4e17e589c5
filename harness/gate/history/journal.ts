// What a history has measured, a line at a time, so that it can go on after any interruption.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { digest } from '../../support/digest.js';
import { writing } from '../../support/files.js';
import { textOf } from '../checkout/tree.js';

interface Entry {
  readonly key: string;
  readonly value: unknown;
}

/** A line that was cut short is measured again. */
function entryOf(line: string): Entry[] {
  try {
    const { key, value } = JSON.parse(line) as Entry;
    return value ? [{ key, value }] : [];
  } catch {
    return [];
  }
}

export class Journal {
  private readonly path: string;
  private readonly values: Map<string, unknown>;
  private torn: boolean;

  /** An entry holds only under the `conditions` that it was measured in. */
  constructor(
    folder: string,
    private readonly conditions: unknown,
    fresh: boolean,
  ) {
    this.path = join(folder, 'history.jsonl');
    const text = textOf(this.path) ?? '';
    const entries = fresh ? [] : text.split('\n').flatMap(entryOf);
    this.values = new Map(entries.map(({ key, value }) => [key, value]));
    this.torn = text !== '' && !text.endsWith('\n');
  }

  async recall<Value>(
    commits: readonly string[],
    measure: () => Promise<Value>,
    holds: (stored: Value) => boolean = () => true,
  ): Promise<Value> {
    const key = digest([this.conditions, commits]);
    const stored = this.values.get(key) as Value | undefined;
    if (stored && holds(stored)) return stored;

    const value = await measure();
    const line = JSON.stringify({ version: 1, key, commits, value });
    writing(this.path, () => appendFileSync(this.path, `${this.torn ? '\n' : ''}${line}\n`));
    this.torn = false;
    this.values.set(key, value);
    return value;
  }
}
