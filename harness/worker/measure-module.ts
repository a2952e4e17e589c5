// Times a solver that runs inside this process.
import { ownPeakBytes } from '../process/proc.js';
import { checkedSolution } from './checked-solution.js';
import { forJobForm, Invocation, type Solve } from './invocation.js';
import { loadModule } from './load.js';
import type { Answer, SolveJob } from './protocol.js';

/** Below this, compilation and the clock's noise are a large share of one solve. */
const SHORT_SECONDS = 0.25;
const REPEAT_MILLISECONDS = 100;
const MIN_REPEATS = 3;
const NOT_YET = Symbol('no repeat has returned');

interface Repeats {
  readonly seconds: number;
  readonly fastestSeconds: number;
  readonly samples: number;
  readonly otherX?: Float64Array;
}

async function repeat(job: SolveJob, solve: Solve, firstX: Float64Array): Promise<Repeats> {
  const { Bench } = await import('tinybench');
  let invocation: Invocation;
  let otherX: Float64Array | undefined;
  let returned: unknown = NOT_YET;
  // The first solve was the warm-up.
  const bench = new Bench({
    time: REPEAT_MILLISECONDS,
    iterations: MIN_REPEATS,
    warmup: false,
    throws: true,
  });
  const timeOne = async (): Promise<void> => {
    returned = await invocation.call(solve);
  };
  bench.add('solve', timeOne, {
    async: true,
    beforeEach() {
      invocation = new Invocation(job);
    },
    afterEach() {
      if (returned === NOT_YET) return;
      const { X } = checkedSolution(returned, job.problem);
      if (X.some((x, index) => x !== firstX[index])) otherX = X;
    },
  });
  const [task] = await bench.run();
  if (task?.result.state !== 'completed') throw new Error('the repeated solves did not complete');
  const { p50, min, samplesCount } = task.result.latency;
  return { seconds: p50 / 1000, fastestSeconds: min / 1000, samples: samplesCount, otherX };
}

export async function measureModule(job: SolveJob, folder: string): Promise<Answer> {
  const idleBytes = ownPeakBytes();
  const solver = await loadModule(job.source);
  const solve = await forJobForm(job, (problem, context) => solver.solve(problem, context));
  const traceFolder = job.trace ? folder : undefined;

  const setupSeconds = process.uptime();
  const cpuBefore = process.cpuUsage();
  const { returned, seconds } = await new Invocation(job, traceFolder).run(solve);
  const { user, system } = process.cpuUsage(cpuBefore);
  // Read now, because the garbage of the repeats is not the solver's need.
  const peakBytes = ownPeakBytes();
  const solution = checkedSolution(returned, job.problem);

  const short = job.repeat && seconds < Math.min(SHORT_SECONDS, job.timeLimit / 2);
  const { otherX, ...timing } = short
    ? await repeat(job, solve, solution.X)
    : ({ seconds, fastestSeconds: seconds, samples: 1 } as Repeats);
  if (short && job.trace) {
    // Trace again warm, to match the time that is reported.
    await new Invocation(job, folder).run(solve);
  }
  return {
    solution,
    otherX,
    finalPeakBytes: ownPeakBytes(),
    measurement: {
      ...timing,
      clock: 'harness',
      firstSeconds: seconds,
      cpuSeconds: (user + system) / 1e6,
      setupSeconds,
      idleBytes,
      peakBytes,
    },
  };
}
