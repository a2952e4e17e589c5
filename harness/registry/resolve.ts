// Finds out what a solver is before any run: its name, version, forms and whether it is installed.
import { existsSync, realpathSync } from 'node:fs';
import { basename, extname, resolve } from 'node:path';
import { messageOf } from '../../solvers/input-error.js';
import type { Estimator } from '../../solvers/external/program-solver.js';
import { plainValues, portableValues } from '../../solvers/option-values.js';
import { DEFAULT_FORMS } from '../../solvers/problem/form.js';
import type { FormName, Shape, SolverOptions } from '../../solvers/solver.js';
import { digest } from '../support/digest.js';
import { isFile } from '../support/files.js';
import { VERSION } from '../support/installation.js';
import type { Limits } from '../process/limits.js';
import type { Status } from '../records/record.js';
import { describeModule, isEnded } from '../client/solver-process.js';
import { checkedForms, loadProgram } from '../worker/load.js';
import type { SolverSource } from '../worker/protocol.js';
import { type Named, namesFor, withDistinctNames } from './naming.js';
import { type Slip, slipsIn } from './slips.js';
import { isOpaque, sourceOf, wrapperOf } from './source.js';
import { sourceDigest } from './source-digest.js';
import { type SolverSpec, type Target, targetOf } from './spec.js';

const MAX_LOADING_SECONDS = 60;
/** Room for the TypeScript compiler, which no measured run loads. */
const LOADING_BYTES = 2 ** 30;

export interface Obstacle {
  readonly status: Status;
  readonly message: string;
}

export interface ResolvedSolver extends Named {
  readonly source: SolverSource;
  /** Where its relative paths start. */
  readonly folder: string;
  readonly forms: readonly FormName[];
  readonly options: SolverOptions;
  /** A digest of its source files, and of the command line if it is a command. */
  readonly digest: string;
  readonly version?: string;
  readonly blas?: string;
  readonly weights?: boolean;
  readonly estimate?: Estimator;
  readonly work?: (shape: Shape) => number;
  /** True for a program whose loading of files we cannot watch. */
  readonly opaque?: boolean;
  /** Set once a search has fixed the option of its `effort`: how often that was raised since. */
  readonly raises?: number;
  /** Mistakes that a wrapper seems to make, for the message of a run that goes wrong. */
  readonly slips?: readonly Slip[];
  /** Why no run can start. */
  readonly obstacle?: Obstacle;
}

export interface Origin {
  /** Where relative paths start. */
  readonly folder: string;
  /** The compiled tree whose built-in solvers to use. Default: this one. */
  readonly dist?: string;
}

type Findings = Pick<ResolvedSolver, 'version' | 'blas' | 'obstacle'> &
  Partial<Pick<ResolvedSolver, 'name' | 'forms' | 'weights'>>;

function notInstalled(hint: string): Obstacle {
  return { status: 'unavailable', message: `not installed: ${hint}` };
}

function broken(reason: string): Findings {
  return { obstacle: { status: 'failed', message: `the plug-in does not load: ${reason}` } };
}

async function describePlugin(source: SolverSource, limits: Limits): Promise<Findings> {
  const reply = await describeModule(source, {
    seconds: Math.min(limits.seconds ?? Infinity, MAX_LOADING_SECONDS),
    bytes: Math.max(limits.bytes, LOADING_BYTES),
  });
  if (isEnded(reply)) {
    const { status } = reply;
    if (status === 'failed' || status === 'unavailable') return broken(reply.message);
    const limit = status === 'timeout' ? 'time' : 'memory';
    return { obstacle: { status, message: `the plug-in passed the ${limit} limit as it loaded` } };
  }
  return { ...reply, obstacle: reply.hint === undefined ? undefined : notInstalled(reply.hint) };
}

async function inspectProgram(source: SolverSource, options: SolverOptions): Promise<Findings> {
  const found = await (await loadProgram(source)).inspect(options);
  if (!found.installed) {
    return found.broken ? broken(found.hint) : { obstacle: notInstalled(found.hint) };
  }
  try {
    const { version, blas, weights } = found;
    return { version, blas, weights, forms: checkedForms(found.forms) };
  } catch (error) {
    return broken(messageOf(error));
  }
}

function stemOf(spec: SolverSpec, target: Target, declared?: string): string {
  if ('path' in target) return declared ?? basename(target.path, extname(target.path));
  return target.kind === 'built-in' ? spec.solver! : target.name;
}

/** Only another program can tell 1.0 from 1, so for our modules the difference must not make a run stale. */
function optionsOf(spec: SolverSpec, target: Target): SolverOptions {
  const given = target.kind === 'built-in' ? target.options : (spec.options ?? {});
  const isTyped =
    target.kind === 'command' || (target.kind === 'built-in' && target.entry.anyOption);
  return isTyped ? given : portableValues(plainValues(given));
}

export async function resolveSolver(
  spec: SolverSpec,
  { folder, dist }: Origin,
  limits: Limits,
): Promise<ResolvedSolver> {
  const target = targetOf(spec, folder);
  const entry = target.kind === 'built-in' ? target.entry : undefined;
  const options = optionsOf(spec, target);
  const listed = (spec.sources ?? []).map((path) => resolve(folder, path));
  const source = await sourceOf(target, listed, dist);
  const ownFiles = source.args
    ? source.args.filter((arg) => arg.startsWith('/') && isFile(arg))
    : [source.path];
  const sources = sourceDigest([...ownFiles, ...listed]);
  const wrapper = wrapperOf(source);
  const found: Findings =
    source.kind === 'program'
      ? await inspectProgram(source, options)
      : entry
        ? { version: VERSION }
        : await describePlugin(source, limits);
  return {
    spec,
    source,
    folder: existsSync(folder) ? realpathSync(folder) : folder,
    options,
    ...namesFor(spec, stemOf(spec, target, found.name)),
    forms: spec.forms ?? found.forms ?? entry?.forms ?? DEFAULT_FORMS,
    digest: digest([sources, target.kind === 'command' ? target.written : []]),
    version: found.version,
    blas: found.blas,
    encoding: entry?.encoding && ((options.encoding as string | undefined) ?? entry.encoding),
    weights: entry ? entry.weights : (spec.weights ?? found.weights),
    estimate: entry?.estimate,
    work: entry?.work,
    opaque: isOpaque(source),
    slips: wrapper && slipsIn(wrapper.path, spec, wrapper.toolboxes),
    obstacle: found.obstacle,
  };
}

export async function resolveSolvers(
  specs: readonly SolverSpec[],
  origin: Origin,
  limits: Limits,
): Promise<ResolvedSolver[]> {
  // Mistakes in any word come out before the slow inspections.
  for (const spec of specs) targetOf(spec, origin.folder);
  const solvers: ResolvedSolver[] = [];
  for (const spec of specs) solvers.push(await resolveSolver(spec, origin, limits));
  return withDistinctNames(solvers);
}
