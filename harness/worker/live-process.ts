// An interpreter that stays alive and solves on request. The two sides wake each other with single
// bytes through named pipes, since MATLAB has no standard input under -batch.
import { execFileSync } from 'node:child_process';
import { openSync, read, writeSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { findProgram } from '../../solvers/external/inspect.js';
import type { ProgramRun } from '../../solvers/external/program-solver.js';
import { Stopwatch } from '../support/stopwatch.js';

const [STOP, GO] = [Uint8Array.of(0), Uint8Array.of(1)];

export class LiveProcess {
  private readonly requests: number;
  private readonly responses: number;
  private readonly exit: Promise<ProgramRun>;
  private ended?: ProgramRun;

  /** `start` runs the program with these variables added. */
  constructor(folder: string, start: (env: Record<string, string>) => Promise<ProgramRun>) {
    const [requests, responses] = [join(folder, 'requests'), join(folder, 'responses')];
    execFileSync(findProgram('mkfifo') ?? '/usr/bin/mkfifo', [requests, responses]);
    // Opened for reading and writing, a pipe does not wait for its other end.
    this.requests = openSync(requests, 'r+');
    this.responses = openSync(responses, 'r+');
    this.exit = start({ NUCBENCH_REQUESTS: requests, NUCBENCH_RESPONSES: responses });
    void this.exit.then((run) => {
      this.ended = run;
      writeSync(this.responses, STOP);
    });
  }

  /** Until it is idle, or has ended. */
  async idle(): Promise<void> {
    if (!this.ended) await promisify(read)(this.responses, Buffer.alloc(1), 0, 1, null);
  }

  async solve(): Promise<ProgramRun> {
    const clock = new Stopwatch();
    writeSync(this.requests, GO);
    await this.idle();
    return this.ended ?? { output: '', seconds: clock.seconds() };
  }

  async stop(): Promise<void> {
    writeSync(this.requests, STOP);
    await this.exit;
  }
}
