// The files that a run's processes said they had loaded.
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import type { Usage } from '../client/solver-process.js';
import { sessionFolder } from '../process/watchdog.js';
import type { ResolvedSolver } from '../registry/resolve.js';
import { isFile } from '../support/files.js';
import { DIST } from '../support/installation.js';
import { STARTED_A_PROGRAM } from '../worker/protocol.js';

export interface Loading {
  /** Real paths, without nucbench's own files. Left out if no process could tell. */
  readonly loaded?: string[];
  /** True if the solver may have loaded more: it is a program that we cannot look into, or was killed. */
  readonly blind: boolean;
}

/** Octave names a folder where it cannot say which of its functions ran. */
function filesAt(path: string): string[] {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return isFile(path) ? [path] : [];
  if (!/\/(private|[+@][^/]*)$/.test(path)) return [];
  return readdirSync(path).flatMap((name) => filesAt(join(path, name)));
}

/** MATLAB and Octave do not tell us when they start one. */
function mayStartAProgram(path: string): boolean {
  return (
    path.endsWith('.m') &&
    /^[^%#\n]*\b(system|unix|popen2?)\s*\(/m.test(readFileSync(path, 'latin1'))
  );
}

export function readLoading({ loaded, killed = false }: Usage, solver: ResolvedSolver): Loading {
  if (!loaded) return { blind: Boolean(solver.source.plugIn) };
  // Not the whole temporary folder: the base of a `check` lies there too.
  const own = [DIST, join(sessionFolder(), 'compiled'), '/proc', '/sys', '/dev']
    .filter(existsSync)
    .map((path) => join(realpathSync(path), sep));
  const lines = new Set(loaded);
  const startedOne = lines.delete(STARTED_A_PROGRAM);
  const files = [...lines]
    .filter((path) => !/^\/(proc|sys|dev)\//.test(path))
    .flatMap(filesAt)
    .map((path) => realpathSync(path))
    .filter((path) => !own.some((prefix) => path.startsWith(prefix)));
  const blind = killed || solver.opaque || startedOne || files.some(mayStartAProgram);
  return { loaded: [...new Set(files)].sort(), blind };
}
