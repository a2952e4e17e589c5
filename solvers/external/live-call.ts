// One call of a solver in an interpreter that stays alive. The other side is nucbench_serve.m or
// nucbench.py. Numbers cross as raw doubles, so nothing is rounded.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isOriginal, type PosedProblem, weightsOf } from '../original-problem.js';
import type { SolveContext } from '../solver.js';
import {
  describeEnd,
  type Host,
  OutOfMemoryError,
  type ProgramRun,
  type ProgramSolution,
  saysOutOfMemory,
  timingOf,
  UnavailableError,
} from './program-solver.js';

const REFUSED_LICENCE =
  /licen[cs]e (checkout failed|manager error)|licensing error|MATLAB:license|err_(missing_)?license/i;

export interface LiveProgram {
  /** For messages. */
  readonly name: string;
  readonly command: string;
  readonly args: readonly string[];
  readonly env: Record<string, string>;
}

export interface LiveAnswer extends Omit<ProgramSolution, 'X'> {
  readonly values: Float64Array;
}

/** The layout that nucbench_problem.m and nucbench.py read. */
export function packProblem(
  problem: PosedProblem,
  { tolerance, secondsLeft, start }: SolveContext,
  host: Host,
): Float64Array {
  const { rows, columns, lambda = NaN, radius = NaN, residual = NaN } = problem;
  const observations = isOriginal(problem) ? problem.A.rows : 0;
  const data = isOriginal(problem)
    ? [problem.A.data, problem.B.data]
    : [problem.diagonal, problem.H];
  const weights = weightsOf(problem)?.data;
  const flags = [host.onIterate, start, weights].map((given) => Number(given !== undefined));
  const sizes = [rows, columns, observations];
  const parts = [
    [...sizes, lambda, radius, residual, tolerance, secondsLeft(), ...flags],
    ...data,
    weights ?? [],
    start ?? [],
  ];
  const packed = new Float64Array(parts.reduce((total, { length }) => total + length, 0));
  let offset = 0;
  for (const part of parts) {
    packed.set(part, offset);
    offset += part.length;
  }
  return packed;
}

function take(host: Host, name: string): Buffer | undefined {
  const path = join(host.folder, name);
  if (!existsSync(path)) return undefined;
  const content = readFileSync(path);
  rmSync(path);
  return content;
}

function doubles(content: Buffer | undefined): Float64Array {
  return new Float64Array(new Uint8Array(content ?? []).buffer);
}

/** The last lines, for messages that run over several. */
export function lastWords(output: string): string {
  return output
    .trim()
    .split(/\s*\n\s*/)
    .slice(-8)
    .join(' ')
    .slice(-400);
}

/** `caught` is an error's identifier and, from the second line on, its message. */
function failureOf(name: string, run: ProgramRun, caught: string | undefined): Error {
  const evidence = caught ?? run.output;
  const words = caught
    ?.replace(/^.*\n/, '')
    .trim()
    .replace(/\s*\n\s*/g, ' ');
  if (saysOutOfMemory(evidence)) return new OutOfMemoryError(`${name} ran out of memory`);
  if (REFUSED_LICENCE.test(evidence)) {
    return new UnavailableError(`${name}: ${words ?? lastWords(run.output)}`);
  }
  return new Error(words ? `${name}: ${words}` : `${name} gave no answer; it ${describeEnd(run)}`);
}

/** Each iterate is its number, its time, its length and its entries. */
function handOverIterates(trace: Float64Array, { onIterate }: Host): void {
  for (let at = 0; at < trace.length; at += 3 + trace[at + 2]!) {
    const X = trace.slice(at + 3, at + 3 + trace[at + 2]!);
    onIterate?.({ iteration: trace[at]!, seconds: trace[at + 1]!, X });
  }
}

export async function callLive(
  { name, command, args, env }: LiveProgram,
  input: Float64Array,
  host: Host,
): Promise<LiveAnswer> {
  writeFileSync(join(host.folder, 'input.f64'), input);
  const run = await host.call(command, args, { ...env, NUCBENCH_FOLDER: host.folder });
  const output = doubles(take(host, 'output.f64'));
  if (output.length === 0) throw failureOf(name, run, take(host, 'error.txt')?.toString());

  handOverIterates(doubles(take(host, 'trace.f64')), host);
  const known = (index: number): number | undefined =>
    Number.isFinite(output[index]) ? output[index] : undefined;
  return {
    ...timingOf(run, known(0)),
    cpuSeconds: known(1),
    waitedSeconds: known(2),
    modellingSeconds: known(3),
    idleBytes: known(4),
    peakBytes: known(5),
    iterations: known(6),
    verdict: take(host, 'verdict.txt')?.toString() || undefined,
    values: output.subarray(7),
  };
}
