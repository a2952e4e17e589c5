// Runs fit after fit in one process, which saves starting the solver for each.
import { setImmediate } from 'node:timers/promises';
import {
  type Ended,
  isEnded,
  type Solved,
  type SolverProcess,
  type Usage,
} from '../client/solver-process.js';
import type { PreparedInstance } from '../instance/prepare.js';
import type { Limits } from '../process/limits.js';
import type { ResolvedSolver } from '../registry/resolve.js';
import { copyOfFiles, firstCall, keepFiles, outcomeOf, startProcess } from '../run/attempt.js';
import { refused, type RunOutcome } from '../run/run-once.js';
import type { Run, RunSettings } from '../run/settings.js';
import { ProcessLog } from './process-log.js';

/** Whether it is a solver of ours that runs inside the worker. These keep nothing from call to call. */
export function isBuiltIn({ source }: ResolvedSolver): boolean {
  return source.kind === 'module' && !source.plugIn;
}

interface Worker {
  readonly process: SolverProcess;
  readonly log: ProcessLog;
  /** Whether it was started for the next fit, so that nothing earlier can be to blame for a failure. */
  isFresh: boolean;
  /** How far its memory has risen since it loaded the solver. */
  grownBytes: number;
}

interface Called {
  readonly worker: Worker;
  readonly wasFresh: boolean;
  readonly reply: Solved | Ended;
  readonly usage: Usage;
  readonly files?: string;
}

/**
 * A limit or a crash costs the one fit that met it, and a new process carries on. Fits that are asked
 * for together take turns in the process.
 */
export class SharedRunner {
  private worker?: Worker;
  private lastTurn: Promise<unknown> = Promise.resolve();

  /** A solver of ours starts at once, and loads while the data is being read and reduced. */
  constructor(
    readonly solver: ResolvedSolver,
    private readonly limits: Limits,
  ) {
    if (isBuiltIn(solver)) this.worker = this.start();
  }

  /** Undefined if it has no process. */
  get grownBytes(): number | undefined {
    return this.worker?.grownBytes;
  }

  async run(instance: PreparedInstance, settings: RunSettings): Promise<RunOutcome> {
    const run = { instance, solver: this.solver, settings };
    return (await refused(run)) ?? this.attempt(run);
  }

  /** While it is set aside, its process does not keep this one from ending. */
  setAside(isAside: boolean): void {
    if (!this.worker) return;
    this.worker.isFresh = false;
    this.worker.process.setAside(isAside);
  }

  async close(): Promise<void> {
    if (this.worker) await this.retire(this.worker);
  }

  /** A solver of ours takes its threads from each task, so it can start before they are known. */
  private start(threads = 1): Worker {
    const process = startProcess(this.solver, { limits: this.limits, threads });
    return { process, log: new ProcessLog(), isFresh: true, grownBytes: 0 };
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.lastTurn.then(work);
    this.lastTurn = result.catch(() => {});
    return result;
  }

  private retire(worker: Worker): Promise<void> {
    if (this.worker === worker) this.worker = undefined;
    return this.inTurn(async () => worker.log.write((await worker.process.close()).output));
  }

  private async call(run: Run): Promise<Called> {
    const worker = (this.worker ??= this.start(run.settings.threads));
    const { process, isFresh: wasFresh } = worker;
    worker.isFresh = false;
    const reply = await firstCall(process, run, isBuiltIn(run.solver));
    const files = copyOfFiles(process, run.settings);
    if (isEnded(reply)) this.worker = undefined;
    else worker.grownBytes = (reply.peakBytes ?? 0) - (reply.idleBytes ?? 0);
    const usage = isEnded(reply) ? await process.close() : process.usage();
    return { worker, wasFresh, reply, usage, files };
  }

  private async attempt(run: Run): Promise<RunOutcome> {
    const { worker, wasFresh, reply, usage, files } = await this.inTurn(() => this.call(run));
    // A fit that waits for its turn is sent off first, to be solved while this one is graded.
    await setImmediate();
    const outcome = outcomeOf(run, reply, usage);
    const { status } = outcome.record;
    const isSpoilt = status === 'out-of-memory' || status === 'failed';
    const mayBeMisled = status === 'inaccurate' && !isBuiltIn(run.solver);
    // What earlier fits left behind, in memory or in a plug-in's variables, must not count against this one.
    if (!wasFresh && (isSpoilt || mayBeMisled)) {
      await this.retire(worker);
      return this.attempt(run);
    }
    const log = worker.log.add(run);
    keepFiles(files, run.settings);
    if (isSpoilt || isEnded(reply)) await this.retire(worker);
    return { ...outcome, record: { ...outcome.record, log } };
  }
}
