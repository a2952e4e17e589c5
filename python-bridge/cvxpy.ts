// Any solver of the user's CVXPY, on CVXPY's own encoding. py/nucbench_cvxpy.py is the other side.
import { fileURLToPath } from 'node:url';
import type { ProgramSolver } from '../solvers/external/program-solver.js';
import type { SolverOptions } from '../solvers/solver.js';
import { pythonCommand } from './python.js';
import pythonSolver from './script.js';

const SCRIPT = fileURLToPath(new URL('./py/nucbench_cvxpy.py', import.meta.url));

function scriptFor({ solver = 'SCS' }: SolverOptions): ProgramSolver {
  return pythonSolver([pythonCommand(), SCRIPT, String(solver).toUpperCase()]);
}

export default {
  live: true,
  async inspect(options) {
    const found = await scriptFor(options).inspect(options);
    // The script is ours, so what keeps it from loading is something that the user has yet to install.
    return found.installed ? found : { installed: false, hint: found.hint };
  },
  solve: (problem, context, host) => scriptFor(context.options).solve(problem, context, host),
} satisfies ProgramSolver;
