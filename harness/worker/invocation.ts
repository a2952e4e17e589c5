// One call of a solver, with inputs of its own that it may overwrite.
import type { Problem, Solution, SolveContext, Solver } from '../../solvers/solver.js';
import { checkedSolution } from './checked-solution.js';
import type { SolveJob } from './protocol.js';
import { Stopwatch } from './stopwatch.js';
import { tracer } from './tracer.js';

export type Solve = Solver['solve'];

/** Adds the residual form by root-finding, where the job needs it. */
export async function forJobForm({ problem, forms }: SolveJob, solve: Solve): Promise<Solve> {
  if (problem.residual === undefined || forms.includes('residual')) return solve;
  const { solveResidualForm } = await import('../../solvers/problem/residual-search.js');
  const inner = async (part: Problem, context: SolveContext): Promise<Solution> =>
    checkedSolution(await solve(copyOf(part), { ...context, start: context.start?.slice() }), part);
  return (whole, context) => solveResidualForm(whole, context, forms, inner);
}

function copyOf(problem: Problem): Problem {
  return { ...problem, diagonal: problem.diagonal.slice(), H: problem.H.slice() };
}

export class Invocation {
  clock = new Stopwatch();
  private readonly problem: Problem;
  private readonly context: SolveContext;

  /** Iterates are saved if there is a `traceFolder`. */
  constructor({ problem, tolerance, options, start, timeLimit }: SolveJob, traceFolder?: string) {
    this.problem = copyOf(problem);
    this.context = {
      tolerance,
      options: structuredClone(options),
      start: start?.slice(),
      secondsLeft: () => timeLimit - this.clock.seconds(),
      onIterate: traceFolder ? tracer(traceFolder, problem.H.length, () => this.clock) : () => {},
    };
  }

  call(solve: Solve): unknown {
    return solve(this.problem, this.context);
  }

  /** `call`, timed. */
  async run(solve: Solve): Promise<{ returned: unknown; seconds: number }> {
    this.clock = new Stopwatch();
    const returned: unknown = await this.call(solve);
    return { returned, seconds: this.clock.seconds() };
  }
}
