// Starts a fresh process for each of some runs, and has them timed together.
import { randomBytes } from 'node:crypto';
import { type Ended, isEnded, type SolverProcess } from '../client/solver-process.js';
import type { RunRecord } from '../records/record.js';
import { workThrough } from '../support/concurrency.js';
import { defined } from '../support/statistics.js';
import { type Timing, timeTogether } from '../timing/group.js';
import { THIS_MACHINE } from '../timing/machine.js';
import { withinMemory } from '../timing/memory-groups.js';
import { timingRule } from '../timing/rule.js';
import { firstCall, startProcess } from './attempt.js';
import { type Objection, objectionToEnd, Repeater } from './repeater.js';
import type { Run } from './settings.js';

export interface Entry {
  readonly run: Run;
  /** Of its first call. */
  readonly peakBytes?: number;
  /** Whether its answers must be right. Those of a point on a curve of effort are not. */
  readonly checked: boolean;
  readonly traced?: boolean;
}

export interface Timed {
  /** The same for entries that took turns with each other. */
  readonly group: string;
  /** Left out if there is an objection. */
  readonly timing?: Timing;
  readonly objection?: Objection;
  /** False if each call was a fresh process. */
  readonly warm?: boolean;
  readonly trace?: RunRecord['trace'];
  readonly ended?: Ended;
  readonly output?: string;
}

async function judged(
  { checked, traced }: Entry,
  repeater: Repeater,
  timing: Timing | undefined,
): Promise<Omit<Timed, 'group'>> {
  const trace = timing && traced ? await repeater.warmTrace() : undefined;
  const objection = checked || !timing ? await repeater.objection() : undefined;
  if (objection) return { objection, ended: repeater.ended };
  return { timing, trace, warm: repeater.kind !== 'fresh process' };
}

/** `shares` gives each entry its part of the memory limit. */
async function timeOneGroup(shares: ReadonlyMap<Entry, number>): Promise<Map<Entry, Timed>> {
  const [
    {
      run: { settings },
    },
  ] = [...shares.keys()] as [Entry];
  const { machine = THIS_MACHINE, limits, threads } = settings;
  const core = threads === 1 ? machine.freeCore() : undefined;
  const atOnce = Math.max(1, Math.floor(machine.cores / threads));
  const group = randomBytes(6).toString('hex');
  const processes = new Map<Entry, SolverProcess>();
  const repeaters = new Map<Entry, Repeater>();
  const results = new Map<Entry, Timed>();
  try {
    await workThrough(shares, atOnce, ([entry, bytes]) => {
      const conditions = { limits: { ...limits, bytes }, takesTurns: true };
      processes.set(entry, startProcess(entry.run.solver, settings, conditions));
      return processes.get(entry)!.ready();
    });
    for (const [entry, process] of processes) {
      const run = { ...entry.run, settings: { ...entry.run.settings, trace: false } };
      const reply = await firstCall(process, run);
      if (isEnded(reply)) {
        results.set(entry, { group, objection: objectionToEnd(reply), ended: reply });
      } else repeaters.set(entry, new Repeater(run, process, reply.calls[0]!));
    }
    const rule = timingRule(settings.timing);
    const pin =
      core === undefined
        ? undefined
        : () => Promise.all([...processes.values()].map((process) => process.pin(core)));
    const timings = await timeTogether([...repeaters.values()], rule, { machine, atOnce, pin });
    for (const [index, [entry, repeater]] of [...repeaters].entries()) {
      results.set(entry, { group, ...(await judged(entry, repeater, timings[index])) });
    }
  } finally {
    const closing = [...processes].map(async ([entry, process]) => {
      const { output } = await process.close();
      results.set(entry, { group, ...results.get(entry), output });
    });
    await Promise.all(closing);
  }
  return results;
}

/** The entries share their limits and their timing rule. The results are in their order. */
export async function timeEntries(entries: readonly Entry[]): Promise<Timed[]> {
  const limit = entries[0]!.run.settings.limits.bytes;
  const results = new Map<Entry, Timed>();
  for (const shares of withinMemory(entries, ({ peakBytes }) => peakBytes, limit)) {
    for (const [entry, timed] of await timeOneGroup(shares)) {
      // One that outgrew its share is owed the whole limit.
      const wasCramped = shares.size > 1 && timed.ended?.status === 'out-of-memory';
      results.set(entry, wasCramped ? (await timeEntries([entry]))[0]! : timed);
    }
  }
  return defined(entries.map((entry) => results.get(entry)));
}
