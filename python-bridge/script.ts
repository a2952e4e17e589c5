// A Python script that calls nucbench.serve, as a solver.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { askProgram, findProgram } from '../solvers/external/inspect.js';
import { callLive, packProblem } from '../solvers/external/live-call.js';
import type { Installation, ProgramSolver } from '../solvers/external/program-solver.js';
import { optionsAsJson } from '../solvers/option-values.js';
import { pythonEnvironment } from './python.js';

const WHICH_PYTHON = 'NUCBENCH_PYTHON names the Python to use';
const OTHER_BLAS: Record<string, string> = { mkl: 'MKL', blis: 'BLIS', blas: 'not OpenBLAS' };

interface Description {
  readonly forms: string[] | null;
  readonly weights: boolean;
  readonly version: string;
  readonly blas: string | null;
}

async function inspect(command: string, args: readonly string[]): Promise<Installation> {
  if (!findProgram(command)) {
    return { installed: false, hint: `${command} was not found; ${WHICH_PYTHON}` };
  }
  const env = { ...pythonEnvironment(), NUCBENCH_DESCRIBE: '1' };
  const { output, blas } = await askProgram(command, args, env);
  const line = /^nucbench\|(.*)$/m.exec(output)?.[1];
  if (line) {
    const found = JSON.parse(line) as Description;
    return {
      installed: true,
      version: found.version,
      forms: found.forms ?? undefined,
      weights: found.weights,
      blas: blas.startsWith('OpenBLAS') ? blas : OTHER_BLAS[found.blas ?? ''],
    };
  }
  const last = output
    .replace(/^Core: .*/gm, '')
    .trim()
    .split('\n')
    .at(-1)!
    .slice(0, 300);
  if (/No module named 'numpy'/.test(last)) {
    return { installed: false, hint: `${command} has no numpy; ${WHICH_PYTHON}` };
  }
  return { installed: false, broken: true, hint: last || 'it never calls nucbench.serve' };
}

export default function pythonSolver([command, ...args]: readonly string[]): ProgramSolver {
  return {
    live: true,
    inspect: () => inspect(command!, args),
    async solve(problem, context, host) {
      writeFileSync(join(host.folder, 'options.json'), optionsAsJson(context.options));
      const { values, ...answer } = await callLive(
        { name: 'Python', command: command!, args, env: pythonEnvironment() },
        packProblem(problem, context, host),
        host,
      );
      return { ...answer, X: values };
    },
  };
}
