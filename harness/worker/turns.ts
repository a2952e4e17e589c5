// The worker's side of taking turns. It sends a number when it is idle, and goes on when it gets one.
import { Socket } from 'node:net';
import { createInterface } from 'node:readline';

const CHANNEL = 3;

export class Turns {
  /** The word to stop comes once, and before the first solve if the other worker has failed. */
  private stopped = false;
  private readonly socket = new Socket({ fd: CHANNEL });
  private readonly lines = createInterface({ input: this.socket })[Symbol.asyncIterator]();

  /** Reports the process id at first, and then each turn's seconds per solve. Returns how many solves the next turn has; 0 means stop. */
  async yieldAfter(report: number): Promise<number> {
    if (this.stopped) return 0;
    this.socket.write(`${report}\n`);
    const solves = Number((await this.lines.next()).value ?? 0);
    this.stopped = solves === 0;
    return solves;
  }
}
