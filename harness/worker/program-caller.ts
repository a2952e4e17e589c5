// Calls a solver that is another program. This process only prepares its files, and is not counted.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Host, ProgramSolution } from '../../solvers/external/program-solver.js';
import { childrenCpuSeconds } from '../process/core-times.js';
import { defined, total } from '../support/statistics.js';
import { Stopwatch } from '../support/stopwatch.js';
import {
  type Caller,
  checkedSolution,
  Invocation,
  needsRootFinding,
  withRootFinding,
} from './invocation.js';
import { loadProgram } from './load.js';
import { ProgramRunner } from './program-runner.js';
import { type Cost, type Setup, workFolder } from './protocol.js';
import { Tracer } from './tracer.js';
import { COUNTS_WAITS, estimateWait, waitWithin } from './waiting.js';

/** For a process shorter than this, its share of the CPU is known more finely than its ticks. */
const SHORT_PROCESS_SECONDS = 1;

function totalOf(costs: readonly Cost[], field: keyof Cost): number | undefined {
  const known = defined(costs.map((cost) => cost[field]));
  return known.length > 0 ? total(known) : undefined;
}

function ownCpuSince(before: NodeJS.CpuUsage): number {
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

export async function programCaller(setup: Setup, folder: string): Promise<Caller> {
  const solver = await loadProgram(setup.source);
  const runner = new ProgramRunner(folder, setup.gnuTime);
  const cwd = workFolder(folder);
  let setupSeconds = process.uptime();
  let isFirstCall = true;
  let last: ProgramSolution | undefined;
  /** Of the last process, or of the last request to an interpreter, as it was seen from outside. */
  let outside: Cost = { seconds: 0, waitedSeconds: 0 };

  const run: Host['run'] = async (command, args, env) => {
    const waited = estimateWait();
    const [before, own] = [childrenCpuSeconds(), process.cpuUsage()];
    const ended = await runner.run({ command, args, cwd, env });
    const { seconds, usage } = ended;
    const cpuSeconds = before === undefined ? usage?.cpuSeconds : childrenCpuSeconds()! - before;
    const share = seconds < SHORT_PROCESS_SECONDS ? usage?.cpuShare : undefined;
    const working =
      share === undefined
        ? (cpuSeconds ?? 0) + ownCpuSince(own)
        : Math.min(seconds, share * seconds + ownCpuSince(own));
    outside = { seconds, cpuSeconds, waitedSeconds: waited(seconds, working) };
    return ended;
  };

  const call: Host['call'] = async (command, args, env) => {
    const waited = COUNTS_WAITS ? undefined : estimateWait();
    const own = process.cpuUsage();
    const answered = await runner.call({ command, args, cwd, env });
    const { seconds } = answered;
    outside = { seconds, waitedSeconds: waited?.(seconds) ?? 0, relaySeconds: ownCpuSince(own) };
    return answered;
  };

  function costOf({ seconds, cpuSeconds, waitedSeconds, modellingSeconds }: ProgramSolution): Cost {
    if (!solver.live) {
      // Only the whole process is seen, so the solve is taken to have had its share of the waiting.
      const share = seconds / outside.seconds;
      return { ...outside, seconds, waitedSeconds: share * outside.waitedSeconds };
    }
    const estimated = outside.waitedSeconds - (outside.seconds - seconds) - (cpuSeconds ?? 0);
    const waited = waitWithin(seconds, waitedSeconds ?? estimated, cpuSeconds);
    return { ...outside, seconds, cpuSeconds, modellingSeconds, waitedSeconds: waited };
  }

  /** A program that starts afresh must find nothing of its last call. */
  function emptyWorkFolder(): void {
    for (const name of readdirSync(cwd)) rmSync(join(cwd, name), { recursive: true, force: true });
  }

  const peakOfEnded = (): number | undefined =>
    Math.max(0, ...runner.usages.map(({ peakBytes }) => peakBytes)) || undefined;

  return {
    async call(task, { timeLimit, trace }) {
      if (!solver.live) emptyWorkFolder();
      const tracer = trace ? new Tracer(task.problem) : undefined;
      const searches = needsRootFinding(task, setup);
      // The iterates of a search's parts are not those of the whole.
      const onIterate = tracer && !searches ? tracer.save.bind(tracer) : undefined;
      const host: Host = { folder: cwd, threads: setup.threads, onIterate, run, call };
      const invocation = new Invocation(task, setup, timeLimit, tracer);
      const costs: Cost[] = [];
      const occupied = new Stopwatch();
      const solve = await withRootFinding(task, setup, async (problem, context) => {
        // With A = 0 there is nothing to solve for, and no valid file to write.
        if (problem.rows === 0) return { X: problem.H, iterations: 0, verdict: 'closed form' };
        const whole = new Stopwatch();
        last = await solver.solve(problem, context, host);
        costs.push(costOf(last));
        const overhead = whole.seconds() - last.seconds;
        invocation.clock.exclude(overhead);
        if (isFirstCall) setupSeconds += overhead - (last.modellingSeconds ?? 0);
        return last;
      });
      const { returned, seconds } = await invocation.run(solve);
      isFirstCall = false;
      // A solver may load more files once it is given a start.
      if (!task.onward?.length) runner.watching = false;
      return {
        solution: checkedSolution(returned, task.problem),
        processSeconds: solver.live ? undefined : occupied.seconds(),
        clock: last?.clock ?? 'harness',
        seconds: last && !searches ? last.seconds : seconds,
        cpuSeconds: totalOf(costs, 'cpuSeconds'),
        waitedSeconds: totalOf(costs, 'waitedSeconds') ?? 0,
        relaySeconds: totalOf(costs, 'relaySeconds'),
        modellingSeconds: totalOf(costs, 'modellingSeconds'),
      };
    },
    costsSoFar: () => ({
      setupSeconds,
      idleBytes: last?.idleBytes,
      peakBytes: last?.peakBytes ?? peakOfEnded(),
    }),
    close: () => runner.close().then(peakOfEnded),
  };
}
