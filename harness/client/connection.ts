// One supervised worker. Every time limit is set here, and every way of ending is named here.
import { mkdirSync, rmSync, statfsSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram, STARTUP_SECONDS } from '../../solvers/external/inspect.js';
import { describeEnd } from '../../solvers/external/program-solver.js';
import { InputError } from '../../solvers/input-error.js';
import { flagsForAddressLimit } from '../../solvers/linalg/address-space.js';
import type { Limits } from '../process/limits.js';
import { type Running, supervise, type Supervised } from '../process/supervise.js';
import { scratchFolder } from '../process/watchdog.js';
import { writing } from '../support/files.js';
import { DIST } from '../support/installation.js';
import { formatBytes, formatDuration, MB } from '../support/units.js';
import {
  type Failure,
  type FinalPeaks,
  frameOf,
  type Message,
  type Request,
  type Snapshot,
  workFolder,
} from '../worker/protocol.js';
import { frameReader } from './frames.js';

const THREAD_VARIABLES = [
  'OPENBLAS_NUM_THREADS',
  'OMP_NUM_THREADS',
  'MKL_NUM_THREADS',
  'BLIS_NUM_THREADS',
  'VECLIB_MAXIMUM_THREADS',
  'JULIA_NUM_THREADS',
];
/**
 * V8 then has no threads in the background, and compiles the same code at the same call each time.
 * Its old space starts at 16 MB, since our own messages would fill a smaller one. A full collection
 * between two calls finds none of the solver's objects alive, and throws its compiled code away.
 */
const STEADY_FLAGS = ['--single-threaded', '--no-liftoff', '--initial-old-space-size=16'];
/** The idle threads of a BLAS would otherwise spin through the next solver's turn. */
const SLEEP_WHEN_IDLE = { OPENBLAS_THREAD_TIMEOUT: '19', OMP_WAIT_POLICY: 'passive' };
/** For an interpreter to exit. */
const CLOSING_SECONDS = 30;

export interface Conditions {
  readonly limits: Limits;
  readonly threads: number;
  /** Whether the memory limit leaves out the worker, which then only runs another program. */
  readonly childrenOnly?: boolean;
  /** A worker that takes turns with others must not compute while it waits. */
  readonly takesTurns?: boolean;
  /** Pins the worker, and all that it starts, to this core from the start. */
  readonly core?: number;
}

/** Why a worker gave no reply. It serves no further request. */
export interface Ended {
  readonly status: 'timeout' | 'out-of-memory' | 'failed' | 'unavailable';
  readonly message: string;
  /** Set if we ended it at a limit: the peak until then. */
  readonly peakBytes?: number;
}

export function isEnded(reply: object): reply is Ended {
  return 'status' in reply;
}

export function timeoutMessage({ seconds = Infinity }: Limits): string {
  return seconds < Infinity
    ? `stopped at the time limit of ${formatDuration(seconds)}`
    : 'stopped, since it was too long in starting';
}

function now(): number {
  return performance.now() / 1000;
}

function commandLine(folder: string, { takesTurns, core }: Conditions): [string, string[]] {
  const flags = takesTurns ? STEADY_FLAGS : [];
  const args = [...flags, ...flagsForAddressLimit(), join(DIST, 'harness/worker/main.js'), folder];
  return core === undefined
    ? [process.execPath, args]
    : [findProgram('taskset')!, ['-c', `${core}`, process.execPath, ...args]];
}

function isFull(folder: string): boolean {
  const { bavail, bsize } = statfsSync(folder);
  return bavail * bsize < MB;
}

export class Connection {
  readonly folder = scratchFolder();
  worker!: Running;
  onIterate?: (snapshot: Snapshot) => void;
  private readonly exit: Promise<Supervised>;
  /** Those that are owed a reply, oldest first. They get nothing if the worker ends. */
  private readonly waiting: ((reply?: unknown) => void)[] = [];
  private running = true;
  private failure?: Failure;
  private deadline = Infinity;
  /** What was left of the time limit when an interpreter began to start. */
  private secondsLeft = Infinity;

  constructor(private readonly conditions: Conditions) {
    const { limits, threads, childrenOnly } = conditions;
    const cwd = workFolder(this.folder);
    writing(cwd, () => mkdirSync(cwd));
    this.exit = supervise(...commandLine(this.folder, conditions), {
      cwd,
      bytes: limits.bytes,
      childrenOnly,
      env: {
        ...Object.fromEntries(THREAD_VARIABLES.map((name) => [name, `${threads}`])),
        ...(conditions.takesTurns && SLEEP_WHEN_IDLE),
        // Python would otherwise leave __pycache__ folders beside the user's solver.
        PYTHONDONTWRITEBYTECODE: '1',
      },
      overdue: () => now() > this.deadline,
      idle: () => this.waiting.length === 0,
      onStart: (worker) => {
        this.worker = worker;
        // A broken channel means that the worker has ended, which `supervise` reports.
        worker.channel.on('data', frameReader(this.receive.bind(this))).on('error', () => {});
      },
    }).finally(() => {
      this.running = false;
      for (const deliver of this.waiting.splice(0)) deliver();
    });
  }

  /** The request's time begins only with `within`, so the worker can load while we do other work. */
  send<Reply extends object>(request: Request): Promise<Reply | undefined> {
    if (!this.running) return Promise.resolve(undefined);
    const { channel } = this.worker;
    channel.cork();
    for (const bytes of frameOf(request)) channel.write(bytes);
    channel.uncork();
    return new Promise((resolve) => this.waiting.push((reply) => resolve(reply as Reply)));
  }

  /** Kills the worker if the reply takes longer than `seconds`. */
  async within<Reply extends object>(
    seconds: number,
    pending: Promise<Reply | undefined>,
  ): Promise<Reply | Ended> {
    this.deadline = now() + seconds;
    const reply = await pending;
    this.deadline = Infinity;
    return reply ?? this.reasonFor(await this.exit);
  }

  /** `read` sees the worker's folder once the worker has ended, and before the folder is removed. */
  async close<Result>(read: (run: Supervised & Partial<FinalPeaks>) => Result): Promise<Result> {
    this.deadline = now() + CLOSING_SECONDS;
    try {
      const peaks = await this.send<FinalPeaks>({ kind: 'close' });
      return read({ ...(await this.exit), ...peaks });
    } finally {
      rmSync(this.folder, { recursive: true, force: true });
    }
  }

  private receive(message: Message): void {
    if (message.kind === 'reply') this.waiting.shift()?.(message.reply);
    else if (message.kind === 'failure') this.failure = message.failure;
    else if (message.kind === 'iterate') this.onIterate?.(message.snapshot);
    else if (message.starting) {
      this.secondsLeft = this.deadline - now();
      this.deadline = now() + STARTUP_SECONDS;
    } else this.deadline = now() + this.secondsLeft;
  }

  private reasonFor(run: Supervised): Ended {
    const { limits, childrenOnly } = this.conditions;
    const peakBytes = (childrenOnly ? run.childrenPeakBytes : run.peakBytes) || undefined;
    if (run.exceeded === 'time') {
      return { status: 'timeout', message: timeoutMessage(limits), peakBytes };
    }
    if (run.exceeded === 'memory') {
      const message = `stopped at the memory limit of ${formatBytes(limits.bytes)}`;
      return { status: 'out-of-memory', message, peakBytes };
    }
    // A full disk is no result of the solver's, and must not be stored as one.
    if (isFull(this.folder)) {
      throw new InputError(`cannot write in ${this.folder}: the disk is full`);
    }
    const { message, outOfMemory, unavailable } = this.failure ?? {
      message: `the solver gave no answer; it ${describeEnd(run)}`,
      outOfMemory: /heap out of memory/.test(run.output),
      unavailable: false,
    };
    return {
      status: unavailable ? 'unavailable' : outOfMemory ? 'out-of-memory' : 'failed',
      message,
    };
  }
}
