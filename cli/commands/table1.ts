import type { Command } from 'commander';
import type { RunRecord } from '../../harness/records/record.js';
import {
  count,
  limitsOf,
  listOf,
  nonEmpty,
  type StoreFlags,
  wholeNumber,
  withKernelFlag,
  withLimitFlags,
  withStoreFlags,
} from '../arguments.js';
import { briefProgress, say, showProgress, VERBOSE } from '../output.js';
import type { Table1Choices } from '../table1-suites.js';

const DEFAULT_SOLVERS = ['vns', 'ipm', 'sdpt3', 'conic', 'csdp'];
/** Python takes seconds to load CVXPY, which a first run cannot spare. */
const FULL_SOLVERS = [...DEFAULT_SOLVERS, 'cvxpy:CLARABEL'];

interface Flags extends Table1Choices, StoreFlags {
  readonly claims?: boolean;
  readonly verbose?: boolean;
  readonly out: string;
}

async function installedDefaults(flags: Flags): Promise<string[]> {
  const { resolveSolvers } = await import('../../harness/registry/resolve.js');
  const solvers = await resolveSolvers(
    (flags.full ? FULL_SOLVERS : DEFAULT_SOLVERS).map((solver) => ({ solver })),
    { folder: '.' },
    limitsOf(flags),
  );
  const { wrap } = await import('../../reports/tables/terminal.js');
  for (const { name, obstacle } of solvers) {
    if (obstacle) say(wrap(`${name} is ${obstacle.message}`));
  }
  return solvers.filter(({ obstacle }) => !obstacle).map(({ name }) => name);
}

async function table1(flags: Flags): Promise<void> {
  const { executeSuite } = await import('../../harness/suite/run-suite.js');
  const { claimSuites, table1Suite } = await import('../table1-suites.js');
  const { out, fresh, retryFailed, retryDisturbed, retime, keepFiles } = flags;
  const solvers = flags.solvers ?? (await installedDefaults(flags));
  const table = table1Suite(flags, solvers);
  const progress = flags.verbose ? showProgress : briefProgress();
  const options = { out, fresh, retryFailed, retryDisturbed, retime, keepFiles, progress };
  const records: RunRecord[] = [];
  // The claims take minutes and the table may take an hour, so an interruption should find them done.
  if (flags.claims ?? (flags.full && solvers.includes('vns'))) {
    for (const suite of claimSuites(flags)) records.push(...(await executeSuite(suite, options)));
  }
  records.push(...(await executeSuite(table, { ...options, skipLarger: true })));
  await (await import('../publish.js')).publish(records, out, flags);
}

export function addTable1(program: Command): void {
  const command = program
    .command('table1')
    .description("reproduce the paper's Table 1")
    .option('--sizes <list>', 'values of q', listOf(count), [10, 20, 30, 40, 50, 60])
    .option(
      '--solvers <list>',
      `names or paths (default: those installed of ${DEFAULT_SOLVERS.join(',')})`,
      listOf(nonEmpty),
    )
    .option('--seed <n>', 'of the instances', wholeNumber, 1)
    .option(
      '--full',
      'measure every cell, add Clarabel, and test every claim; takes an hour or more',
    )
    .option('--claims', 'test the claims that need more runs of vns, as --full does')
    .option('--no-claims', 'leave those runs out')
    .option('--verbose', VERBOSE)
    .option('--out <dir>', 'for the records and the report', nonEmpty, 'results');
  withStoreFlags(
    withLimitFlags(
      withKernelFlag(command),
      '40s, and 20s for csdp; 60s with --solvers; with --full, 5m for csdp alone',
    ),
  ).action(table1);
}
