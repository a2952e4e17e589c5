// Preparing a version of the project to be run.
import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { runToExit } from '../../../solvers/external/run-to-exit.js';
import { InputError } from '../../../solvers/input-error.js';
import { scratchFolder } from '../../process/watchdog.js';
import { textOf } from './tree.js';

/** A version that does not build or load. `check` stops at it, and `history` steps over it. */
export class BrokenTreeError extends InputError {}

export async function runBuild(command: string, cwd: string): Promise<void> {
  const { failed, all } = await runToExit('/bin/sh', ['-c', command], { cwd });
  if (failed) {
    const output = all.trimEnd().split('\n').slice(-20).join('\n');
    throw new BrokenTreeError(`"${command}" failed in ${cwd}:\n${output}`);
  }
}

export function isNucbench(root: string): boolean {
  return (
    /^\s*"name": "nucbench"/m.test(textOf(join(root, 'package.json')) ?? '') &&
    existsSync(join(root, 'solvers'))
  );
}

/** Builds a copy of a nucbench source tree, so that no stale dist/ is measured. Returns its dist/. */
export async function buildNucbench(root: string, workingRoot: string): Promise<string> {
  const copy = join(scratchFolder(), 'nucbench');
  const skipped = ['.git', 'node_modules', 'dist', 'results'];
  cpSync(root, copy, {
    recursive: true,
    filter: (path) => path === root || !skipped.includes(basename(path)),
  });
  const lock = textOf(join(root, 'package-lock.json'));
  const lender = [root, workingRoot].find(
    (folder) =>
      existsSync(join(folder, 'node_modules')) &&
      textOf(join(folder, 'package-lock.json')) === lock,
  );
  if (lender) symlinkSync(join(lender, 'node_modules'), join(copy, 'node_modules'));
  else await runBuild('npm ci --ignore-scripts', copy);
  // The same JavaScript without the type declarations, in a third of the time.
  const untyped = textOf(join(root, 'package.json'))!.includes('"build:untyped"');
  await runBuild(`npm run ${untyped ? 'build:untyped' : 'build'}`, copy);
  return join(copy, 'dist');
}
