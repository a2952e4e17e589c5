// All that timing needs of the outside world. Tests put a scripted machine in its place.
import { availableParallelism } from 'node:os';
import { findProgram } from '../../solvers/external/inspect.js';
import { startSolverProcess } from '../client/solver-process.js';
import { backgroundCpuSeconds, readCoreTimes, TICK_SECONDS } from '../process/core-times.js';
import { readStat } from '../process/proc.js';

export interface Machine {
  readonly start: typeof startSolverProcess;
  /** In seconds. */
  now(): number;
  /** How many processes can compute at once. */
  readonly cores: number;
  /** A core to pin processes to, where the system allows that. */
  freeCore(): number | undefined;
  /** The CPU time that the harness has spent in the background so far. */
  backgroundSeconds(): number;
  /** Returns a function that gives the share of the time since that a virtual machine's host took. */
  watchHost(): () => number;
}

export const THIS_MACHINE: Machine = {
  start: startSolverProcess,
  now: () => performance.now() / 1000,
  cores: availableParallelism(),
  // The scheduler has found this process a core that it may use, and the least busy at that.
  freeCore: () => (findProgram('taskset') ? readStat(process.pid)?.processor : undefined),
  backgroundSeconds: backgroundCpuSeconds,
  watchHost() {
    const start = readCoreTimes();
    return () => {
      const { busy, stolen } = readCoreTimes();
      const lost = stolen - start.stolen;
      // A tick or two can fall anywhere.
      return lost > 2 * TICK_SECONDS ? lost / (lost + busy - start.busy) : 0;
    };
  },
};
