// A MATLAB toolbox that solves the cone programs (29) and (31) with their second-order cone as it
// is. The user installs it, and an environment variable names its folder.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { programSize } from '../solvers/cone/encodings.js';
import type { ConeProgram } from '../solvers/cone/program.js';
import type { Installation, ProgramSolver } from '../solvers/external/program-solver.js';
import { scaledProgram } from '../solvers/external/scaled-program.js';
import { callBridge, inspectInterpreter } from './interpreter.js';

const CONE_CODES = { semidefinite: 1, 'second-order': 2, linear: 3 };
/** Both SDPT3 and SeDuMi hold at least this many dense copies' worth of the Schur complement. */
const SCHUR_COPIES = 4;

export interface ConeToolbox {
  readonly name: string;
  /** The address of its installation instructions. */
  readonly home: string;
  /** The environment variable that names its folder. */
  readonly variable: string;
  /** The file by which that folder is recognised. */
  readonly mainFile: string;
  /** Those of its subfolders that must be on the path too. */
  readonly subfolders: readonly string[];
  /** A quick statement that fails unless its MEX files load. */
  readonly mexTrial: string;
  /** The function in m/ that calls it. */
  readonly entry: string;
  version(folder: string): string;
}

/** The layout that m/nucbench_cone_data.m reads. */
export function packProgram(
  { cost, cones, entries }: ConeProgram,
  relativeGap: number,
): Float64Array {
  return Float64Array.from([
    relativeGap,
    cost.length,
    cones.length,
    ...cost,
    ...cones.flatMap(({ kind, size }) => [CONE_CODES[kind], size]),
    ...entries.flatMap(({ variable, cone, row, column, value }) => [
      variable + 1,
      cone + 1,
      row + 1,
      column + 1,
      value,
    ]),
  ]);
}

export function toolboxSolver(toolbox: ConeToolbox): ProgramSolver {
  const { name, home, variable, mainFile, subfolders, mexTrial, entry } = toolbox;
  const root = (): string => resolve(process.env[variable] ?? '');
  const folders = (): string[] => ['', ...subfolders].map((folder) => join(root(), folder));
  const missing = (hint: string): Installation => ({ installed: false, hint });
  const install = `install it by the instructions at ${home}`;
  return {
    live: true,
    async inspect(options) {
      if (!process.env[variable]) return missing(`${install}, and set ${variable} to its folder`);
      if (!existsSync(join(root(), mainFile))) {
        return missing(`${variable} (${root()}) holds no ${mainFile}; ${install}`);
      }
      const interpreter = await inspectInterpreter(options, folders(), mexTrial);
      if (!interpreter.installed) return interpreter;
      const { version, blas, trouble } = interpreter;
      if (trouble) {
        return missing(
          `${name}'s MEX files are missing or stale for ${version} (${trouble}); ${install}`,
        );
      }
      return { installed: true, blas, version: `${toolbox.version(root())}, ${version}` };
    },
    estimate: (problem) => ({
      bytes: 8 * SCHUR_COPIES * programSize(problem, 'native').variables ** 2,
    }),
    async solve(problem, { tolerance, options }, host) {
      const { program, relativeGap, extract } = scaledProgram(problem, 'native', tolerance);
      const call = { entry, input: packProgram(program, relativeGap), folders: folders() };
      // X can be right to ten digits after a verdict of numerical trouble, so the referee decides.
      const { values, ...answer } = await callBridge(call, options, host);
      return { ...answer, X: extract(values) };
    },
  };
}
