import { join } from 'node:path';
import { type Command, Option } from 'commander';
import type { Selection } from '../../harness/suite/selection.js';
import { plural } from '../../harness/support/units.js';
import {
  type KernelFlags,
  type LimitFlags,
  nonEmpty,
  type StoreFlags,
  withKernelFlag,
  withLimitFlags,
  withStoreFlags,
} from '../arguments.js';
import { briefProgress, print, showProgress, VERBOSE } from '../output.js';
import { loadSuite, withSelectionFlags } from '../suites.js';

interface Flags extends KernelFlags, LimitFlags, StoreFlags, Selection {
  readonly out?: string;
  readonly executor: 'local' | 'slurm';
  readonly dryRun?: boolean;
  readonly verbose?: boolean;
}

async function run(file: string, flags: Flags): Promise<void> {
  const suite = await loadSuite(file, flags);
  const { executeSuite, listWork } = await import('../../harness/suite/run-suite.js');
  const {
    executor,
    fresh,
    retryFailed,
    retryDisturbed,
    retime,
    keepFiles,
    out = join('results', suite.name.replace(/[^\p{L}\p{N}_-]+/gu, '-')),
  } = flags;
  const options = {
    out,
    executor,
    fresh,
    retryFailed,
    retryDisturbed,
    retime,
    keepFiles,
    onlySolvers: flags.onlySolvers,
    onlyInstances: flags.onlyInstances,
    progress: flags.verbose ? showProgress : briefProgress(),
  };
  if (!flags.dryRun) {
    const records = await executeSuite(suite, options);
    return (await import('../publish.js')).publish(records, out, flags);
  }
  const { plain } = await import('../../reports/tables/table.js');
  const work = await listWork(suite, options);
  print(work.map(({ text, done }) => `${done ? 'done ' : 'to do'}  ${plain(text)}`).join('\n'));
  print(
    `${plural(work.length, 'run')}, ${work.filter(({ done }) => !done).length} to do, into ${out}`,
  );
}

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('run a suite, or resume it')
    .argument('<suite>', 'a YAML file, or the name of a suite that ships with nucbench')
    .option(
      '--out <dir>',
      "for the records and the report (default: results/ and the suite's name)",
      nonEmpty,
    )
    .addOption(
      new Option('--executor <name>', 'where the runs go')
        .choices(['local', 'slurm'])
        .default('local'),
    )
    .option('--dry-run', 'list the work, and do none')
    .option('--verbose', VERBOSE);
  withStoreFlags(
    withLimitFlags(withSelectionFlags(withKernelFlag(command)), "the suite's, or 10m"),
  ).action(run);
}
