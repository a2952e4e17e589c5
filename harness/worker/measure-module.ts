// Times a solver that runs inside this process.
import { ownPeakBytes } from '../process/proc.js';
import { checkedSolution } from './checked-solution.js';
import { forJobForm, Invocation } from './invocation.js';
import { loadModule } from './load.js';
import { type Answer, send, type SolveJob } from './protocol.js';
import { Repeater, timingOf } from './repeats.js';

/** Below this, compilation and the clock's noise are a large share of one solve. */
const SHORT_SECONDS = 0.25;

export async function measureModule(job: SolveJob, folder: string): Promise<Answer> {
  const idleBytes = ownPeakBytes();
  const solver = await loadModule(job.source);
  const solve = await forJobForm(job, (problem, context) => solver.solve(problem, context));
  const setupSeconds = process.uptime();
  const turns = job.timing === 'turns' ? new (await import('./turns.js')).Turns() : undefined;
  await turns?.yieldAfter(process.pid);

  const cpuBefore = process.cpuUsage();
  const { returned, seconds } = await new Invocation(job, job.trace ? folder : undefined).run(
    solve,
  );
  const { user, system } = process.cpuUsage(cpuBefore);
  // Read now, because the garbage of the repeats is not the solver's need.
  const peakBytes = ownPeakBytes();
  const solution = checkedSolution(returned, job.problem);

  const cpuSeconds = (user + system) / 1e6;
  const measurement = {
    ...timingOf([seconds]),
    clock: 'harness',
    firstSeconds: seconds,
    cpuSeconds,
    setupSeconds,
    idleBytes,
    peakBytes,
  } as const;
  const first: Answer = {
    solution,
    measurement,
    finalPeakBytes: peakBytes,
    tracedSeconds: seconds,
  };
  const short = job.timing === 'repeated' && seconds < Math.min(SHORT_SECONDS, job.timeLimit / 2);
  if (!short && !turns) return first;

  send(folder, 'first', first);
  const repeater = new Repeater(job, solve, solution.X);
  const timing = await (turns ? repeater.inTurns(turns, seconds) : repeater.alone());
  // Trace again warm, to match the time that is reported.
  const tracedSeconds = job.trace
    ? (await new Invocation(job, folder).run(solve)).seconds
    : seconds;
  return {
    solution,
    measurement: { ...measurement, ...timing },
    otherX: repeater.otherX,
    tracedSeconds,
    finalPeakBytes: ownPeakBytes(),
  };
}
