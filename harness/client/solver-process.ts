// The one way to call a solver. A run, a ranking, a pair of the gate and a fit all go through it.
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { findGnuTime } from '../process/gnu-time.js';
import type { Limits } from '../process/limits.js';
import { writing } from '../support/files.js';
import {
  type Answer,
  type Description,
  type FinalPeaks,
  loadedList,
  type Setup,
  type Snapshot,
  type SolveOptions,
  type SolverSource,
  type Task,
  workFolder,
} from '../worker/protocol.js';
import { type Conditions, Connection, type Ended, isEnded } from './connection.js';

export { type Ended, isEnded, timeoutMessage } from './connection.js';

/** Loading may take this much longer than a solve is allowed, since it includes compiling. */
const LOADING_SECONDS = 10;
/** The time limit is for the solve. A worker also has to hand back its best point. */
const GRACE_SECONDS = 2;
/** A built-in solver looks at the clock once an iteration, which may take a second per this many entries. */
const ENTRIES_PER_SECOND = 1e5;
/** Julia, say, may take long to start, so a program gets a quarter of the limit more, up to this. */
const MAX_STARTUP_SECONDS = 30;

export interface Solved extends Answer {
  /** Empty unless a trace was asked for. */
  readonly iterates: readonly Snapshot[];
}

/** What a process used. While it lives, only the sampled peak is known. */
export interface Usage extends Partial<FinalPeaks> {
  /** The sampled peak of the processes that the worker started. */
  readonly childrenPeakBytes: number;
  /** The largest high-water mark of the worker and the children that it waited for, from GNU time. */
  readonly largestPeakBytes?: number;
  readonly passedMemoryLimit?: boolean;
  /** Whether it was killed, and so could not list all that it had loaded. */
  readonly killed?: boolean;
  /** The lines of its list of loaded files, if it wrote one. */
  readonly loaded?: readonly string[];
  readonly output?: string;
}

export interface SolverProcess {
  /** Waits until the solver has loaded. */
  ready(): Promise<Ended | undefined>;
  /** One call for each task. Several tasks must be short, since together they get one time limit. */
  solve(tasks: readonly Task[], options: SolveOptions): Promise<Solved | Ended>;
  usage(): Usage;
  /** Keeps it to one core from now on, with all that it has started. */
  pin(core: number): Promise<void>;
  /** Copies what the last call left in the solver's working folder. */
  copyFiles(destination: string): void;
  /** While it is set aside, it does not keep this process from ending. */
  setAside(isAside: boolean): void;
  close(): Promise<Usage>;
}

export type ProcessConditions = Omit<Conditions, 'childrenOnly' | 'threads'>;

export function startSolverProcess(setup: Setup, conditions: ProcessConditions): SolverProcess {
  const isProgram = setup.source.kind === 'program';
  const { threads } = setup;
  const connection = new Connection({ ...conditions, threads, childrenOnly: isProgram });
  const loading = connection.send({ kind: 'load', setup: { ...setup, gnuTime: findGnuTime() } });

  let closing: Promise<Usage> | undefined;

  async function ready(): Promise<Ended | undefined> {
    const seconds = (conditions.limits.seconds ?? Infinity) + LOADING_SECONDS;
    const reply = await connection.within(seconds, loading);
    return isEnded(reply) ? reply : undefined;
  }

  async function solve(tasks: readonly Task[], options: SolveOptions): Promise<Solved | Ended> {
    const ended = await ready();
    if (ended) return ended;
    const { rows, columns } = tasks[0]!.problem;
    const allowance = isProgram
      ? Math.min(MAX_STARTUP_SECONDS, options.timeLimit / 4)
      : (rows * columns) / ENTRIES_PER_SECOND;
    // On a path, a program may start afresh for each point.
    const points = 1 + (tasks[0]!.onward?.length ?? 0);
    const iterates: Snapshot[] = [];
    connection.onIterate = (snapshot) => iterates.push(snapshot);
    const reply = await connection.within(
      options.timeLimit + GRACE_SECONDS + (isProgram ? points : 1) * allowance,
      connection.send<Answer>({ kind: 'solve', tasks, options }),
    );
    return isEnded(reply) ? reply : { ...reply, iterates };
  }

  return {
    ready,
    solve,
    usage: () => ({ childrenPeakBytes: connection.worker.sampled.childrenPeakBytes }),
    pin: connection.worker.pin,
    setAside: connection.worker.setAside,
    copyFiles: (destination) =>
      writing(destination, () =>
        cpSync(workFolder(connection.folder), destination, { recursive: true }),
      ),
    close: () =>
      (closing ??= connection.close((run) => {
        const list = loadedList(connection.folder);
        return {
          workerPeakBytes: run.workerPeakBytes,
          programPeakBytes: run.programPeakBytes,
          childrenPeakBytes: run.childrenPeakBytes,
          largestPeakBytes: run.usage?.peakBytes,
          passedMemoryLimit: run.exceeded === 'memory',
          killed: Boolean(run.exceeded ?? run.signal),
          loaded: existsSync(list) ? readFileSync(list, 'utf8').split('\n') : undefined,
          output: run.output,
        };
      })),
  };
}

/** A plug-in may hang or exit as it loads, so even asking for its name takes a process. */
export async function describeModule(
  source: SolverSource,
  limits: Required<Limits>,
): Promise<Description | Ended> {
  const connection = new Connection({ limits, threads: 1 });
  try {
    const pending = connection.send<Description>({ kind: 'describe', source });
    return await connection.within(limits.seconds + LOADING_SECONDS, pending);
  } finally {
    await connection.close(() => {});
  }
}
