import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Command } from 'commander';
import { isFile } from '../harness/support/files.js';
import { PACKAGE_ROOT } from '../harness/support/installation.js';
import type { Suite } from '../harness/suite/suite.js';
import { InputError } from '../solvers/input-error.js';
import { givenLimits, type KernelFlags, type LimitFlags, nonEmpty } from './arguments.js';

const SHIPPED = join(PACKAGE_ROOT, 'suites');

/** A bare word that names no file is one of the suites that ship with nucbench. */
function suitePath(word: string): string {
  if (isFile(word) || /[./]/.test(word)) return word;
  const names = readdirSync(SHIPPED)
    .filter((name) => name.endsWith('.yaml'))
    .map((name) => basename(name, '.yaml'));
  if (!names.includes(word)) {
    throw new InputError(
      `there is no suite file ${word}; the suites that ship with nucbench are ${names.join(', ')}`,
    );
  }
  return join(SHIPPED, `${word}.yaml`);
}

export async function loadSuite(word: string, flags: LimitFlags & KernelFlags): Promise<Suite> {
  const { suiteFromFile } = await import('../harness/suite/source.js');
  const { buildSuite } = await import('../harness/suite/suite.js');
  const suite = buildSuite(suiteFromFile(suitePath(word)), givenLimits(flags));
  return { ...suite, kernels: flags.kernels ?? suite.kernels };
}

/** Splits at commas, but not at those within a name such as "mine(rho=3,mode=fast)". */
function solverNames(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(/,(?![^()]*\))/).map((name) => nonEmpty(name.trim()))];
}

export function withSelectionFlags(command: Command): Command {
  return command
    .option('--only-solvers <list>', 'these solvers alone, by name', solverNames)
    .option(
      '--only-instances <text>',
      'the instances whose names contain this, such as q=20; may be repeated',
      (text, earlier: string[] = []) => [...earlier, nonEmpty(text)],
    );
}
