// Each solver of a suite, as it is in another version of the project and in the working tree.
import { existsSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { findProgram } from '../../../solvers/external/inspect.js';
import { InputError } from '../../../solvers/input-error.js';
import type { Progress } from '../../records/progress.js';
import { type ResolvedSolver, resolveSolver, resolveSolvers } from '../../registry/resolve.js';
import { MissingSolverError, targetOf } from '../../registry/spec.js';
import { settleKernels } from '../../run/kernels.js';
import type { Suite } from '../../suite/suite.js';
import { canonicalJson } from '../../support/digest.js';
import { isFile } from '../../support/files.js';
import { defined } from '../../support/statistics.js';
import { BrokenTreeError, buildNucbench, isNucbench, runBuild } from './build.js';
import { openBase } from './checkout.js';
import { askGit } from './git.js';
import { lendPackages, lendTools } from './lend-packages.js';
import { doesNotLoad, requireOwnCode } from './own-code.js';
import { counterpart, inWorkingTree, realPath, type Tree } from './tree.js';

/** A solver, and the version of the project that it must keep to. The working tree's has none. */
export interface Contender {
  readonly solver: ResolvedSolver;
  readonly tree?: Tree;
}

export interface Contenders {
  /** Left out if the base does not have this solver. */
  readonly old?: Contender;
  readonly now: Contender;
}

export interface Preparation {
  readonly cwd: string;
  /** A shell command that prepares a version other than the working tree. */
  readonly build?: string;
  readonly progress: Progress;
}

export interface BaseRequest extends Preparation {
  /** A git revision, or another checkout of `cwd`. */
  readonly base: string;
}

function comparesBuiltIns(suite: Suite, { workingRoot }: Tree): boolean {
  return (
    isNucbench(workingRoot) &&
    suite.solvers.some((spec) => targetOf(spec, suite.folder).kind === 'built-in')
  );
}

/** Returns the compiled tree of its built-in solvers, if the project is nucbench itself. */
async function prepare(
  tree: Tree,
  suite: Suite,
  { cwd, build, progress }: Preparation,
): Promise<string | undefined> {
  const builtIns = comparesBuiltIns(suite, tree);
  if (build || builtIns) progress({ kind: 'note', text: `building ${tree.label}` });
  if (build) {
    lendTools(tree);
    await runBuild(build, counterpart(tree, realPath(cwd)));
  }
  if (builtIns && !isNucbench(tree.root)) {
    throw new BrokenTreeError(`${tree.label} is not a checkout of nucbench`);
  }
  const dist = builtIns ? await buildNucbench(tree.root, tree.workingRoot) : undefined;
  lendPackages(tree);
  return dist;
}

/** The files that the suite's entry names, as they are found from `folder`. */
function namedFiles({ spec }: ResolvedSolver, folder: string): string[] {
  const target = targetOf(spec, folder);
  if ('path' in target) return [target.path];
  if (target.kind !== 'command') return [];
  const [program, ...args] = target.argv;
  return defined([findProgram(program!), ...args]).filter((arg) => isAbsolute(arg) && isFile(arg));
}

/** A Python environment may sit in the working tree, and its interpreter is none of the project's code. */
function isInterpreter(path: string): boolean {
  return /\/bin\/(python[\d.]*|node)$/.test(path);
}

/** A file that git ignores is not new: it is the product of a build. */
async function refuseIfUnbuilt(tree: Tree, solver: string, paths: string[]): Promise<void> {
  for (const path of tree.temporary ? paths : []) {
    if (await askGit(tree.workingRoot, ['check-ignore', path])) {
      throw new BrokenTreeError(
        `${tree.label} has no ${solver}, since git ignores ${path}; pass the --build that makes it`,
      );
    }
  }
}

async function resolveIn(
  tree: Tree,
  working: ResolvedSolver,
  suite: Suite,
  { dist, built }: { dist?: string; built: boolean },
): Promise<Contender | undefined> {
  const { spec, name } = working;
  const home = realPath(suite.folder);
  const folder = counterpart(tree, home);
  const missing = namedFiles(working, home).filter(
    (path) => inWorkingTree(tree, path) && !existsSync(counterpart(tree, path)),
  );
  const own = missing.filter((path) => !isInterpreter(path));
  if (!built) await refuseIfUnbuilt(tree, name, own.map(realPath));
  if (own.length > 0) return undefined;

  const sources = spec.sources?.filter((path) => existsSync(resolve(folder, path)));
  let solver: ResolvedSolver;
  try {
    solver = await resolveSolver({ ...spec, sources }, { folder, dist }, suite.limits);
  } catch (error) {
    if (error instanceof MissingSolverError) return undefined;
    throw error;
  }
  const named = namedFiles(working, folder).filter((path) => !isInterpreter(path));
  requireOwnCode(tree, name, named.map(realPath));
  const installedNowhere = [solver, working].every((one) => one.obstacle?.status === 'unavailable');
  if (solver.obstacle && !installedNowhere) throw doesNotLoad(tree, name, solver.obstacle.message);
  return { solver: { ...solver, name }, tree };
}

/** Prepares `tree`, and finds each of the working tree's solvers in it. */
export async function contendersIn(
  tree: Tree,
  working: readonly ResolvedSolver[],
  suite: Suite,
  preparation: Preparation,
): Promise<(Contender | undefined)[]> {
  const state = { dist: await prepare(tree, suite, preparation), built: !!preparation.build };
  const found: (Contender | undefined)[] = [];
  for (const solver of working) found.push(await resolveIn(tree, solver, suite, state));
  return found;
}

export function runSameFiles({ old, now }: Contenders): boolean {
  return canonicalJson(old?.solver.source ?? null) === canonicalJson(now.solver.source);
}

export async function findContenders(suite: Suite, request: BaseRequest): Promise<Contenders[]> {
  const base = await openBase(request.base, request.cwd);
  let dist: string | undefined;
  if (comparesBuiltIns(suite, base)) {
    request.progress({ kind: 'note', text: 'building the working tree' });
    dist = await buildNucbench(base.workingRoot, base.workingRoot);
  }
  const working = await resolveSolvers(suite.solvers, { folder: suite.folder, dist }, suite.limits);
  settleKernels(
    working,
    suite.instances.map(({ identity }) => identity),
    suite,
    request.progress,
  );
  const found = await contendersIn(base, working, suite, request);
  const contenders = working.map((solver, index) => ({ old: found[index], now: { solver } }));

  const shared = contenders.filter(({ old }) => old);
  if (shared.length === 0) {
    throw new InputError(
      "the two sides have no case in common: the base has none of the suite's solvers (if it must be built, see --build)",
    );
  }
  if (base.root === base.workingRoot) {
    const text = 'the base is the working tree itself, so this measures noise alone';
    request.progress({ kind: 'warning', text });
  } else if (shared.every(runSameFiles)) {
    throw new InputError(
      'both sides would run the very same files, so the gate could never fire; name your own solvers by relative paths, in a suite inside this project',
    );
  }
  return contenders;
}
