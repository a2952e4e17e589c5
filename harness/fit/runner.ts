// Runs fit after fit in one process, which saves starting the solver for each.
import { isEnded, type SolverProcess } from '../client/solver-process.js';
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

/** A limit or a crash costs the one fit that met it, and a new process carries on. */
export class SharedRunner {
  private worker?: Worker;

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
    const { worker } = this;
    this.worker = undefined;
    if (worker) worker.log.write((await worker.process.close()).output);
  }

  /** A solver of ours takes its threads from each task, so it can start before they are known. */
  private start(threads = 1): Worker {
    const process = startProcess(this.solver, { limits: this.limits, threads });
    return { process, log: new ProcessLog(), isFresh: true, grownBytes: 0 };
  }

  private async attempt(run: Run): Promise<RunOutcome> {
    const { solver, settings } = run;
    const worker = (this.worker ??= this.start(settings.threads));
    const { process } = worker;
    const wasFresh = worker.isFresh;
    worker.isFresh = false;
    const reply = await firstCall(process, run, isBuiltIn(solver));
    const files = copyOfFiles(process, settings);
    const usage = isEnded(reply) ? await process.close() : process.usage();
    if (!isEnded(reply)) worker.grownBytes = (reply.peakBytes ?? 0) - (reply.idleBytes ?? 0);

    const outcome = outcomeOf(run, reply, usage);
    const { status } = outcome.record;
    // What earlier fits left behind, in memory or in a plug-in's variables, must not count against this one.
    const isSpoilt = status === 'out-of-memory' || status === 'failed';
    const mayBeMisled = status === 'inaccurate' && !isBuiltIn(solver);
    if (!wasFresh && (isSpoilt || mayBeMisled)) {
      await this.close();
      return this.attempt(run);
    }
    const log = worker.log.add(run);
    keepFiles(files, settings);
    if (isSpoilt || isEnded(reply)) await this.close();
    return { ...outcome, record: { ...outcome.record, log } };
  }
}
