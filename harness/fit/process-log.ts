// The log of a process that serves several fits. Programs buffer what they print, so it cannot be
// divided among the fits, and their records all name the one file.
import { join } from 'node:path';
import type { Run } from '../run/settings.js';
import { writeOutput } from '../support/files.js';

export class ProcessLog {
  private place?: { readonly folder: string; readonly name: string };
  private readonly headings: string[] = [];

  /** Returns the log's path for the run's record, if the run's log is to be kept. */
  add({ instance, solver, settings: { keep } }: Run): string | undefined {
    if (!keep) return undefined;
    this.place ??= { folder: keep.folder, name: `logs/${keep.name}.log` };
    this.headings.push(`${solver.name} on ${instance.record.name}\n`);
    return this.place.name;
  }

  write(output = ''): void {
    const { place, headings } = this;
    if (place) writeOutput(join(place.folder, place.name), [...headings, output]);
  }
}
