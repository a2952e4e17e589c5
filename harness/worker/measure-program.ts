// Times a solver that is another program. This process only prepares its files, and is not counted.
import { join } from 'node:path';
import { execa } from 'execa';
import type { Host, ProgramRun, ProgramSolution } from '../../solvers/external/program-solver.js';
import { CappedLog } from '../process/capped-log.js';
import { readUsage, underTime, type Usage } from '../process/gnu-time.js';
import { ownPeakBytes } from '../process/proc.js';
import { checkedSolution } from './checked-solution.js';
import { forJobForm, Invocation } from './invocation.js';
import { loadProgram } from './load.js';
import { type Answer, type SolveJob, workFolder } from './protocol.js';
import { Stopwatch } from './stopwatch.js';

function measuringHost({ threads, gnuTime }: SolveJob, folder: string, usages: Usage[]): Host {
  const usageFile = join(folder, 'usage');
  return {
    folder: workFolder(folder),
    threads,
    async run(command, args, env): Promise<ProgramRun> {
      const clock = new Stopwatch();
      const child = execa(...underTime(gnuTime, usageFile, command, args), {
        cwd: workFolder(folder),
        env,
        stdin: 'ignore',
        buffer: false,
        reject: false,
      });
      const log = new CappedLog();
      let seconds = 0;
      for (const stream of [child.stdout, child.stderr]) {
        stream.setEncoding('utf8').on('data', (text: string) => {
          log.append(text);
          process.stdout.write(text);
        });
        // Something that the program left behind may keep its pipes open.
        child.once('exit', () => setTimeout(() => stream.destroy(), 200).unref());
      }
      child.once('exit', () => (seconds = clock.seconds()));
      const { exitCode, signal } = await child;
      const usage = readUsage(usageFile);
      if (usage) usages.push(usage);
      return { exitCode, signal: usage?.signal ?? signal, output: log.toString(), seconds };
    },
  };
}

export async function measureProgram(job: SolveJob, folder: string): Promise<Answer> {
  const solver = await loadProgram(job.source);
  const usages: Usage[] = [];
  const host = measuringHost(job, folder, usages);
  const invocation = new Invocation(job);
  let last: ProgramSolution | undefined;
  const solve = await forJobForm(job, async (problem, context) => {
    // With A = 0 there is nothing to solve for, and no valid file to write.
    if (problem.H.length === 0) return { X: problem.H, iterations: 0, verdict: 'closed form' };
    const call = new Stopwatch();
    last = await solver.solve(problem, context, host);
    invocation.clock.exclude(call.seconds() - last.seconds);
    return last;
  });

  const { returned, seconds } = await invocation.run(solve);
  const measured = usages.length > 0;
  return {
    solution: checkedSolution(returned, job.problem),
    finalPeakBytes: ownPeakBytes(),
    measurement: {
      seconds,
      clock: last?.clock ?? 'harness',
      samples: 1,
      firstSeconds: seconds,
      fastestSeconds: seconds,
      cpuSeconds: measured
        ? usages.reduce((total, usage) => total + usage.cpuSeconds, 0)
        : undefined,
      setupSeconds: process.uptime() - seconds,
      idleBytes: last?.idleBytes,
      peakBytes: measured ? Math.max(...usages.map((usage) => usage.peakBytes)) : undefined,
    },
  };
}
