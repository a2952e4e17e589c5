// Loads a solver's module, or the adapter of its program.
import { existsSync, realpathSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { ProgramSolver } from '../../solvers/external/program-solver.js';
import { FORM_NAMES } from '../../solvers/problem/form.js';
import type { FormName, Solver } from '../../solvers/solver.js';
import type { Description, SolverSource } from './protocol.js';

async function defaultExport(url: string): Promise<unknown> {
  const { default: exported } = (await import(url)) as { default?: { default?: unknown } };
  // CommonJS that was compiled from an ES module nests its default export.
  return exported?.default ?? exported;
}

async function moduleUrl({ path, compileCache }: SolverSource, afresh: boolean): Promise<string> {
  if (!compileCache) return pathToFileURL(path).href;
  const { copyPath } = await import('./linked-module.js');
  const copy = copyPath(compileCache, realpathSync(path));
  if (!afresh && existsSync(copy)) return pathToFileURL(copy).href;
  return (await import('./link-plugin.js')).linkPlugin(path, compileCache);
}

/** Node's message for a missing export names the copy of a module, which the user has never seen. */
function namingOriginals(error: unknown, cache: string): unknown {
  if (error instanceof SyntaxError) {
    const [before, ...after] = error.message.split(pathToFileURL(cache).href);
    error.message = before + after.map((text) => text.replace(/\.mjs'/, "'")).join('');
  }
  return error;
}

/** A plug-in is compiled `afresh` when it is described, and measured runs load the result. */
export async function loadModule(source: SolverSource, afresh = false): Promise<Solver> {
  const url = await moduleUrl(source, afresh);
  const solver = (await defaultExport(url).catch((error: unknown) => {
    throw source.compileCache ? namingOriginals(error, source.compileCache) : error;
  })) as Partial<Solver> | undefined;
  if (typeof solver?.solve !== 'function') {
    throw new Error('its default export has no solve function');
  }
  return solver as Solver;
}

export async function loadProgram({ path, args = [] }: SolverSource): Promise<ProgramSolver> {
  const exported = (await defaultExport(pathToFileURL(path).href)) as
    ProgramSolver | ((args: readonly string[]) => ProgramSolver);
  return typeof exported === 'function' ? exported(args) : exported;
}

export function checkedForms(forms: unknown): readonly FormName[] | undefined {
  const known: readonly unknown[] = FORM_NAMES;
  if (forms === undefined) return undefined;
  if (Array.isArray(forms) && forms.every((form) => known.includes(form))) {
    return forms as FormName[];
  }
  throw new Error(`its forms must be a list drawn from ${FORM_NAMES.join(', ')}`);
}

export async function describe(source: SolverSource): Promise<Description> {
  const solver = await loadModule(source, true);
  const { name, version, forms } = solver;
  const installed =
    (typeof solver.installed === 'function' ? await solver.installed() : solver.installed) ?? true;
  return {
    name: typeof name === 'string' && name.trim() ? name : undefined,
    version: version === undefined ? undefined : String(version),
    forms: checkedForms(forms),
    weights: solver.weights === true,
    hint: installed === true ? undefined : installed || 'the plug-in says so',
  };
}
