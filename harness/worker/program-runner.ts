// Starts a solver's programs, and keeps count of what they use.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { pythonEnvironment } from '../../python-bridge/python.js';
import type { ProgramRun } from '../../solvers/external/program-solver.js';
import { runToExit } from '../../solvers/external/run-to-exit.js';
import { CappedLog } from '../process/capped-log.js';
import { readUsage, underTime, type Usage } from '../process/gnu-time.js';
import { DIST } from '../support/installation.js';
import { send } from './channel.js';
import { LiveProcess } from './live-process.js';
import { loadedList } from './protocol.js';

export interface Launch {
  readonly command: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env?: Record<string, string>;
}

export class ProgramRunner {
  /** Of the programs that have ended, where GNU time is there to tell. */
  readonly usages: Usage[] = [];
  /** Whether programs list what they load. It takes time, so only the first call does. */
  watching = true;
  private live?: LiveProcess;

  constructor(
    private readonly folder: string,
    private readonly gnuTime?: string,
  ) {}

  async run({ command, args, cwd, env }: Launch): Promise<ProgramRun & { usage?: Usage }> {
    const usageFile = join(this.folder, 'usage');
    const log = new CappedLog();
    const { exitCode, signal, seconds } = await runToExit(
      ...underTime(this.gnuTime, usageFile, command, args),
      {
        cwd,
        env: { ...(this.watching && this.watchers()), ...env },
        onOutput(text) {
          log.append(text);
          process.stdout.write(text);
        },
      },
    );
    const usage = readUsage(usageFile);
    if (usage) this.usages.push(usage);
    return { exitCode, signal: usage?.signal ?? signal, output: log.toString(), seconds, usage };
  }

  async call(launch: Launch): Promise<ProgramRun> {
    if (!this.live) {
      const live = new LiveProcess(this.folder, (pipes) =>
        this.run({ ...launch, env: { ...launch.env, ...pipes } }),
      );
      this.live = live;
      send({ kind: 'interpreter', starting: true });
      await live.idle();
      send({ kind: 'interpreter', starting: false });
    }
    return this.live.solve();
  }

  async close(): Promise<void> {
    await this.live?.stop();
  }

  private watchers(): Record<string, string> {
    const preload = pathToFileURL(join(DIST, 'harness/worker/watch-program.js')).href;
    return {
      ...pythonEnvironment(),
      NUCBENCH_LOADED: loadedList(this.folder),
      NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --import=${preload}`,
    };
  }
}
