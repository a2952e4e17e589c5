// Gives a copy of the project the packages that are installed in the working tree. Other people's
// code is shared through links. Whatever is the project's own, or may load it, is the copy's.
import { cpSync, existsSync, lstatSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import {
  type LocalPackage,
  localPackages,
  manifestOf,
  needsOf,
  sourceFolders,
} from './local-packages.js';
import { counterpart, inWorkingTree, isInside, linkTarget, realPath, type Tree } from './tree.js';

const MODULES = 'node_modules';

interface Installed {
  readonly kind: 'link' | 'file' | 'package';
  readonly path: string;
  /** What an import calls it. */
  readonly name: string;
}

/** Scopes, .bin, and pnpm's store with its entries, hold packages but are none. */
function isContainer(path: string): boolean {
  return /\/(node_modules(\/(@[^/]+|\.bin|\.pnpm|\.store))?|\.(pnpm|store)\/[^/]+)$/.test(path);
}

function installedIn(folder: string): Installed[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry): Installed[] => {
    const path = join(folder, entry.name);
    const name = path.slice(path.lastIndexOf(`/${MODULES}/`) + MODULES.length + 2);
    // A build would write its cache into the user's folder, or take the working tree's output from it.
    if (name === '.cache') return [];
    if (entry.isSymbolicLink()) return [{ kind: 'link', path, name }];
    if (!entry.isDirectory()) return [{ kind: 'file', path, name }];
    if (isContainer(path)) return installedIn(path);
    return [{ kind: 'package', path, name }, ...installedIn(join(path, MODULES))];
  });
}

function isPresent(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

function link(target: string, path: string): void {
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path);
}

function copyPackage(from: string, to: string): void {
  cpSync(from, to, { recursive: true, filter: (path) => path !== join(from, MODULES) });
}

/** Node resolves imports from a file's real path, so a link to such a package would lead back. */
function namesThatLoad(own: readonly string[], installed: readonly Installed[]): Set<string> {
  const names = new Set(own);
  if (names.size === 0) return names;
  const packages = installed
    .filter(({ kind }) => kind === 'package')
    .map(({ name, path }) => ({ name, needs: Object.keys(needsOf(manifestOf(path))) }));
  for (const loaded of names) {
    for (const { name, needs } of packages) if (needs.includes(loaded)) names.add(name);
  }
  return names;
}

/** Fills `to` after the pattern of the working tree's node_modules `from`. */
function mirror(tree: Tree, from: string, to: string, locals: readonly LocalPackage[]): void {
  const installed = installedIn(from);
  const isSource = (path: string): boolean =>
    inWorkingTree(tree, path) && !relative(tree.workingRoot, path).split('/').includes(MODULES);
  const linked = installed.filter(
    ({ kind, path }) => kind === 'link' && isSource(linkTarget(path)),
  );
  const copied = namesThatLoad(
    [...locals, ...linked].map(({ name }) => name),
    installed,
  );
  const targetOf = ({ path, name }: Installed): string => {
    const target = linkTarget(path);
    if (isInside(from, target)) return join(to, relative(from, target));
    const own = counterpart(tree, target);
    if (existsSync(own) || !isSource(target)) return own;
    return locals.find((local) => local.name === name)?.folder ?? own;
  };

  let shared: string | undefined;
  for (const entry of installed) {
    const { kind, path, name } = entry;
    // What is nested in a shared package came with it.
    if (shared && isInside(shared, path)) continue;
    const place = join(to, relative(from, path));
    if (kind === 'link') link(targetOf(entry), place);
    else if (kind === 'file') cpSync(path, place);
    else if (copied.has(name)) copyPackage(sourceOfCopy(tree, entry, locals), place);
    else link((shared = path), place);
  }
}

/** Yarn and pnpm install a `file:` dependency as a copy, which is then of the working tree's code. */
function sourceOfCopy(
  { root, workingRoot }: Tree,
  { name, path }: Installed,
  locals: readonly LocalPackage[],
): string {
  const local = locals.find((one) => one.name === name);
  if (!local) return path;
  // A published release of one of the project's packages may be installed beside its source.
  const versions = [path, join(workingRoot, relative(root, local.folder))].map(
    (folder) => manifestOf(folder).version,
  );
  return versions[1] === undefined || versions[0] === versions[1] ? local.folder : path;
}

/**
 * For a build. They go above the copy, where Node and npm look too, so that a build that installs
 * packages of its own cannot write through our links.
 */
export function lendTools(tree: Tree): void {
  if (!tree.temporary) return;
  const locals = localPackages(sourceFolders(tree.root));
  mirror(tree, join(tree.workingRoot, MODULES), join(dirname(tree.root), MODULES), locals);
}

function isPythonEnvironment(folder: string): boolean {
  return ['pyvenv.cfg', 'conda-meta'].some((name) => existsSync(join(folder, name)));
}

/** Lends each node_modules and Python environment that the copy has not got for itself. */
export function lendPackages(tree: Tree): void {
  if (!tree.temporary) return;
  const folders = sourceFolders(tree.root);
  const locals = localPackages(folders);
  for (const folder of folders) {
    const working = join(tree.workingRoot, relative(tree.root, folder));
    if (!lstatSync(working, { throwIfNoEntry: false })?.isDirectory()) continue;
    for (const name of readdirSync(working)) {
      const [from, to] = [join(working, name), join(folder, name)];
      if (name === MODULES && !holdsPackages(to)) mirror(tree, from, to, locals);
      else if (!isPresent(to) && isPythonEnvironment(from)) link(from, to);
    }
  }
  // The working tree may have renamed or dropped a package that this version still has.
  for (const { name, folder, owner } of locals) {
    const place = join(owner, MODULES, name);
    if (!isPresent(place) && isInside(tree.root, realPath(place))) link(folder, place);
  }
}

/** A build may have left nothing there but a cache. */
function holdsPackages(folder: string): boolean {
  if (!existsSync(folder)) return isPresent(folder);
  return readdirSync(folder).some((name) => name !== '.cache');
}
