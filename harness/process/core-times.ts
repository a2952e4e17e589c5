// What the kernel has counted of the cores' time.
import { cpus } from 'node:os';
import { readProcFile } from './proc.js';

/** The unit in which the kernel reports. */
export const TICK_SECONDS = 0.01;

/** In seconds, summed over the cores that this process may use. */
export interface CoreTimes {
  idle: number;
  busy: number;
  /** Taken by the host of a virtual machine. */
  stolen: number;
}

function mayUse(core: number, ranges: string): boolean {
  return ranges.split(',').some((range) => {
    const [first, last = first] = range.split('-').map(Number) as [number, number?];
    return core >= first && core <= last;
  });
}

export function readCoreTimes(): CoreTimes {
  const ranges = /^Cpus_allowed_list:\s*(\S+)/m.exec(readProcFile('self/status') ?? '')?.[1];
  const sums = { idle: 0, busy: 0, stolen: 0 };
  if (!ranges) {
    for (const { times } of cpus()) {
      sums.idle += times.idle / 1000;
      sums.busy += (times.user + times.nice + times.sys) / 1000;
    }
    return sums;
  }
  for (const [, core, counts] of (readProcFile('stat') ?? '').matchAll(/^cpu(\d+) (.*)/gm)) {
    if (!mayUse(Number(core), ranges)) continue;
    const seconds = counts!.split(' ').map((count) => TICK_SECONDS * Number(count));
    const [user = 0, nice = 0, system = 0, idle = 0, disk = 0, , , stolen = 0] = seconds;
    sums.idle += idle + disk;
    sums.busy += user + nice + system;
    sums.stolen += stolen;
  }
  return sums;
}

/** The CPU time of this process's children that have ended. Linux only. */
export function childrenCpuSeconds(): number | undefined {
  const stat = readProcFile('self/stat');
  const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields && TICK_SECONDS * (Number(fields[13]) + Number(fields[14]));
}

/** The CPU time of this process's other threads, which collect its garbage. Off Linux it is 0. */
export function backgroundCpuSeconds(): number {
  // This call also brings the kernel's count for the thread up to date.
  const { user, system } = process.cpuUsage();
  const own = readProcFile('thread-self/schedstat');
  return own ? (user + system) / 1e6 - parseFloat(own) / 1e9 : 0;
}
