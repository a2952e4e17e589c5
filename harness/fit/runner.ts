// Where a job's fits run: each in a fresh process, or, for a built-in solver, all in one.
import { isEnded, type SolverProcess } from '../client/solver-process.js';
import type { PreparedInstance } from '../instance/prepare.js';
import type { Limits } from '../process/limits.js';
import { catalogueEntry } from '../registry/catalogue.js';
import type { ResolvedSolver } from '../registry/resolve.js';
import { firstCall, outcomeOf, startProcess, withEvidenceKept } from '../run/attempt.js';
import { refused, type RunOutcome, runOnce } from '../run/run-once.js';
import type { RunSettings } from '../run/settings.js';

export interface Runner {
  run(instance: PreparedInstance, settings: RunSettings): Promise<RunOutcome>;
  close(): Promise<void>;
}

/** Only our own solvers are known to keep nothing from one call to the next. */
export function canShare({ spec, source }: ResolvedSolver): boolean {
  return source.kind === 'module' && catalogueEntry(spec.solver?.split(':')[0] ?? '') !== undefined;
}

export function freshRunner(solver: ResolvedSolver): Runner {
  return {
    run: (instance, settings) => runOnce(instance, solver, settings),
    close: async () => {},
  };
}

/** A limit or a crash costs the one fit that met it, and a new process carries on. */
export class SharedRunner implements Runner {
  private process?: SolverProcess;
  private served = 0;

  /** The process starts at once, while the data is being reduced. */
  constructor(
    private readonly solver: ResolvedSolver,
    limits: Limits,
  ) {
    this.process = startProcess(solver, { limits, threads: 1 });
  }

  async run(instance: PreparedInstance, settings: RunSettings): Promise<RunOutcome> {
    const run = { instance, solver: this.solver, settings };
    const refusal = await refused(run);
    if (refusal) return refusal;

    const wasFresh = this.served++ === 0;
    const process = (this.process ??= startProcess(this.solver, settings));
    const reply = await firstCall(process, run, true);
    const usage = isEnded(reply) ? await process.close() : process.usage();
    const outcome = outcomeOf(run, reply, usage);
    const isSpoilt = ['out-of-memory', 'failed'].includes(outcome.record.status);
    if (isSpoilt || isEnded(reply)) await this.close();
    // What earlier fits left behind must not count against this one.
    if (isSpoilt && !wasFresh) return this.run(instance, settings);
    const evidence = { startedAt: Date.now(), output: usage.output ?? '' };
    return withEvidenceKept({ ...outcome, evidence }, run);
  }

  async close(): Promise<void> {
    const { process } = this;
    this.process = undefined;
    this.served = 0;
    await process?.close();
  }
}
