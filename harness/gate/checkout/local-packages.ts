// The npm packages whose source is part of the project: workspaces, and `file:` dependencies.
import { existsSync, readdirSync } from 'node:fs';
import { join, normalize, relative, resolve } from 'node:path';
import { parseDocument } from 'yaml';
import { isInside, jsonOf, textOf } from './tree.js';

type Dependencies = Record<string, unknown>;

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly workspaces: string[] | { packages?: string[] };
  readonly dependencies: Dependencies;
  readonly devDependencies: Dependencies;
  readonly optionalDependencies: Dependencies;
  readonly peerDependencies: Dependencies;
}

export interface LocalPackage {
  readonly name: string;
  readonly folder: string;
  /** The folder of the package.json that declares it. */
  readonly owner: string;
}

export function manifestOf(folder: string): Partial<Manifest> {
  return jsonOf<Manifest>(join(folder, 'package.json'));
}

/** What an installed package may load. */
export function needsOf(manifest: Partial<Manifest>): Dependencies {
  return {
    ...manifest.peerDependencies,
    ...manifest.optionalDependencies,
    ...manifest.dependencies,
  };
}

/** `folder` and all below it, without what is installed there. */
export function sourceFolders(folder: string): string[] {
  const below = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !['node_modules', '.git'].includes(entry.name))
    .flatMap(({ name }) => sourceFolders(join(folder, name)));
  return [folder, ...below];
}

function workspacePatterns(folder: string): string[] {
  const { workspaces } = manifestOf(folder);
  const pnpm = parseDocument(textOf(join(folder, 'pnpm-workspace.yaml')) ?? '').toJS() as {
    packages?: unknown;
  } | null;
  const listed = Array.isArray(workspaces) ? workspaces : workspaces?.packages;
  return [listed, pnpm?.packages].flat().filter((pattern) => typeof pattern === 'string');
}

function matches(pattern: string, path: string): boolean {
  const source = normalize(pattern)
    .replace(/\/$/, '')
    .replace(/[.+?^${}()|[\]\\]/g, '\\$&')
    .replace(/\*\*\/?|\*/g, (stars) => (stars === '*' ? '[^/]*' : '.*'));
  return new RegExp(`^${source}$`).test(path);
}

function workspacesOf(owner: string, packages: readonly string[]): LocalPackage[] {
  const patterns = workspacePatterns(owner);
  return packages.flatMap((folder) => {
    const path = relative(owner, folder);
    const last = patterns.findLast((pattern) => matches(pattern.replace(/^!/, ''), path));
    if (last === undefined || last.startsWith('!') || !isInside(owner, folder)) return [];
    const { name } = manifestOf(folder);
    return typeof name === 'string' ? { name, folder, owner } : [];
  });
}

function pathDependenciesOf(owner: string, packages: readonly string[]): LocalPackage[] {
  const manifest = manifestOf(owner);
  const all = { ...manifest.devDependencies, ...needsOf(manifest) };
  return Object.entries(all).flatMap(([name, range]) => {
    const path = /^(?:file:|link:|portal:|(?=\.\.?\/))(.*)/.exec(String(range))?.[1];
    if (path === undefined) return [];
    const folder = resolve(owner, path);
    return packages.includes(folder) ? { name, folder, owner } : [];
  });
}

export function localPackages(folders: readonly string[]): LocalPackage[] {
  const packages = folders.filter((folder) => existsSync(join(folder, 'package.json')));
  return packages
    .flatMap((owner) => [...workspacesOf(owner, packages), ...pathDependenciesOf(owner, packages)])
    .filter(({ name }) => /^(@[\w.~-]+\/)?\w[\w.~-]*$/.test(name));
}
