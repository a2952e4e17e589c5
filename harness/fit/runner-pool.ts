// Runners that wait for a job. Starting a process takes many times longer than a small fit.
import type { Limits } from '../process/limits.js';
import { resolveSolver } from '../registry/resolve.js';
import type { SolverSpec } from '../registry/spec.js';
import { MB } from '../support/units.js';
import { isBuiltIn, SharedRunner } from './runner.js';

/** Each holds about 50 MB. There is room to take turns with a few solvers. */
const MAX_WAITING = 4;
const MAX_WAIT_MS = 30_000;
/** A process never gives its memory back, and its peak would stand in the records of smaller fits. */
const MAX_GROWN_BYTES = 64 * MB;

/** All that a runner's process depends on. */
export interface RunnerNeeds {
  readonly solver: SolverSpec;
  readonly limits: Limits;
}

interface Waiting {
  readonly key: string;
  readonly runner: SharedRunner;
  readonly timer: NodeJS.Timeout;
}

function keyOf({ solver, limits }: RunnerNeeds): string {
  return JSON.stringify([solver, limits]);
}

export async function openRunner({ solver, limits }: RunnerNeeds): Promise<SharedRunner> {
  return new SharedRunner(await resolveSolver(solver, { folder: process.cwd() }, limits), limits);
}

/** A runner that waits here does not keep this process from ending. */
export class RunnerPool {
  /** The one that has waited longest comes first. */
  private readonly waiting = new Set<Waiting>();

  /** Jobs that run at the same time each have a runner of their own. */
  async lend<Result>(
    needs: RunnerNeeds,
    job: (runner: SharedRunner) => Promise<Result>,
  ): Promise<Result> {
    const key = keyOf(needs);
    const kept = [...this.waiting].findLast((entry) => entry.key === key);
    const runner = kept ? this.take(kept) : await openRunner(needs);
    try {
      return await job(runner);
    } finally {
      // A plug-in may be edited before the next job, and must then be loaded anew.
      const isSmall = (runner.grownBytes ?? Infinity) <= MAX_GROWN_BYTES;
      await (isBuiltIn(runner.solver) && isSmall ? this.keep(key, runner) : runner.close());
    }
  }

  private take(entry: Waiting): SharedRunner {
    this.waiting.delete(entry);
    clearTimeout(entry.timer);
    entry.runner.setAside(false);
    return entry.runner;
  }

  private async keep(key: string, runner: SharedRunner): Promise<void> {
    // Nobody waits for this closing, and the watchdog clears up after one that fails.
    const dismiss = (): void =>
      void this.take(entry)
        .close()
        .catch(() => {});
    const entry: Waiting = { key, runner, timer: setTimeout(dismiss, MAX_WAIT_MS).unref() };
    runner.setAside(true);
    this.waiting.add(entry);
    const [oldest] = this.waiting;
    if (this.waiting.size > MAX_WAITING) await this.take(oldest!).close();
  }
}
