// Checks that a version of the project ran its own code, and nothing of the working tree's.
import { existsSync, readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../../solvers/input-error.js';
import type { RunRecord } from '../../records/record.js';
import { DIST } from '../../support/installation.js';
import { defined, distinct } from '../../support/statistics.js';
import { BrokenTreeError } from './build.js';
import { inWorkingTree, isInside, jsonOf, realPath, textOf, type Tree } from './tree.js';

/** Where package managers put other people's code, which both sides may share. */
const INSTALLED = /(^|\/)(node_modules|site-packages|dist-packages|lib\/python\d[^/]*)\//;
/** What Node, Python, Octave, MATLAB, R, Julia and the shell say of code that is missing or malformed. */
const LOAD_FAILURE =
  /cannot find (module|package)|MODULE_NOT_FOUND|does not provide an export|no module named|ImportError|SyntaxError|IndentationError|parse error|'\w+' undefined|(undefined|unrecognized) function|no package called|not found in current path|ENOENT|no such file|: (command )?not found|error while loading shared/i;
const OTHER_LOCK_FILES = [
  'yarn.lock',
  'pnpm-lock.yaml',
  'uv.lock',
  'poetry.lock',
  'requirements.txt',
];

interface NpmLock {
  readonly packages: Record<string, { version?: string; integrity?: string } | undefined>;
}

/** `pip install .` copies the working tree's code, and notes where from (PEP 610). */
function pipCopies(tree: Tree, site: string): string[] {
  return readdirSync(site)
    .filter((name) => name.endsWith('.dist-info'))
    .flatMap((name) => {
      const { url, dir_info } = jsonOf<{ url: string; dir_info: { editable?: boolean } }>(
        join(site, name, 'direct_url.json'),
      );
      if (!url?.startsWith('file:///') || dir_info?.editable) return [];
      if (!inWorkingTree(tree, realPath(fileURLToPath(url)))) return [];
      const record = textOf(join(site, name, 'RECORD')) ?? '';
      return record.split('\n').map((line) => join(site, line.split(',')[0]!));
    });
}

function borrowedSources(tree: Tree, loaded: readonly string[]): string[] {
  const sites = defined(loaded.map((path) => /^.*\/(site|dist)-packages\//.exec(path)?.[0]));
  const copies = new Set(
    distinct(sites)
      .filter((site) => existsSync(site) && !isInside(tree.root, site))
      .flatMap((site) => pipCopies(tree, site)),
  );
  const isSource = (path: string): boolean =>
    inWorkingTree(tree, path) &&
    !INSTALLED.test(relative(tree.workingRoot, path)) &&
    !isInside(DIST, path);
  return loaded.filter((path) => isSource(path) || copies.has(path));
}

/** A borrowed npm package of which the two sides' lock files want different releases. */
function changedPackage(tree: Tree, loaded: readonly string[]): string | undefined {
  const packages = loaded
    .filter((path) => inWorkingTree(tree, path))
    .map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(relative(tree.workingRoot, path))?.[0]);
  for (const path of distinct(defined(packages))) {
    // The harness is the same on both sides by design.
    if (isInside(join(tree.workingRoot, path), DIST)) continue;
    const steps = path.split('/');
    for (let depth = steps.indexOf('node_modules'); depth >= 0; depth--) {
      const [own, lent] = [tree.root, tree.workingRoot].map(
        (root) =>
          jsonOf<NpmLock>(join(root, ...steps.slice(0, depth), 'package-lock.json')).packages?.[
            steps.slice(depth).join('/')
          ],
      );
      if (!own || !lent) continue;
      const repacked = own.integrity && lent.integrity && own.integrity !== lent.integrity;
      if (own.version !== lent.version || repacked) return `${path} ${lent.version}`;
    }
  }
  return undefined;
}

/** `loaded` holds real paths. */
export function requireOwnCode(tree: Tree, solver: string, loaded: readonly string[]): void {
  if (tree.root === tree.workingRoot) return;
  const [first, ...others] = borrowedSources(tree, loaded);
  if (first) {
    const more = others.length > 0 ? ` (and ${others.length} more)` : '';
    throw new InputError(
      `in ${tree.label}, ${solver} loaded ${first}${more}, which is the working tree's code, so a change in it could not show; load it by a path relative to the solver, not by an absolute path, a search path or an installation`,
    );
  }
  const changed = changedPackage(tree, loaded);
  if (changed) {
    throw new InputError(
      `in ${tree.label}, ${solver} loaded the working tree's ${changed}, but its package-lock.json asks for another release; pass --build "npm ci"`,
    );
  }
}

/** Lists of dependencies that differ, and that we cannot match against what was loaded. */
export function changedLockFiles({ root, workingRoot, temporary }: Tree): string[] {
  if (!temporary) return [];
  return OTHER_LOCK_FILES.filter(
    (name) => textOf(join(root, name)) !== textOf(join(workingRoot, name)),
  );
}

export function doesNotLoad(tree: Tree, solver: string, message = ''): BrokenTreeError {
  const reason = message.replace(/^the plug-in does not load: /, '');
  return new BrokenTreeError(
    `${solver} does not load in ${tree.label}: ${reason}\nSo ${tree.label} solved none of the cases that need it. It may lack a file that git does not track, a submodule that was never fetched, or a --build.`,
  );
}

/** Programs, and lazy imports, fail to load only once they run. */
export function requireLoaded(tree: Tree, solver: string, { status, message }: RunRecord): void {
  if (status === 'failed' && LOAD_FAILURE.test(message ?? '')) {
    throw doesNotLoad(tree, solver, message);
  }
}
