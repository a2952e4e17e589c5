// One pair of measurements. The speed of a shared machine drifts within a second, and differs from
// core to core, so two fresh processes take turns of a few milliseconds on one core.
import { createInterface } from 'node:readline';
import type { Duplex } from 'node:stream';
import { execa } from 'execa';
import type { PreparedInstance } from '../prepare.js';
import { readStat } from '../process/proc.js';
import type { Conversation } from '../process/supervise.js';
import type { RunRecord } from '../record.js';
import { runOnce } from '../run/run-once.js';
import type { RunSettings } from '../run/settings.js';
import type { ResolvedSolver } from '../solvers/resolve.js';
import { trimmedMean } from './ratio-test.js';

const TURNS_MILLISECONDS = 200;
const MIN_TURNS = 4;
/** Longer solves are not repeated. */
const LONG_SECONDS = 1;
/** The first turns run code that is still being compiled. */
const WARM_UP_SHARE = 1 / 3;

export interface Pair {
  readonly records: readonly [RunRecord, RunRecord];
  /** The second's time over the first's. */
  readonly timeRatio?: number;
}

/** The harness's side of worker/turns.ts. */
class Seat implements Conversation {
  private channel?: Duplex;
  private busySince: number | undefined = performance.now();
  private deliver: (report: number | undefined) => void = () => {};
  private gone = false;
  /** The worker's process id, once it has loaded. */
  readonly arrived = this.nextReport();

  open(channel: Duplex): void {
    this.channel = channel.on('error', () => {});
    createInterface({ input: channel })
      .on('error', () => {})
      .on('line', (line) => {
        this.busySince = undefined;
        this.deliver(Number(line));
      });
  }

  busySeconds(): number {
    return this.busySince === undefined ? 0 : (performance.now() - this.busySince) / 1000;
  }

  /** The seconds per solve, or nothing if the worker has ended. */
  takeTurn(): Promise<number | undefined> {
    this.tell('go');
    return this.nextReport();
  }

  tell(word: 'go' | 'stop'): void {
    this.busySince = performance.now();
    this.channel?.write(`${word}\n`);
  }

  leave(): void {
    this.gone = true;
    this.deliver(undefined);
  }

  private nextReport(): Promise<number | undefined> {
    return this.gone ? Promise.resolve(undefined) : new Promise((resolve) => (this.deliver = resolve));
  }
}

/** Only the main threads, so that compilers and collectors still run beside them. Best effort. */
async function pinTogether(pids: readonly (number | undefined)[]): Promise<void> {
  const processor = pids[0] && readStat(pids[0])?.processor;
  if (processor === undefined || pids.includes(undefined)) return;
  await Promise.all(pids.map((pid) => execa('taskset', ['-pc', `${processor}`, `${pid}`], { reject: false, stdio: 'ignore' })));
}

async function alternate(seats: readonly [Seat, Seat], pin: boolean): Promise<number | undefined> {
  const pids = await Promise.all(seats.map(({ arrived }) => arrived));
  if (pin) await pinTogether(pids);
  const logRatios: number[] = [];
  for (let end = Infinity; ; end = Math.min(end, performance.now() + TURNS_MILLISECONDS)) {
    const [first, second] = [await seats[0].takeTurn(), await seats[1].takeTurn()];
    if (first === undefined || second === undefined) return undefined;
    logRatios.push(Math.log(Math.max(second, 1e-9) / Math.max(first, 1e-9)));
    if (Math.max(first, second) > LONG_SECONDS || (logRatios.length >= MIN_TURNS && performance.now() > end)) break;
  }
  return Math.exp(trimmedMean(logRatios.slice(Math.floor(WARM_UP_SHARE * logRatios.length)), 0.2));
}

/** The first solver goes first. Programs cannot take turns, and run one after the other. */
export async function runPair(instance: PreparedInstance, solvers: readonly [ResolvedSolver, ResolvedSolver], settings: RunSettings): Promise<Pair> {
  if (solvers.some(({ source }) => source.kind === 'program')) {
    const first = (await runOnce(instance, solvers[0], settings)).record;
    const second = (await runOnce(instance, solvers[1], settings)).record;
    return { records: [first, second], timeRatio: first.seconds && second.seconds ? second.seconds / first.seconds : undefined };
  }
  const seats = [new Seat(), new Seat()] as const;
  const run = async (side: 0 | 1): Promise<RunRecord> => (await runOnce(instance, solvers[side], settings, seats[side]).finally(() => seats[side].leave())).record;
  const turns = alternate(seats, settings.threads === 1).finally(() => seats.forEach((seat) => seat.tell('stop')));
  const [first, second, timeRatio] = await Promise.all([run(0), run(1), turns]);
  return { records: [first, second], timeRatio };
}
