// Any command line as a solver, through the file protocol of docs/plugins.md.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { column, type Matrix } from '../linalg/matrix.js';
import { optionsAsJson } from '../option-values.js';
import { isOriginal, type PosedProblem, weightsOf } from '../original-problem.js';
import { formOf } from '../problem/form.js';
import type { SolveContext } from '../solver.js';
import { findProgram } from './inspect.js';
import {
  describeEnd,
  type Host,
  OutOfMemoryError,
  type ProgramSolver,
  saysOutOfMemory,
  timingOf,
} from './program-solver.js';

/** These mean the run's own files, even if the user's folder has some of the same name. */
export const PROTOCOL_FILES = [
  'problem.txt',
  'options.json',
  'start.txt',
  'weights.txt',
  'solution.txt',
  'result.json',
  'iterates.txt',
];

function linesOf(matrix: Matrix): string[] {
  return Array.from({ length: matrix.columns }, (_, j) => column(matrix, j).join(' '));
}

function problemLines(problem: PosedProblem, tolerance: number): string[] {
  const { rows, columns } = problem;
  const { name, value } = formOf(problem);
  const data = isOriginal(problem)
    ? [`${problem.A.rows}`, ...linesOf(problem.A), ...linesOf(problem.B)]
    : [problem.diagonal.join(' '), ...linesOf({ rows, columns, data: problem.H })];
  return [`${rows} ${columns}`, `${name} ${value}`, `${tolerance}`, ...data];
}

function writeInputs(problem: PosedProblem, context: SolveContext, folder: string): void {
  const write = (name: string, lines: string[]): void =>
    writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
  for (const name of PROTOCOL_FILES) rmSync(join(folder, name), { force: true });
  write('problem.txt', problemLines(problem, context.tolerance));
  write('options.json', [optionsAsJson(context.options)]);
  if (context.start) write('start.txt', linesOf({ ...problem, data: context.start }));
  const weights = weightsOf(problem);
  if (weights) write('weights.txt', linesOf(weights));
}

function numbersIn(text: string): Float64Array {
  return Float64Array.from(text.match(/\S+/g) ?? [], Number);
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

function handOverIterates({ folder, onIterate }: Host): void {
  const path = join(folder, 'iterates.txt');
  if (!onIterate || !existsSync(path)) return;
  for (const line of readFileSync(path, 'latin1').split('\n')) {
    const numbers = numbersIn(line);
    onIterate({ iteration: numbers[0]!, seconds: numbers[1]!, X: numbers.slice(2) });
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
    async solve(problem, context, host) {
      writeInputs(problem, context, host.folder);
      const run = await host.run(program!, args, {
        // A number that every language parses, also where there is no limit.
        NUCBENCH_SECONDS_LEFT: `${Math.min(context.secondsLeft(), 1e9)}`,
        NUCBENCH_TRACE: host.onIterate ? '1' : '0',
      });
      if (run.exitCode !== 0) {
        throw saysOutOfMemory(run.output)
          ? new OutOfMemoryError('the command ran out of memory')
          : new Error(`the command ${describeEnd(run)}`);
      }
      const solutionPath = join(host.folder, 'solution.txt');
      if (!existsSync(solutionPath)) throw new Error('the command wrote no solution.txt');
      const X = numbersIn(readFileSync(solutionPath, 'latin1'));
      const { seconds, ...result } = readResult(join(host.folder, 'result.json'));
      handOverIterates(host);
      return { X, ...result, ...timingOf(run, seconds) };
    },
  };
}
