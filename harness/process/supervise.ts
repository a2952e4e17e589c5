// Runs a program under limits that are enforced from outside, and leaves nothing of it running.
import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import type { Duplex } from 'node:stream';
import { execa } from 'execa';
import { onExit } from 'signal-exit';
import { DIST } from '../support/installation.js';
import { GB } from '../support/units.js';
import { CappedLog } from './capped-log.js';
import { findGnuTime, readUsage, underTime, type Usage } from './gnu-time.js';
import { pinTree } from './pin.js';
import { bytesIn, HAS_PROC, readProcFile } from './proc.js';
import { killTree, MARKER_VARIABLE, type Member, processTree } from './tree.js';
import { sessionFolder, tellWatchdog } from './watchdog.js';

const SAMPLE_INTERVAL_MS = HAS_PROC ? 20 : 100;
/** A sample takes a millisecond, so long runs that are far from their memory limit get fewer. */
const QUIET_AFTER_MS = 3000;
const QUIET_STRIDE = 5;
const IDLE_STRIDE = 50;
const RELAY = join(DIST, 'harness/process/relay-main.js');

export interface Supervision {
  readonly cwd: string;
  /** The memory limit. */
  readonly bytes: number;
  readonly env?: Record<string, string>;
  /** The memory limit then leaves the program itself out. */
  readonly childrenOnly?: boolean;
  /** Asked at each sample. True ends the program for passing its time limit. */
  readonly overdue?: () => boolean;
  /** Asked at each sample. A program that only waits for work is looked at less often. */
  readonly idle?: () => boolean;
  readonly onStart?: (running: Running) => void;
}

export interface Running {
  /** The program's file descriptor 3. */
  readonly channel: Duplex;
  /** The peaks so far. */
  readonly sampled: Readonly<SampledPeaks>;
  readonly pin: (core: number) => Promise<void>;
  /** A program that is set aside does not keep this process alive. If this one ends, the watchdog ends it. */
  readonly setAside: (isAside: boolean) => void;
}

export interface SampledPeaks {
  /** The whole tree's. */
  peakBytes: number;
  /** That of what the program started, without the program itself. */
  childrenPeakBytes: number;
}

export interface Supervised extends Readonly<SampledPeaks> {
  readonly exceeded?: 'time' | 'memory';
  readonly exitCode?: number;
  readonly signal?: string;
  readonly output: string;
  readonly seconds: number;
  readonly usage?: Usage;
}

function total(members: readonly Member[], bytes: (member: Member) => number): number {
  return members.reduce((sum, member) => sum + bytes(member), 0);
}

function peakOf(members: readonly Member[]): number {
  return Math.max(
    total(members, (member) => member.residentBytes),
    ...members.map((member) => member.peakBytes),
  );
}

/** Forks share pages, so a sum of resident sizes is confirmed by the slower proportional ones. */
function isOverLimit(members: readonly Member[], limit: number): boolean {
  if (members.some((member) => member.peakBytes > limit)) return true;
  if (peakOf(members) <= limit) return false;
  return (
    total(
      members,
      ({ pid, residentBytes }) =>
        bytesIn(readProcFile(`${pid}/smaps_rollup`), 'Pss') ?? residentBytes,
    ) > limit
  );
}

export async function supervise(
  command: string,
  args: readonly string[],
  { cwd, bytes, env, childrenOnly, overdue, idle, onStart }: Supervision,
): Promise<Supervised> {
  const marker = randomUUID();
  const gnuTime = findGnuTime();
  const usageFile = join(sessionFolder(), `${marker}.usage`);
  tellWatchdog({ marker });

  const relayed = !HAS_PROC && !gnuTime;
  const wrapped = relayed || gnuTime !== undefined;
  const commandLine: [string, string[]] = relayed
    ? [process.execPath, [RELAY, onStart ? '4' : '3', command, ...args]]
    : underTime(gnuTime, usageFile, command, args);

  const start = performance.now();
  const child = execa(...commandLine, {
    cwd,
    env: { ...env, [MARKER_VARIABLE]: marker },
    stdio: ['ignore', 'pipe', 'pipe', onStart ? 'pipe' : 'ignore'],
    detached: true,
    buffer: false,
    reject: false,
  });
  const leader = child.pid;
  tellWatchdog({ marker, leader });
  const tree = processTree(marker, leader);
  const killAtExit = (): (() => void) => onExit(() => killTree(tree));
  let stopListening = killAtExit();
  const sampled = { peakBytes: 0, childrenPeakBytes: 0 };
  const log = new CappedLog();
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => log.append(text));
  }

  let exceeded: Supervised['exceeded'];
  let [seconds, ticks] = [0, 0];
  const sampler = setInterval(() => {
    const quiet = performance.now() - start > QUIET_AFTER_MS && sampled.peakBytes + GB < bytes;
    if (++ticks % (idle?.() ? IDLE_STRIDE : quiet ? QUIET_STRIDE : 1) !== 0) return;
    const members = tree.members().filter(({ pid }) => !(wrapped && pid === leader));
    const main = wrapped ? members.find(({ parent }) => parent === leader)?.pid : leader;
    // Between fork and exec, a child shows its parent's memory as its own.
    const counted = members.filter(({ parent, beforeExec }) => !(parent === main && beforeExec));
    const children = counted.filter(({ pid }) => pid !== main);
    sampled.peakBytes = Math.max(sampled.peakBytes, peakOf(counted));
    sampled.childrenPeakBytes = Math.max(sampled.childrenPeakBytes, peakOf(children));
    // Without proportional sizes, a fork would count its parent's memory a second time.
    const limited = HAS_PROC ? members : counted;
    if (isOverLimit(childrenOnly ? children : limited, bytes)) exceeded ??= 'memory';
    if (overdue?.()) exceeded ??= 'time';
    if (exceeded) killTree(tree);
  }, SAMPLE_INTERVAL_MS);
  const pipes = [child.stdout, child.stderr, child.stdio[3]] as (Socket | null)[];
  let hasExited = false;
  child.once('exit', () => {
    hasExited = true;
    seconds = (performance.now() - start) / 1000;
    clearInterval(sampler);
    killTree(tree);
    // A process that escaped could hold the pipes open for ever.
    setTimeout(() => pipes.forEach((pipe) => pipe?.destroy()), 2000).unref();
  });
  onStart?.({
    channel: pipes[2]!,
    sampled,
    pin: (core) => pinTree(tree, core),
    setAside(isAside) {
      for (const handle of [child, sampler, ...pipes]) handle?.[isAside ? 'unref' : 'ref']();
      // With a listener for signals, Ctrl-C could not interrupt a caller's own long computation.
      stopListening();
      if (!isAside && !hasExited) stopListening = killAtExit();
    },
  });

  const result = await child;
  clearInterval(sampler);
  stopListening();
  tellWatchdog({ marker, ended: true });
  const usage = readUsage(usageFile);
  rmSync(usageFile, { force: true });
  if (leader === undefined) log.append(result.shortMessage ?? '');
  if (usage && !childrenOnly && usage.peakBytes > bytes) exceeded ??= 'memory';
  return {
    exceeded,
    exitCode: result.exitCode,
    signal: usage?.signal ?? result.signal,
    output: log.toString(),
    seconds,
    peakBytes: Math.max(sampled.peakBytes, usage?.peakBytes ?? 0),
    childrenPeakBytes: sampled.childrenPeakBytes,
    usage,
  };
}
