// Any command line as a solver, through the file protocol of docs/plugins.md.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formOf } from '../problem/form.js';
import type { Problem } from '../solver.js';
import { findProgram } from './inspect.js';
import { describeEnd, type ProgramSolver, timingOf } from './program-solver.js';

function problemText(problem: Problem, tolerance: number): string {
  const { rows, columns, diagonal, H } = problem;
  const { name, value } = formOf(problem);
  const columnsOfH = Array.from({ length: columns }, (_, j) =>
    H.subarray(j * rows, (j + 1) * rows).join(' '),
  );
  return [
    `${rows} ${columns}`,
    `${name} ${value}`,
    tolerance,
    diagonal.join(' '),
    ...columnsOfH,
    '',
  ].join('\n');
}

function readResult(path: string): { iterations?: number; seconds?: number; verdict?: string } {
  if (!existsSync(path)) return {};
  try {
    const { iterations, seconds, verdict } = JSON.parse(readFileSync(path, 'utf8')) as ReturnType<
      typeof readResult
    >;
    return { iterations, seconds: typeof seconds === 'number' ? seconds : undefined, verdict };
  } catch {
    throw new Error('result.json is not a JSON object');
  }
}

export default function commandSolver([program, ...args]: readonly string[]): ProgramSolver {
  return {
    inspect: () =>
      Promise.resolve(
        findProgram(program!)
          ? { installed: true }
          : { installed: false, hint: `put ${program} on the PATH, or make it executable` },
      ),
    async solve(problem, { tolerance, options }, host) {
      const [solutionPath, resultPath] = [
        join(host.folder, 'solution.txt'),
        join(host.folder, 'result.json'),
      ];
      for (const path of [solutionPath, resultPath]) rmSync(path, { force: true });
      writeFileSync(join(host.folder, 'problem.txt'), problemText(problem, tolerance));
      writeFileSync(join(host.folder, 'options.json'), JSON.stringify(options));

      const run = await host.run(program!, args);
      if (run.exitCode !== 0) throw new Error(`the command ${describeEnd(run)}`);
      if (!existsSync(solutionPath)) throw new Error('the command wrote no solution.txt');
      const X = Float64Array.from(readFileSync(solutionPath, 'latin1').match(/\S+/g) ?? [], Number);
      const { seconds, ...result } = readResult(resultPath);
      return { X, ...result, ...timingOf(run, seconds) };
    },
  };
}
