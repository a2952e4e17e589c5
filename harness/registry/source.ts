// Which module a worker loads for a solver.
import { readFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { usesHelper } from '../../python-bridge/python.js';
import { InputError } from '../../solvers/input-error.js';
import { sessionFolder } from '../process/watchdog.js';
import { isFile } from '../support/files.js';
import { isFolder, sourceFilesIn } from '../support/folders.js';
import { distinct } from '../support/statistics.js';
import { DIST } from '../support/installation.js';
import type { SolverSource } from '../worker/protocol.js';
import type { CATALOGUE } from './catalogue.js';
import { MissingSolverError, type Target } from './spec.js';

const COMMAND_ADAPTER = 'solvers/external/command.js';
const M_FILE_ADAPTER = 'matlab-bridge/m-file.js';
const PYTHON_ADAPTER = 'python-bridge/script.js';
const EXPORT_STATEMENT = /(?:^|[;}])\s*export\s+(?:default|const|let|function|class|async|\{|\*)/m;
/** `check` loads the built-in solvers of other releases, and the first kept its catalogue elsewhere. */
const CATALOGUE_PLACES = ['harness/registry/catalogue.js', 'harness/solvers/catalogue.js'];

async function builtInPath(name: string, dist = DIST): Promise<string> {
  const catalogue = CATALOGUE_PLACES.map((place) => join(dist, place)).find(isFile);
  if (!catalogue) throw new InputError(`${dist} holds no catalogue of nucbench's solvers`);
  const theirs = (await import(pathToFileURL(catalogue).href)) as { CATALOGUE: typeof CATALOGUE };
  const module = theirs.CATALOGUE[name]?.module;
  if (!module) throw new MissingSolverError(`that release has no solver "${name}"`);
  return join(dist, module);
}

/** The module that switches the kernels of a compiled tree, if it has one. */
export function kernelSwitch(dist = DIST): string | undefined {
  return [join(dist, 'solvers/native/active.js')].find(isFile);
}

function adapted(adapter: string, args: readonly string[]): SolverSource {
  return { kind: 'program', path: join(DIST, adapter), args, plugIn: true };
}

/** Whether it is a program whose loading we cannot watch: one in neither Python nor Node. */
export function isOpaque({ path, args = [] }: SolverSource): boolean {
  if (path !== join(DIST, COMMAND_ADAPTER)) return false;
  return !/^(python[\d.]*|node)$|\.(py|[cm]?js)$/i.test(basename(args[0]!));
}

/** The user's file that is handed the problem, for a module, a .m file or a script that uses our helper. */
export function wrapperOf(
  source: SolverSource,
): { path: string; toolboxes?: readonly string[] } | undefined {
  const { kind, path, plugIn, args = [] } = source;
  if (kind === 'module') return plugIn ? { path } : undefined;
  if (path === join(DIST, M_FILE_ADAPTER)) return { path: args[0]!, toolboxes: args.slice(1) };
  return path === join(DIST, PYTHON_ADAPTER) ? { path: args.find(isServedScript)! } : undefined;
}

function isServedScript(arg: string): boolean {
  return /\.py$/i.test(arg) && isFile(arg) && usesHelper(arg);
}

/** Those of a toolbox's folders that hold functions, as `genpath` would list them. */
function functionFolders(root: string): string[] {
  const functions = sourceFilesIn(root).filter((path) => /\.(m|p|oct|mex\w*)$/.test(path));
  const owner = (path: string): string =>
    join(root, dirname(relative(root, path)).replace(/(^|\/)(private(\/|$)|[+@]).*/, ''));
  return distinct(functions.map(owner));
}

/** `sources` are the suite's, as full paths. */
export async function sourceOf(
  target: Target,
  sources: readonly string[],
  dist?: string,
): Promise<SolverSource> {
  switch (target.kind) {
    case 'built-in':
      return {
        kind: target.entry.kind,
        path: await builtInPath(target.name, dist),
        kernels: kernelSwitch(dist),
      };
    case 'm-file':
      return adapted(M_FILE_ADAPTER, [
        target.path,
        ...sources.filter(isFolder).flatMap(functionFolders),
      ]);
    case 'command': {
      const served = target.argv.some(isServedScript);
      return adapted(served ? PYTHON_ADAPTER : COMMAND_ADAPTER, target.argv);
    }
    case 'module': {
      const text = readFileSync(target.path, 'utf8');
      // Plain Node loads neither TypeScript nor, in every folder, a .js file that is an ES module.
      const needsLinking =
        /\.m?ts$/.test(target.path) ||
        /\.m?ts['"]/.test(text) ||
        (target.path.endsWith('.js') && EXPORT_STATEMENT.test(text));
      return {
        kind: 'module',
        path: target.path,
        plugIn: true,
        compileCache: needsLinking ? join(sessionFolder(), 'compiled') : undefined,
      };
    }
  }
}
