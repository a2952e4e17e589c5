// Takes a solver down a path of λ, and adds up what its calls cost.
import { CONVERGED } from '../../solvers/stopping.js';
import { defined, total } from '../support/statistics.js';
import type { Caller } from './invocation.js';
import type { Call, SolveOptions, Task } from './protocol.js';

function joined(calls: readonly Call[]): Call {
  const sum = (of: (call: Call) => number | undefined): number | undefined => {
    const known = defined(calls.map(of));
    return known.length > 0 ? total(known) : undefined;
  };
  const last = calls.at(-1)!;
  const verdicts = calls.map(({ solution }) => solution.verdict);
  return {
    ...last,
    solution: {
      X: last.solution.X,
      iterations: sum(({ solution }) => solution.iterations),
      iterationBound: sum(({ solution }) => solution.iterationBound),
      verdict: verdicts.findLast((one) => one && one !== CONVERGED) ?? last.solution.verdict,
    },
    earlier: calls.slice(0, -1).map(({ solution }) => solution.X),
    seconds: sum((call) => call.seconds)!,
    waitedSeconds: sum((call) => call.waitedSeconds)!,
    relaySeconds: sum((call) => call.relaySeconds),
    cpuSeconds: sum((call) => call.cpuSeconds),
    modellingSeconds: sum((call) => call.modellingSeconds),
    processSeconds: sum((call) => call.processSeconds),
  };
}

/** The points share one time limit. */
export async function followPath(caller: Caller, task: Task, options: SolveOptions): Promise<Call> {
  const calls: Call[] = [];
  const points = 1 + (task.onward?.length ?? 0);
  let { timeLimit } = options;
  for (let point = task; ;) {
    const call = await caller.call(point, { ...options, timeLimit }).catch((error: unknown) => {
      const place = ` (at point ${calls.length + 1} of ${points})`;
      if (error instanceof Error) Reflect.set(error, 'message', error.message + place);
      throw error;
    });
    calls.push(call);
    const [next, ...onward] = point.onward ?? [];
    if (!next) return joined(calls);
    const problem = { ...point.problem, lambda: next.lambda };
    point = { ...point, problem, tolerance: next.tolerance, start: call.solution.X, onward };
    timeLimit = Math.max(0, timeLimit - call.seconds - (call.modellingSeconds ?? 0));
  }
}
