// Runs one of the functions in m/ under MATLAB or Octave. Numbers cross as raw doubles and paths as
// environment variables, so nothing is rounded and no user text is ever parsed as code.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { askProgram, findProgram } from '../solvers/external/inspect.js';
import {
  describeEnd,
  type Host,
  type Installation,
  OutOfMemoryError,
  type Timing,
  timingOf,
} from '../solvers/external/program-solver.js';
import type { SolverOptions } from '../solvers/solver.js';

export const BRIDGE_FOLDER = fileURLToPath(new URL('./m', import.meta.url));

interface Interpreter {
  readonly path: string;
  readonly name: 'MATLAB' | 'Octave';
}

export interface BridgeAnswer extends Timing {
  readonly values: Float64Array;
  readonly iterations?: number;
  readonly idleBytes?: number;
}

function namedInterpreter(options: SolverOptions): string | undefined {
  return (
    (options.interpreter as string | undefined) ?? (process.env.NUCBENCH_INTERPRETER || undefined)
  );
}

function findInterpreter(options: SolverOptions): Interpreter | undefined {
  const named = namedInterpreter(options);
  const path = (named ? [named] : ['matlab', 'octave-cli', 'octave'])
    .map(findProgram)
    .find(Boolean);
  return path ? { path, name: /matlab/i.test(basename(path)) ? 'MATLAB' : 'Octave' } : undefined;
}

function argumentsFor({ name }: Interpreter, statement: string, threads = 1): string[] {
  const code = `addpath(getenv('NUCBENCH_BRIDGE')); ${statement};`;
  if (name === 'Octave') return ['--norc', '--no-history', '--quiet', '--eval', code];
  return [...(threads === 1 ? ['-singleCompThread'] : []), '-batch', code];
}

/** Asks the interpreter about itself, and whether `needed` is a compiled function in `folders`. */
export async function inspectInterpreter(
  options: SolverOptions,
  folders: readonly string[],
  needed = '',
): Promise<Installation & { readonly lacksNeeded?: boolean }> {
  const interpreter = findInterpreter(options);
  if (!interpreter) {
    const named = namedInterpreter(options);
    return {
      installed: false,
      hint: named
        ? `the interpreter ${named} was not found`
        : 'sudo apt-get install octave (or put matlab on the PATH)',
    };
  }
  const unusable = folders.find((folder) => folder.includes(delimiter));
  if (unusable) {
    return {
      installed: false,
      hint: `rename ${unusable}: a "${delimiter}" cannot be on ${interpreter.name}'s path`,
    };
  }

  const env = {
    NUCBENCH_BRIDGE: BRIDGE_FOLDER,
    NUCBENCH_PATH: folders.join(delimiter),
    NUCBENCH_FUNCTION: needed,
  };
  const { output, blas } = await askProgram(
    interpreter.path,
    argumentsFor(interpreter, 'nucbench_inspect'),
    env,
  );
  const [, version, compiled, library] =
    /^nucbench\|([^|\s]+)[^|]*\|(\d)\|(.*)$/m.exec(output) ?? [];
  if (!version) {
    return {
      installed: false,
      hint: `${interpreter.path} does not start: ${output.trim().slice(-200)}`,
    };
  }
  return {
    installed: true,
    version: `${interpreter.name} ${version}`,
    blas: blas.startsWith('OpenBLAS') ? blas : library,
    lacksNeeded: compiled === '0',
  };
}

export interface BridgeCall {
  /** The function in m/ to call. */
  readonly entry: string;
  readonly input: Float64Array;
  /** Folders to put on the interpreter's path. */
  readonly folders: readonly string[];
  readonly env?: Record<string, string>;
}

export async function callBridge(
  { entry, input, folders, env }: BridgeCall,
  options: SolverOptions,
  host: Host,
): Promise<BridgeAnswer> {
  const interpreter = findInterpreter(options);
  if (!interpreter) throw new Error('neither MATLAB nor Octave was found');
  const outputPath = join(host.folder, 'output.f64');
  rmSync(outputPath, { force: true });
  writeFileSync(join(host.folder, 'input.f64'), input);
  const run = await host.run(interpreter.path, argumentsFor(interpreter, entry, host.threads), {
    ...env,
    NUCBENCH_BRIDGE: BRIDGE_FOLDER,
    NUCBENCH_PATH: folders.join(delimiter),
    NUCBENCH_FOLDER: host.folder,
  });
  if (run.exitCode !== 0 || !existsSync(outputPath)) {
    const error = /^error: (?!called from)(.*)/m.exec(run.output)?.[1];
    if (/out of memory/i.test(run.output)) {
      throw new OutOfMemoryError(`${interpreter.name} ran out of memory`);
    }
    throw new Error(
      error
        ? `${interpreter.name}: ${error}`
        : `${interpreter.name} gave no answer; it ${describeEnd(run)}`,
    );
  }
  const output = new Float64Array(new Uint8Array(readFileSync(outputPath)).buffer);
  const known = (index: number): number | undefined =>
    Number.isFinite(output[index]) ? output[index] : undefined;
  return {
    ...timingOf(run, known(0)),
    iterations: known(1),
    idleBytes: known(2),
    values: output.subarray(3),
  };
}
