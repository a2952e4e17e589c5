// GNU time reads the kernel's high-water mark as a program exits, which sampling cannot.
import { existsSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { execaSync } from 'execa';
import { findProgram } from '../../solvers/external/inspect.js';

export interface Usage {
  /** The largest high-water mark among the program and the descendants that it waited for. */
  readonly peakBytes: number;
  readonly cpuSeconds: number;
  readonly signal?: string;
}

let found: string | false | undefined;

export function findGnuTime(): string | undefined {
  const isGnu = (path?: string): boolean =>
    path !== undefined &&
    /GNU/.test(execaSync(path, ['--version'], { reject: false, all: true }).all ?? '');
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
    ? [gnuTime, ['-f', 'usage %M %U %S', '-o', usageFile, '--', command, ...args]]
    : [command, [...args]];
}

export function readUsage(usageFile: string): Usage | undefined {
  const text = existsSync(usageFile) ? readFileSync(usageFile, 'latin1') : '';
  const [, kilobytes, user, system] = /^usage (\d+) (\S+) (\S+)/m.exec(text) ?? [];
  if (!kilobytes) return undefined;
  const number = Number(/terminated by signal (\d+)/.exec(text)?.[1]);
  const signal = Object.entries(constants.signals).find(([, value]) => value === number)?.[0];
  return { peakBytes: 1024 * Number(kilobytes), cpuSeconds: Number(user) + Number(system), signal };
}
