// Copies of the user's project to measure from. Nothing here writes inside their repository.
import {
  existsSync,
  mkdirSync,
  readlinkSync,
  realpathSync,
  statSync,
  symlinkSync,
  unlinkSync,
} from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { InputError } from '../../../solvers/input-error.js';
import { scratchFolder } from '../../process/watchdog.js';
import { defined } from '../../support/statistics.js';
import { askGit, commitOf, git } from './git.js';
import { counterpart, isInside, realPath, type Tree } from './tree.js';

const SUBMODULE_MODE = '160000';
const LINK_MODE = '120000';

/** The project's repository, or a submodule's. */
interface Repository {
  readonly gitFolder: string;
  /** From the top of the project. */
  readonly path: string;
}

/** A committed link may lead out of the copy: back into the working tree, or to its neighbours. */
function mendLink(tree: Tree, link: string): void {
  const written = readlinkSync(link);
  if (isInside(tree.root, resolve(dirname(link), written))) return;
  const folder = join(tree.workingRoot, relative(tree.root, dirname(link)));
  unlinkSync(link);
  symlinkSync(counterpart(tree, realPath(resolve(folder, written))), link);
}

/** A submodule's name outlives a move or a removal, and its repository is kept under that name. */
async function submoduleName(folder: string, path: string): Promise<string> {
  const listing = ['config', '-z', '--file', '.gitmodules', '--get-regexp', '\\.path$'];
  const entries = (await askGit(folder, listing))?.split('\0') ?? [];
  const key = entries.find((entry) => entry.endsWith(`\n${path}`))?.split('\n')[0];
  return key?.slice('submodule.'.length, -'.path'.length) ?? path;
}

/** Nothing for a submodule that was never fetched, since the solver may well not need it. */
async function findSubmodule(
  tree: Tree,
  parent: Repository,
  path: string,
  commit: string,
): Promise<Repository | undefined> {
  const fullPath = join(parent.path, path);
  const name = await submoduleName(join(tree.root, parent.path), path);
  const places = [
    join(tree.workingRoot, fullPath, '.git'),
    join(parent.gitFolder, 'modules', name),
  ];
  const gitFolders = defined(
    await Promise.all(
      places.map((place) => askGit(tree.root, ['rev-parse', '--resolve-git-dir', place])),
    ),
  );
  for (const gitFolder of gitFolders) {
    const test = [`--git-dir=${gitFolder}`, '--work-tree=.', 'cat-file', '-e', commit];
    if ((await askGit(tree.root, test)) !== undefined) return { gitFolder, path: fullPath };
  }
  // Unpacking from a repository that lacks the commit fails, in git's own words.
  return gitFolders[0] === undefined ? undefined : { gitFolder: gitFolders[0], path: fullPath };
}

/** Goes through an index of its own, so the repository gains no worktree and loses no staged change. */
async function unpack(tree: Tree, repository: Repository, commit: string): Promise<void> {
  const folder = join(tree.root, repository.path);
  mkdirSync(folder, { recursive: true });
  const purpose = repository.path
    ? `cannot check out the submodule ${repository.path} of ${tree.label} (if it lacks the commit, run "git fetch origin ${commit}" in it)`
    : `cannot check out ${tree.label}`;
  const env = {
    GIT_DIR: repository.gitFolder,
    GIT_WORK_TREE: folder,
    GIT_INDEX_FILE: join(scratchFolder(), 'index'),
  };
  const off = ['core.splitIndex', 'core.sparseCheckout', 'core.fsmonitor', 'submodule.recurse'];
  const run = (...args: string[]): Promise<string> =>
    git(purpose, folder, [...off.flatMap((key) => ['-c', `${key}=false`]), ...args], env);
  await run('read-tree', commit);
  await run('checkout-index', '--all');

  for (const line of (await run('ls-files', '--stage', '-z')).split('\0')) {
    const [, mode, object = '', path = ''] = /^(\d+) (\w+) \d\t(.*)$/s.exec(line) ?? [];
    if (mode === LINK_MODE) mendLink(tree, join(folder, path));
    if (mode !== SUBMODULE_MODE) continue;
    const submodule = await findSubmodule(tree, repository, path, object);
    if (submodule) await unpack(tree, submodule, object);
  }
}

export async function topOf(cwd: string, purpose: string): Promise<string> {
  return realpathSync(await git(purpose, cwd, ['rev-parse', '--show-toplevel']));
}

export async function checkOut(top: string, commit: string, label: string): Promise<Tree> {
  const root = join(realpathSync(scratchFolder()), 'tree');
  const tree = { workingRoot: top, root, temporary: true, label };
  const gitFolder = await git(`cannot check out ${label}`, top, [
    'rev-parse',
    '--absolute-git-dir',
  ]);
  await unpack(tree, { gitFolder, path: '' }, commit);
  return tree;
}

export async function openBase(base: string, cwd: string): Promise<Tree> {
  const label = 'the base';
  const folder = resolve(cwd, base);
  if (existsSync(folder) && statSync(folder).isDirectory()) {
    if (await askGit(cwd, ['rev-parse', '--verify', '--end-of-options', `${base}^{commit}`])) {
      throw new InputError(
        `--base ${base} is both a folder and a git revision; write ./${base} or ${base}~0`,
      );
    }
    return { workingRoot: realpathSync(cwd), root: realpathSync(folder), temporary: false, label };
  }
  const top = await topOf(cwd, `--base ${base} is no folder, and no repository opens in ${cwd}`);
  const commit = await commitOf(base, cwd, `--base ${base} is neither a folder nor a git revision`);
  return checkOut(top, commit, label);
}
