// Calls a solver that runs inside this process.
import { pathToFileURL } from 'node:url';
import type { Kernels } from '../../solvers/native/active.js';
import { plainValues } from '../../solvers/option-values.js';
import type { CertifiedSolution } from '../../solvers/problem/standard-form.js';
import { ownPeakBytes } from '../process/proc.js';
import { type Caller, checkedSolution, Invocation, withRootFinding } from './invocation.js';
import { loadModule } from './load.js';
import type { Setup } from './protocol.js';
import { Tracer } from './tracer.js';
import { measureWait } from './waiting.js';

/** Loading a library is part of the set-up, like a Python solver's import of numpy. Returns its seconds. */
async function switchKernels(path: string, kernels: Kernels): Promise<number> {
  const active = (await import(pathToFileURL(path).href)) as { useKernels(to: Kernels): void };
  const before = process.uptime();
  active.useKernels(kernels);
  return process.uptime() - before;
}

export async function moduleCaller(given: Setup): Promise<Caller> {
  const setup = { ...given, options: plainValues(given.options) };
  const idleBytes = ownPeakBytes();
  const solver = await loadModule(setup.source);
  let setupSeconds = process.uptime();
  let inUse: Kernels | undefined;
  return {
    async call(task, { timeLimit, trace, wantsDual }) {
      const { kernels } = task;
      const differ =
        kernels?.library?.path !== inUse?.library?.path || kernels?.threads !== inUse?.threads;
      if (kernels && differ && setup.source.kernels) {
        setupSeconds += await switchKernels(setup.source.kernels, (inUse = kernels));
      }
      const solve = await withRootFinding(task, setup, (problem, context) =>
        solver.solve(problem, wantsDual ? Object.assign(context, { wantsDual }) : context),
      );
      const tracer = trace ? new Tracer(task.problem) : undefined;
      const invocation = new Invocation(task, setup, timeLimit, tracer);
      const waited = measureWait();
      const cpuBefore = process.cpuUsage();
      const { returned, seconds } = await invocation.run(solve);
      const { user, system } = process.cpuUsage(cpuBefore);
      const cpuSeconds = (user + system) / 1e6;
      const waitedSeconds = waited(seconds, cpuSeconds);
      const solution = checkedSolution(returned, task.problem);
      const dual = wantsDual ? (returned as CertifiedSolution).T : undefined;
      return { solution, dual, clock: 'harness', seconds, cpuSeconds, waitedSeconds };
    },
    costsSoFar: () => ({ setupSeconds, idleBytes, peakBytes: ownPeakBytes() }),
    close: () => Promise.resolve(undefined),
  };
}
