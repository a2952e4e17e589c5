// What the harness asks of a worker process, and what the worker answers. The messages cross on file
// descriptor 3, so standard output is left to the solver and no noise can corrupt an answer.
import { join } from 'node:path';
import { serialize } from 'node:v8';
import type { Snapshot } from '../../solvers/external/program-solver.js';
import type { Kernels } from '../../solvers/native/active.js';
import type { PosedProblem } from '../../solvers/original-problem.js';
import type { FormName, Solution, SolverOptions } from '../../solvers/solver.js';

export type { Snapshot };

export interface SolverSource {
  /** A `module` exports a Solver; a `program` exports a ProgramSolver, or a function from `args` to one. */
  readonly kind: 'module' | 'program';
  readonly path: string;
  readonly args?: readonly string[];
  /** Where compiled sources are kept, if the module needs link-plugin.ts. */
  readonly compileCache?: string;
  /** A user's solver, which is probed for a memory and watched for the files that it loads. */
  readonly plugIn?: boolean;
  /** For a built-in solver: solvers/native/active.js of its own release, which takes a task's kernels. */
  readonly kernels?: string;
}

/** What stays the same for all the calls of one worker. */
export interface Setup {
  readonly source: SolverSource;
  readonly forms: readonly FormName[];
  readonly options: SolverOptions;
  readonly threads: number;
  readonly gnuTime?: string;
}

export interface Task {
  readonly problem: PosedProblem;
  readonly tolerance: number;
  readonly start?: Float64Array;
  /** The later points of a path. Each is the same problem at another λ, and starts from the last answer. */
  readonly onward?: readonly { readonly lambda: number; readonly tolerance: number }[];
  /** For a built-in solver. They stay in use until a task names others. */
  readonly kernels?: Kernels;
}

export interface SolveOptions {
  /** In seconds, for each task. */
  readonly timeLimit: number;
  /** Whether to send a sample of the iterates. */
  readonly trace?: boolean;
  /** Whether a built-in solver should return its dual point too. */
  readonly wantsDual?: boolean;
  /** Whether V8 should optimise sooner than it would by itself. */
  readonly warmingUp?: boolean;
  /** Asks for `compiledBytes`, which takes a millisecond or so. */
  readonly watchesCompiler?: boolean;
}

export type Request =
  | { readonly kind: 'describe'; readonly source: SolverSource }
  | { readonly kind: 'load'; readonly setup: Setup }
  | { readonly kind: 'solve'; readonly tasks: readonly Task[]; readonly options: SolveOptions }
  | { readonly kind: 'close' };

export interface Description {
  readonly name?: string;
  readonly version?: string;
  readonly forms?: readonly FormName[];
  readonly weights?: boolean;
  /** Set if the solver says that it is not installed. */
  readonly hint?: string;
}

export interface Cost {
  readonly seconds: number;
  readonly cpuSeconds?: number;
  /**
   * The part of `seconds` for which other work kept the solver off the CPU. Where it is estimated
   * from the kernel's ticks it can be slightly negative, so that its errors cancel in a sum.
   */
  readonly waitedSeconds: number;
  /** The worker's own CPU time meanwhile, in which it passes on what an interpreter prints. */
  readonly relaySeconds?: number;
  readonly modellingSeconds?: number;
}

/** For a path, the costs and the counts are sums over its points, and X is that of the last. */
export interface Call extends Cost {
  readonly solution: Solution;
  /** The answers at a path's other points. */
  readonly earlier?: readonly Float64Array[];
  /** Verifying it spares the referee a solve of its own. */
  readonly dual?: Float64Array;
  readonly clock: 'harness' | 'solver' | 'process';
  /** Set only for a program that starts afresh for each call: the whole call with its start-up. */
  readonly processSeconds?: number;
}

/** The answer to `solve`. */
export interface Answer {
  readonly calls: readonly Call[];
  /** Loading the solver, and starting its interpreter. */
  readonly setupSeconds: number;
  readonly idleBytes?: number;
  /** So far: the worker's peak for a module; the program's for a program, if it could be read. */
  readonly peakBytes?: number;
  /** The machine code that V8 made in the worker during the calls. */
  readonly compiledBytes?: number;
}

/** The answer to `close`. */
export interface FinalPeaks {
  readonly workerPeakBytes: number;
  /** The largest among the programs that it ran, if GNU time could read it. */
  readonly programPeakBytes?: number;
}

/** A worker that fails says so and exits. */
export interface Failure {
  readonly message: string;
  readonly outOfMemory: boolean;
  /** The trouble may pass. */
  readonly unavailable: boolean;
}

/** Each request gets one `reply` or one `failure`. The others may come before it. */
export type Message =
  | { readonly kind: 'reply'; readonly reply: unknown }
  | { readonly kind: 'failure'; readonly failure: Failure }
  | { readonly kind: 'iterate'; readonly snapshot: Snapshot }
  | { readonly kind: 'interpreter'; readonly starting: boolean };

/** A frame is this marker, the length of its body as a double, and the body. */
export const FRAME_MARKER = Buffer.from('\0nucbench\0frame\0');
export const HEADER_BYTES = FRAME_MARKER.length + 8;

export function frameOf(message: Request | Message): [header: Buffer, body: Buffer] {
  const body = serialize(message);
  const header = Buffer.concat([FRAME_MARKER], HEADER_BYTES);
  header.writeDoubleLE(body.length, FRAME_MARKER.length);
  return [header, body];
}

/** In the list, a line that says that the solver started a program, which we cannot look into. */
export const STARTED_A_PROGRAM = '?';

/** Where a run's processes list the files that they load, a path a line. */
export function loadedList(folder: string): string {
  return join(folder, 'loaded');
}

/** The solver's working folder. */
export function workFolder(folder: string): string {
  return join(folder, 'work');
}
