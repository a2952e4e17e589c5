// A solver that is another program. Its adapter starts that program through a Host, which the
// harness provides so that it can measure and limit the program.
import type { Problem, Shape, Solution, SolveContext, SolverOptions } from '../solver.js';

export interface ProgramRun {
  readonly exitCode?: number;
  readonly signal?: string;
  /** The end of standard output and standard error, interleaved. */
  readonly output: string;
  readonly seconds: number;
}

export interface Snapshot {
  readonly iteration: number;
  readonly seconds: number;
  readonly X: Float64Array;
}

export interface Host {
  /** A private folder. Programs run in it. */
  readonly folder: string;
  readonly threads: number;
  /** Set if iterates are wanted. It takes them after the solve, with the program's own times. */
  readonly onIterate?: (snapshot: Snapshot) => void;
  /** Runs a program to its end. */
  run(command: string, args: readonly string[], env?: Record<string, string>): Promise<ProgramRun>;
  /** Asks an interpreter for one solve. The first call starts it, which is not charged. */
  call(command: string, args: readonly string[], env: Record<string, string>): Promise<ProgramRun>;
}

export interface Timing {
  readonly seconds: number;
  /** `solver`: the program timed its solve. `process`: the time includes its start-up and files. */
  readonly clock: 'solver' | 'process';
}

export interface ProgramSolution extends Solution, Timing {
  /** The interpreter's resident memory before the solve. */
  readonly idleBytes?: number;
  /** Its high-water mark after the solve. */
  readonly peakBytes?: number;
  readonly cpuSeconds?: number;
  /** How long other work kept the solve off the CPU. */
  readonly waitedSeconds?: number;
  /** Spent on building a model, and not part of `seconds`. */
  readonly modellingSeconds?: number;
}

export type Installation =
  | {
      readonly installed: true;
      readonly version?: string;
      readonly blas?: string;
      /** As the solver declared them. */
      readonly forms?: readonly string[];
      readonly weights?: boolean;
    }
  | {
      readonly installed: false;
      readonly hint: string;
      /** It is there, but does not load. */
      readonly broken?: boolean;
    };

export interface Estimate {
  /** On the low side, so that no run that would fit is refused. */
  readonly bytes: number;
  /** Set if the problem is past the program's own size limit. */
  readonly refusal?: string;
}

export type Estimator = (
  problem: Shape & Pick<Problem, 'lambda'>,
  options: SolverOptions,
) => Estimate;

export interface ProgramSolver {
  /** Whether it uses `host.call`, and so can be warmed up. */
  readonly live?: boolean;
  inspect(options: SolverOptions): Promise<Installation>;
  readonly estimate?: Estimator;
  solve(problem: Problem, context: SolveContext, host: Host): Promise<ProgramSolution>;
}

/** The program said that it ran out of memory. */
export class OutOfMemoryError extends Error {
  readonly outOfMemory = true;
}

const OUT_OF_MEMORY_MESSAGES = [
  /out of memory|OutOfMemoryError/i, // Octave, MATLAB, Node and Julia
  /exceeds maximum array size/, // MATLAB
  /^(\S+\._Array)?MemoryError/m, // Python and numpy
  /^memory allocation of \d+ bytes failed/m, // Rust, and so Clarabel
  /std::bad_alloc/, // C++
  /cannot allocate (vector|memory)/i, // R, and the C library
  /OpenBLAS error: Memory allocation/,
];

/** Whether the words of a program that failed put it down to a lack of memory. */
export function saysOutOfMemory(output: string): boolean {
  return OUT_OF_MEMORY_MESSAGES.some((message) => message.test(output));
}

/** Trouble that may pass, such as a refused licence. */
export class UnavailableError extends Error {
  readonly unavailable = true;
}

export function timingOf(run: ProgramRun, reported: number | undefined): Timing {
  const plausible = reported !== undefined && reported > 0 && reported <= run.seconds;
  return plausible
    ? { seconds: reported, clock: 'solver' }
    : { seconds: run.seconds, clock: 'process' };
}

/** How a program ended, with its last words. */
export function describeEnd({ exitCode, signal, output }: Omit<ProgramRun, 'seconds'>): string {
  const lastLine = output.trim().split('\n').at(-1)!.trim().slice(0, 300);
  const exited = exitCode === undefined ? 'stopped' : `exited with code ${exitCode}`;
  return `${signal ? `was ended by ${signal}` : exited}${lastLine && `: ${lastLine}`}`;
}

export function numberAfter(label: RegExp, text: string): number | undefined {
  const matches = [
    ...text.matchAll(new RegExp(`${label.source}\\s*([-+]?[\\d.]+(?:e[-+]?\\d+)?)`, 'gim')),
  ];
  return matches.length > 0 ? Number(matches.at(-1)![1]) : undefined;
}
