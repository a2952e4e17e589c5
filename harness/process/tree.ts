// The processes of one run: a leader in a session of its own, and all that descend from it.
import { readdirSync } from 'node:fs';
import { execaSync } from 'execa';
import { bytesIn, HAS_PROC, readProcFile, readStat } from './proc.js';

/** Set in the run's environment, so that even an orphan in a new session is recognised. */
export const MARKER_VARIABLE = 'NUCBENCH_RUN';

export interface Member {
  readonly pid: number;
  readonly parent: number;
  readonly residentBytes: number;
  /** The kernel's high-water mark, where the system has one. */
  readonly peakBytes: number;
  readonly beforeExec: boolean;
}

export interface ProcessTree {
  readonly leader?: number;
  members(): Member[];
}

class ProcTree implements ProcessTree {
  /** Whether each living process belongs. It is decided once, which keeps a sample cheap. */
  private belongs = new Map<number, boolean>();

  constructor(
    private readonly marker: string,
    readonly leader?: number,
  ) {}

  members(): Member[] {
    const pids = readdirSync('/proc').map(Number).filter(Number.isInteger);
    const known = this.belongs;
    this.belongs = new Map();
    const decide = (pid: number): boolean => {
      const verdict = known.get(pid) ?? this.examine(pid, decide);
      known.set(pid, verdict);
      this.belongs.set(pid, verdict);
      return verdict;
    };
    return pids.filter(decide).flatMap((pid) => {
      const stat = readStat(pid);
      const status = readProcFile(`${pid}/status`);
      if (!stat || stat.zombie) return [];
      return {
        pid,
        parent: stat.parent,
        beforeExec: stat.beforeExec,
        residentBytes: bytesIn(status, 'VmRSS') ?? 0,
        peakBytes: bytesIn(status, 'VmHWM') ?? 0,
      };
    });
  }

  private examine(pid: number, decide: (pid: number) => boolean): boolean {
    const stat = readStat(pid);
    if (!stat || stat.session === 0) return false;
    if (stat.session === this.leader || (stat.parent > 1 && decide(stat.parent))) return true;
    return readProcFile(`${pid}/environ`)?.includes(`${MARKER_VARIABLE}=${this.marker}`) ?? false;
  }
}

/** The fallback for systems without /proc: resident sizes from `ps`, and no high-water marks. */
export class PsTree implements ProcessTree {
  constructor(readonly leader?: number) {}

  members(): Member[] {
    const listing = execaSync('ps', ['-A', '-o', 'pid=,ppid=,pgid=,rss=']).stdout;
    const all = listing
      .trim()
      .split('\n')
      .map((line) => line.trim().split(/\s+/).map(Number) as [number, number, number, number]);
    const inside = new Set<number>();
    for (let size = -1; size !== inside.size;) {
      size = inside.size;
      for (const [pid, parent, group] of all) {
        if (group === this.leader || inside.has(parent)) inside.add(pid);
      }
    }
    return all
      .filter(([pid, , , kilobytes]) => inside.has(pid) && kilobytes > 0)
      .map(([pid, parent, , kilobytes]) => ({
        pid,
        parent,
        residentBytes: 1024 * kilobytes,
        peakBytes: 1024 * kilobytes,
        beforeExec: false,
      }));
  }
}

export function processTree(marker: string, leader?: number): ProcessTree {
  return HAS_PROC ? new ProcTree(marker, leader) : new PsTree(leader);
}

function kill(pid: number): void {
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}

/** Returns once nothing is left, or after a few seconds if something cannot be killed. */
export function killTree(tree: ProcessTree): void {
  const pause = new Int32Array(new SharedArrayBuffer(4));
  const deadline = performance.now() + 5000;
  for (let members; (members = tree.members()).length > 0 && performance.now() < deadline;) {
    if (tree.leader) kill(-tree.leader);
    for (const { pid } of members) kill(pid);
    Atomics.wait(pause, 0, 0, 2);
  }
}
