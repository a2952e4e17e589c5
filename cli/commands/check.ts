import type { Command } from 'commander';
import { duration, givenLimits, type LimitFlags, nonEmpty, withLimitFlags } from '../arguments.js';
import { type GateFlags, presentComparison, withGateFlags } from '../gate-flags.js';
import { showProgress } from '../output.js';
import { loadSuite } from '../suites.js';

const DEFAULT_BUDGET_SECONDS = 300;

interface Flags extends GateFlags, LimitFlags {
  readonly base: string;
  readonly build?: string;
  readonly budget: number;
}

async function checkSuite(file: string, flags: Flags): Promise<void> {
  const suite = await loadSuite(file, givenLimits(flags));
  const { check } = await import('../../harness/gate/check.js');
  const { base, build, threshold, confidence, budget: budgetSeconds, exactOnly = false } = flags;
  const request = {
    base,
    build,
    threshold,
    confidence,
    budgetSeconds,
    exactOnly,
    cwd: process.cwd(),
    progress: showProgress,
  };
  await presentComparison(await check(suite, request), flags);
}

export function addCheck(program: Command): void {
  const command = program
    .command('check')
    .description('measure the working tree against a base, and fail on a regression')
    .argument('<suite>', 'a YAML file, or the name of a suite that ships with nucbench')
    .requiredOption(
      '--base <ref|dir>',
      'a git revision, or another checkout of this folder',
      nonEmpty,
    )
    .option('--build <command>', 'a shell command that prepares the base', nonEmpty)
    .option(
      '--budget <duration>',
      'for measuring, in seconds unless it has a unit',
      duration,
      DEFAULT_BUDGET_SECONDS,
    );
  withLimitFlags(withGateFlags(command), "the suite's, or 10m").action(checkSuite);
}
