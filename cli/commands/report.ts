import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { isFile } from '../../harness/support/files.js';
import { selected, type Selection } from '../../harness/suite/selection.js';
import { nonEmpty } from '../arguments.js';
import { warn } from '../output.js';
import { withSelectionFlags } from '../suites.js';

interface Flags extends Selection {
  readonly out?: string;
  readonly verbose?: boolean;
}

async function report(folders: string[], flags: Flags): Promise<void> {
  const { readResults } = await import('../../harness/records/read-results.js');
  const { solverLabel } = await import('../../harness/records/record.js');
  const distinct = new Map(folders.map((folder) => [resolve(folder), folder]));
  const stored = [...distinct.values()].flatMap((folder) => readResults(folder, warn));
  const records = selected(stored, flags, (record) => ({
    solver: solverLabel(record),
    grid: record.grid?.solver,
    instance: record.instance.name,
  }));
  const first = folders[0]!;
  const { publish } = await import('../publish.js');
  await publish(records, flags.out ?? (isFile(first) ? dirname(first) : first), flags);
}

export function addReport(program: Command): void {
  const command = program
    .command('report')
    .description('write the report of one or more results folders, from their records alone')
    .argument('<dir...>')
    .option('--out <dir>', 'where it goes (default: the first folder)', nonEmpty)
    .option('--verbose', 'print every table');
  withSelectionFlags(command).action(report);
}
