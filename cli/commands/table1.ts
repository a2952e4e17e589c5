import type { Command } from 'commander';
import {
  count,
  type KernelFlags,
  type LimitFlags,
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

/** These solve the cone program, and each runs into the time limit before the largest size. */
const SLOW_SOLVERS = ['sdpt3', 'conic', 'csdp'];
const DEFAULT_SOLVERS = ['vns', 'ipm', ...SLOW_SOLVERS];
const DEFAULT_SECONDS = 60;
/** Shared out among the slow solvers, so that installing more does not make the wait longer. */
const SHARED_SECONDS = 90;

interface Flags extends KernelFlags, LimitFlags, StoreFlags {
  readonly sizes: number[];
  readonly solvers?: string[];
  readonly seed: number;
  readonly full?: boolean;
  readonly verbose?: boolean;
  readonly out: string;
}

async function installedDefaults(flags: Flags): Promise<string[]> {
  const { resolveSolvers } = await import('../../harness/registry/resolve.js');
  const solvers = await resolveSolvers(
    DEFAULT_SOLVERS.map((solver) => ({ solver })),
    { folder: '.' },
    limitsOf(flags),
  );
  const { wrap } = await import('../../reports/tables/terminal.js');
  for (const { name, obstacle } of solvers) {
    if (obstacle) say(wrap(`${name} is ${obstacle.message}`));
  }
  return solvers.filter(({ obstacle }) => !obstacle).map(({ name }) => name);
}

/** The time limit where `--time-limit` gives none. */
export function defaultSeconds(
  { full, solvers: chosen }: Pick<Flags, 'full' | 'solvers'>,
  solvers: readonly string[],
): number {
  if (full) return Infinity;
  if (chosen) return DEFAULT_SECONDS;
  const slow = solvers.filter((solver) => SLOW_SOLVERS.includes(solver));
  return Math.min(DEFAULT_SECONDS, SHARED_SECONDS / slow.length);
}

async function table1(flags: Flags): Promise<void> {
  const { suiteFromObject } = await import('../../harness/suite/source.js');
  const { buildSuite } = await import('../../harness/suite/suite.js');
  const { executeSuite } = await import('../../harness/suite/run-suite.js');
  const { TABLE1_SUITE } = await import('../../reports/table1/paper.js');
  const { sizes, seed, out, fresh, retryFailed, retryDisturbed, retime, keepFiles } = flags;
  const solvers = flags.solvers ?? (await installedDefaults(flags));
  const definition = {
    name: TABLE1_SUITE,
    kernels: flags.kernels,
    instances: [
      { generator: 'uniform', q: sizes.toSorted((a, b) => a - b), seeds: seed, lambda: 1 },
    ],
    // As in the paper, VNS stops at an absolute gap and the others at a relative one.
    solvers: solvers.map((solver) => (solver === 'vns' ? { solver, absolute: true } : solver)),
  };
  const limits = limitsOf(flags, defaultSeconds(flags, solvers));
  const source = suiteFromObject(definition, process.cwd(), ([key]) =>
    key === 'solvers' ? '--solvers' : '--sizes',
  );
  const suite = buildSuite(source, { ...limits, seconds: limits.seconds ?? Infinity });
  const records = await executeSuite(suite, {
    out,
    fresh,
    retryFailed,
    retryDisturbed,
    retime,
    keepFiles,
    skipLarger: true,
    progress: flags.verbose ? showProgress : briefProgress(),
  });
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
    .option('--full', 'lift the time limit')
    .option('--verbose', VERBOSE)
    .option('--out <dir>', 'for the records and the report', nonEmpty, 'results');
  withStoreFlags(
    withLimitFlags(
      withKernelFlag(command),
      `${DEFAULT_SECONDS}s, or less if several slow solvers are installed`,
    ),
  ).action(table1);
}
