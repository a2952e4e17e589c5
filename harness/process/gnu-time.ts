// GNU time reads the kernel's high-water mark as a program exits, which sampling cannot.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { findProgram } from '../../solvers/external/inspect.js';

export interface Usage {
  /** The largest high-water mark among the program and the descendants that it waited for. */
  readonly peakBytes: number;
  /** To a hundredth of a second. */
  readonly cpuSeconds: number;
  /** CPU time over wall time, to a hundredth. Left out if the program took no measurable time. */
  readonly cpuShare?: number;
  readonly signal?: string;
}

const VERSION_TIMEOUT_MS = 10_000;

let found: string | false | undefined;

function isGnu(path?: string): boolean {
  if (path === undefined) return false;
  const { stdout, stderr } = spawnSync(path, ['--version'], {
    encoding: 'latin1',
    timeout: VERSION_TIMEOUT_MS,
    killSignal: 'SIGKILL',
  });
  return `${stdout}${stderr}`.includes('GNU');
}

export function findGnuTime(): string | undefined {
  found ??= ['time', 'gtime'].map(findProgram).find(isGnu) ?? false;
  return found || undefined;
}

export function underTime(
  gnuTime: string | undefined,
  usageFile: string,
  command: string,
  args: readonly string[],
): [string, string[]] {
  return gnuTime
    ? [gnuTime, ['-f', 'usage %M %U %S %P', '-o', usageFile, '--', command, ...args]]
    : [command, [...args]];
}

export function readUsage(usageFile: string): Usage | undefined {
  const text = existsSync(usageFile) ? readFileSync(usageFile, 'latin1') : '';
  const [, kilobytes, user, system, percent] = /^usage (\d+) (\S+) (\S+) (\d*)/m.exec(text) ?? [];
  if (!kilobytes) return undefined;
  const number = Number(/terminated by signal (\d+)/.exec(text)?.[1]);
  const signal = Object.entries(constants.signals).find(([, value]) => value === number)?.[0];
  return {
    peakBytes: 1024 * Number(kilobytes),
    cpuSeconds: Number(user) + Number(system),
    cpuShare: percent ? Number(percent) / 100 : undefined,
    signal,
  };
}
