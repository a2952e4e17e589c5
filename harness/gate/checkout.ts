// Copies of the user's project to measure from. Nothing here writes inside their repository.
import { cpSync, existsSync, readFileSync, realpathSync, statSync, symlinkSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { execa } from 'execa';
import { InputError } from '../../solvers/input-error.js';
import { scratchFolder } from '../process/watchdog.js';

export interface Base {
  /** The top of the working tree, and its counterpart in the base. */
  readonly workingRoot: string;
  readonly root: string;
  /** Whether `root` is our own copy. */
  readonly temporary: boolean;
}

async function git(cwd: string, args: string[]): Promise<string | undefined> {
  const { failed, stdout } = await execa('git', args, { cwd, reject: false });
  return failed ? undefined : stdout;
}

/** Goes through an index of its own, so the repository gains no worktree and loses no staged change. */
async function checkOut(top: string, commit: string): Promise<string> {
  const scratch = scratchFolder();
  const root = join(scratch, 'base');
  const options = {
    cwd: top,
    env: { GIT_INDEX_FILE: join(scratch, 'index') },
    reject: false,
  } as const;
  for (const step of [
    ['read-tree', commit],
    ['checkout-index', '--all', `--prefix=${root}/`],
  ]) {
    const { failed, stderr } = await execa(
      'git',
      ['-c', 'core.splitIndex=false', '-c', 'core.sparseCheckout=false', ...step],
      options,
    );
    if (failed) throw new InputError(`git could not check the base out: ${stderr}`);
  }
  return root;
}

export async function openBase(base: string, cwd: string): Promise<Base> {
  const folder = resolve(cwd, base);
  const isFolder = existsSync(folder) && statSync(folder).isDirectory();
  const top = await git(cwd, ['rev-parse', '--show-toplevel']);
  const commit =
    top &&
    (await git(cwd, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${base}^{commit}`]));
  if (isFolder && commit) {
    throw new InputError(
      `--base ${base} is both a folder and a git revision; write ./${base} or ${base}~0`,
    );
  }
  if (isFolder) return { workingRoot: cwd, root: realpathSync(folder), temporary: false };
  if (!top) {
    throw new InputError(`--base ${base} is no folder, and ${cwd} is not in a git repository`);
  }
  if (!commit) {
    throw new InputError(
      `--base ${base} is neither a folder nor a git revision; a shallow clone may need "git fetch" first`,
    );
  }
  return { workingRoot: top, root: await checkOut(top, commit), temporary: true };
}

/** Where a folder of the working tree is in the base. Outside a repository, both sides share it. */
export function counterpart({ workingRoot, root }: Base, folder: string): string {
  const path = relative(workingRoot, realpathSync(folder));
  return path.split('/')[0] === '..' ? folder : join(root, path);
}

/** Lets the base's plug-ins find the packages that are installed in the working tree. */
export function lendPackages({ workingRoot, root, temporary }: Base, solverPath: string): void {
  if (!temporary) return;
  for (let folder = dirname(solverPath); folder.startsWith(root); folder = dirname(folder)) {
    const installed = join(workingRoot, relative(root, folder), 'node_modules');
    const link = join(folder, 'node_modules');
    if (existsSync(installed) && !existsSync(link)) symlinkSync(installed, link);
  }
}

export async function runBuild(command: string, cwd: string): Promise<void> {
  const { failed, all } = await execa(command, {
    cwd,
    shell: true,
    all: true,
    stdin: 'ignore',
    reject: false,
  });
  if (failed) {
    throw new InputError(
      `"${command}" failed in ${cwd}:\n${all?.split('\n').slice(-20).join('\n')}`,
    );
  }
}

function textOf(path: string): string | undefined {
  return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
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
