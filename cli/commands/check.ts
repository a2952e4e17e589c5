import type { Command } from 'commander';
import {
  type KernelFlags,
  type LimitFlags,
  nonEmpty,
  withKernelFlag,
  withLimitFlags,
} from '../arguments.js';
import {
  type GateFlags,
  type PairingFlags,
  presentComparison,
  samplingOf,
  withGateFlags,
  withPairingFlags,
} from '../gate-flags.js';
import { loadSuite } from '../suites.js';

interface Flags extends GateFlags, PairingFlags, KernelFlags, LimitFlags {
  readonly base: string;
}

async function checkSuite(file: string, flags: Flags): Promise<void> {
  const suite = await loadSuite(file, flags);
  const { check } = await import('../../harness/gate/check.js');
  await presentComparison(await check(suite, { ...samplingOf(flags), base: flags.base }), flags);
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
    );
  withPairingFlags(command, 'the base');
  withLimitFlags(withGateFlags(withKernelFlag(command)), "the suite's, or 10m").action(checkSuite);
}
