// Another version of the user's project, and how its paths match those of the working tree.
import { existsSync, readFileSync, readlinkSync, realpathSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';

export interface Tree {
  /** The top of the working tree, and its counterpart in this version. Both are real paths. */
  readonly workingRoot: string;
  readonly root: string;
  /** Whether `root` is our own copy. */
  readonly temporary: boolean;
  /** How messages name it: "the base", or a commit. */
  readonly label: string;
}

export function isInside(folder: string, path: string): boolean {
  return relative(folder, path).split(sep)[0] !== '..';
}

/** Either root may lie inside the other, and the nearer one then counts. */
export function inWorkingTree({ workingRoot, root }: Tree, path: string): boolean {
  if (!isInside(workingRoot, path)) return false;
  return !isInside(root, path) || root.length < workingRoot.length;
}

/** Where a real path of the working tree is in `tree`. What lies outside, both share. */
export function counterpart(tree: Tree, path: string): string {
  return inWorkingTree(tree, path) ? join(tree.root, relative(tree.workingRoot, path)) : path;
}

/** The real path, as far as it exists. */
export function realPath(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  return join(realPath(dirname(path)), relative(dirname(path), path));
}

export function linkTarget(link: string): string {
  return realPath(resolve(realPath(dirname(link)), readlinkSync(link)));
}

export function textOf(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}

/** Other tools' files are only hints to us, so one that is missing or malformed reads as empty. */
export function jsonOf<Shape>(path: string): Partial<Shape> {
  try {
    return (JSON.parse(readFileSync(path, 'utf8')) as Partial<Shape> | null) ?? {};
  } catch {
    return {};
  }
}
