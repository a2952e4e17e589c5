// What the harness and a worker process say to each other, through files in a private folder.
// Standard output is left to the solver, so no noise can corrupt an answer.
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { FormName, Problem, Solution, SolverOptions } from '../../solvers/solver.js';

export interface SolverSource {
  /** A `module` exports a Solver; a `program` exports a ProgramSolver, or a function from `args` to one. */
  readonly kind: 'module' | 'program';
  readonly path: string;
  readonly args?: readonly string[];
  /** Where compiled sources are kept, if the module needs the hooks of typescript-hooks.ts. */
  readonly compileCache?: string;
}

export interface SolveJob {
  readonly source: SolverSource;
  readonly forms: readonly FormName[];
  readonly problem: Problem;
  readonly tolerance: number;
  readonly options: SolverOptions;
  readonly start?: Float64Array;
  readonly timeLimit: number;
  readonly threads: number;
  readonly gnuTime?: string;
  /** `repeated` steadies the time of a short solve; `turns` does so in step with another worker. */
  readonly timing: 'once' | 'repeated' | 'turns';
  readonly trace: boolean;
}

export type Job = SolveJob | { readonly describe: SolverSource };

export interface Description {
  readonly name?: string;
  readonly version?: string;
  readonly forms?: readonly FormName[];
  /** Set if the solver says that it is not installed. */
  readonly hint?: string;
}

export interface Measurement {
  readonly seconds: number;
  readonly clock: 'harness' | 'solver' | 'process';
  readonly samples: number;
  readonly firstSeconds: number;
  readonly fastestSeconds: number;
  readonly cpuSeconds?: number;
  readonly setupSeconds: number;
  readonly idleBytes?: number;
  /** The worker's peak for a module; the program's for a program, if GNU time could read it. */
  readonly peakBytes?: number;
}

export interface Answer {
  readonly solution: Solution;
  readonly measurement: Measurement;
  /** A repeated solve's X that was not the same as the first. It is graded too. */
  readonly otherX?: Float64Array;
  /** The time of the solve that was traced, which places its answer on the trace. */
  readonly tracedSeconds?: number;
  /** The worker's peak as it ended, repeats included. */
  readonly finalPeakBytes: number;
}

export interface Failure {
  readonly failure: string;
  readonly outOfMemory: boolean;
}

export interface Snapshot {
  readonly iteration: number;
  readonly seconds: number;
  readonly X: Float64Array;
}

/** The solver's working folder, apart from the messages. */
export function workFolder(folder: string): string {
  return join(folder, 'work');
}

export function send(folder: string, name: string, message: unknown): void {
  writeFileSync(join(folder, `${name}.part`), serialize(message));
  renameSync(join(folder, `${name}.part`), join(folder, name));
}

export function receive<Message>(folder: string, name: string): Message | undefined {
  const path = join(folder, name);
  return existsSync(path) ? (deserialize(readFileSync(path)) as Message) : undefined;
}
