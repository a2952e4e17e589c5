import { join } from 'node:path';
import type { Command } from 'commander';
import { writeOutput } from '../../harness/support/files.js';
import {
  count,
  type KernelFlags,
  type LimitFlags,
  nonEmpty,
  withKernelFlag,
  withLimitFlags,
} from '../arguments.js';
import {
  exitCodeOf,
  type GateFlags,
  type PairingFlags,
  samplingOf,
  withCriterionFlags,
  withPairingFlags,
} from '../gate-flags.js';
import { print, say } from '../output.js';
import { loadSuite } from '../suites.js';

const DEFAULT_STEPS = 12;

interface Flags extends GateFlags, PairingFlags, KernelFlags, LimitFlags {
  readonly from: string;
  readonly to: string;
  readonly steps: number;
  readonly out?: string;
  readonly fresh?: boolean;
}

async function followSuite(file: string, flags: Flags): Promise<void> {
  const suite = await loadSuite(file, flags);
  const { history } = await import('../../harness/gate/history/history.js');
  const { historyReport, historyTerminal } = await import('../../reports/gate/history.js');
  const { from, to, steps, json, fresh = false } = flags;
  const out =
    flags.out ?? join('results', `history-${suite.name.replace(/[^\p{L}\p{N}_-]+/gu, '-')}`);
  const result = await history(suite, { ...samplingOf(flags), from, to, steps, out, fresh });

  const jsonText = `${JSON.stringify(result, null, 2)}\n`;
  print(json === true ? jsonText : historyTerminal(result));
  if (typeof json === 'string') writeOutput(json, jsonText);
  const { writeReport } = await import('../../reports/write-report.js');
  say(`charts: ${await writeReport(historyReport(result), out)}`);
  process.exitCode = exitCodeOf(result.verdict);
}

export function addHistory(program: Command): void {
  const command = program
    .command('history')
    .description('follow a range of commits, and name each that brought a regression')
    .argument('<suite>', 'a YAML file, or the name of a suite that ships with nucbench')
    .requiredOption('--from <ref>', 'the oldest commit', nonEmpty)
    .option('--to <ref>', 'the newest commit', nonEmpty, 'HEAD')
    .option(
      '--steps <n>',
      'even steps over the range, before any is bisected',
      count,
      DEFAULT_STEPS,
    )
    .option(
      '--out <dir>',
      "for the measurements and the charts (default: results/history- and the suite's name)",
      nonEmpty,
    )
    .option('--fresh', 'measure again what the folder already holds');
  withPairingFlags(command, 'each commit');
  withLimitFlags(withCriterionFlags(withKernelFlag(command)), "the suite's, or 10m").action(
    followSuite,
  );
}
