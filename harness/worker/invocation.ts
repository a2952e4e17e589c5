// One call of a solver, with inputs of its own that it may overwrite.
import { isOriginal, type PosedProblem } from '../../solvers/original-problem.js';
import type { Problem, Shape, Solution, SolveContext, Solver } from '../../solvers/solver.js';
import type { Answer, Call, Setup, SolveOptions, Task } from './protocol.js';
import { Stopwatch } from '../support/stopwatch.js';
import type { Tracer } from './tracer.js';

export type Solve = Solver['solve'];

/** A loaded solver: a module in this process, or another program. */
export interface Caller {
  call(task: Task, options: SolveOptions): Promise<Call>;
  costsSoFar(): Omit<Answer, 'calls'>;
  /** Ends what is still running. Returns a program's peak over all of its life, if that is known. */
  close(): Promise<number | undefined>;
}

function count(value: unknown): number | undefined {
  return typeof value === 'number' && value >= 0 && Number.isFinite(value) ? value : undefined;
}

/** Copies what a solver may say and nothing else. Throws if X is no finite matrix of the right size. */
export function checkedSolution(returned: unknown, { rows, columns }: Shape): Solution {
  const { X, iterations, iterationBound, verdict } = (returned ?? {}) as Partial<
    Record<keyof Solution, unknown>
  >;
  if (!Array.isArray(X) && !ArrayBuffer.isView(X)) throw new Error('the solver returned no X');
  const values = X as ArrayLike<unknown>;
  if (values.length !== rows * columns) {
    throw new Error(
      `X has the wrong shape: ${values.length} entries, not ${rows}×${columns} = ${rows * columns}`,
    );
  }
  for (let index = 0; index < values.length; index++) {
    if (!Number.isFinite(values[index])) {
      throw new Error(
        `X is not finite: row ${(index % rows) + 1}, column ${Math.floor(index / rows) + 1} is ${String(values[index])}`,
      );
    }
  }
  return {
    X: new Float64Array(values as ArrayLike<number>),
    iterations: count(iterations),
    iterationBound: count(iterationBound),
    verdict: typeof verdict === 'string' ? verdict.slice(0, 200) : undefined,
  };
}

export function needsRootFinding({ problem }: Task, { forms }: Setup): boolean {
  return problem.residual !== undefined && !forms.includes('residual');
}

/** Adds the residual form by root-finding, where the task needs it. */
export async function withRootFinding(task: Task, setup: Setup, solve: Solve): Promise<Solve> {
  if (!needsRootFinding(task, setup)) return solve;
  const { solveResidualForm } = await import('../../solvers/problem/residual-search.js');
  const inner = async (part: Problem, context: SolveContext): Promise<Solution> =>
    checkedSolution(await solve(copyOf(part), { ...context, start: context.start?.slice() }), part);
  return (whole, context) => solveResidualForm(whole, context, setup.forms, inner);
}

/** A solver with `input: original` has the same signature as any other, but reads A and B. */
function copyOf(problem: PosedProblem): Problem {
  if (isOriginal(problem)) return structuredClone(problem) as PosedProblem as Problem;
  const { diagonal, H, weights } = problem;
  return {
    ...problem,
    diagonal: diagonal.slice(),
    H: H.slice(),
    ...(weights && { weights: weights.slice() }),
  };
}

export class Invocation {
  clock = new Stopwatch();
  private readonly problem: Problem;
  private readonly context: SolveContext;

  constructor(
    { problem, tolerance, start }: Task,
    { options }: Setup,
    timeLimit: number,
    tracer?: Tracer,
  ) {
    this.problem = copyOf(problem);
    this.context = {
      tolerance,
      options: structuredClone(options),
      start: start?.slice(),
      secondsLeft: () => timeLimit - this.clock.seconds(),
      onIterate: (iteration, point) => tracer?.observe(iteration, point, this.clock),
    };
  }

  async run(solve: Solve): Promise<{ returned: unknown; seconds: number }> {
    this.clock = new Stopwatch();
    const returned: unknown = await solve(this.problem, this.context);
    return { returned, seconds: this.clock.seconds() };
  }
}
