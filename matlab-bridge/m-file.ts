// A user's .m file as a solver. docs/plugins.md gives its signature.
import { copyFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { ProgramSolver } from '../solvers/external/program-solver.js';
import { callBridge, inspectInterpreter } from './interpreter.js';

const STAND_IN_NAME = 'nucbench_renamed_solver';

export default function mFileSolver([path]: readonly string[]): ProgramSolver {
  const folders = [dirname(path!)];
  return {
    inspect: (options) => inspectInterpreter(options, folders),
    async solve(
      { rows, columns, diagonal, H, lambda, radius, residual },
      { tolerance, secondsLeft, options },
      host,
    ) {
      let name = basename(path!, '.m');
      // A function is called by its file's name, which then has to be an identifier.
      if (!/^[A-Za-z]\w*$/.test(name)) {
        name = STAND_IN_NAME;
        copyFileSync(path!, join(host.folder, `${name}.m`));
      }
      const header = [
        rows,
        columns,
        lambda ?? NaN,
        radius ?? NaN,
        residual ?? NaN,
        tolerance,
        secondsLeft(),
      ];
      const input = Float64Array.from([...header, ...diagonal, ...H]);
      const env = { NUCBENCH_FUNCTION: name, NUCBENCH_OPTIONS: JSON.stringify(options) };
      const { values, ...answer } = await callBridge(
        { entry: 'nucbench_plugin', input, folders, env },
        options,
        host,
      );
      return { ...answer, X: values };
    },
  };
}
