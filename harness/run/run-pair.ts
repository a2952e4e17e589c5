// One pair of the gate: two versions of a solver, each in a fresh process, on the same disguises.
import { randomUUID } from 'node:crypto';
import { type Ended, isEnded, type Solved, type Usage } from '../client/solver-process.js';
import { THIS_MACHINE } from '../timing/machine.js';
import { type Both, both, type LaterCalls, timePair } from '../timing/pair.js';
import type { PairPlan, SideTimes } from '../timing/pair-plan.js';
import { firstCall, outcomeOf, type RunOutcome, startProcess } from './attempt.js';
import { type Objection, Repeater } from './repeater.js';
import type { Run } from './settings.js';

export interface Side extends RunOutcome {
  /** Set if both sides answered their first call. */
  readonly times?: SideTimes;
  readonly objection?: Objection;
}

async function eachSide<Result>(
  atOnce: boolean,
  work: (side: 0 | 1) => Promise<Result>,
): Promise<Both<Result>> {
  return atOnce ? Promise.all(both(work)) : [await work(0), await work(1)];
}

/** The first run goes first. */
export async function runPair(
  runs: Both<Run>,
  { pinned, overlap, length }: PairPlan,
): Promise<Both<Side>> {
  const core = pinned ? (runs[0].settings.machine ?? THIS_MACHINE).freeCore() : undefined;
  const processes = both((side) =>
    startProcess(runs[side].solver, runs[side].settings, { takesTurns: true, core }),
  );
  let replies: Both<Solved | Ended>, early: Both<Usage>, usages: Both<Usage>;
  let repeaters: Both<Repeater> | undefined, later: Both<LaterCalls> | undefined;
  let objections: Both<Objection | undefined> | undefined;
  try {
    await eachSide(true, (side) => processes[side].ready());
    const firsts = (replies = await eachSide(overlap, (side) =>
      firstCall(processes[side], runs[side]),
    ));
    early = both((side) => processes[side].usage());
    if (!firsts.some(isEnded)) {
      const seed = randomUUID();
      const sides = (repeaters = both(
        (side) =>
          new Repeater(runs[side], processes[side], (firsts[side] as Solved).calls[0]!, seed),
      ));
      later = length && (await timePair(sides, length, overlap));
      objections = await eachSide(true, (side) => sides[side].objection());
    }
  } finally {
    usages = await eachSide(true, (side) => processes[side].close());
  }
  return both((side) => {
    const [reply, repeater, usage] = [replies[side], repeaters?.[side], usages[side]];
    // The garbage of the repeats is not the solver's need.
    const ofFirstCall = usage.passedMemoryLimit
      ? { ...early[side], loaded: usage.loaded, killed: true }
      : usage;
    const times = repeater && {
      kind: repeater.kind,
      first: repeater.first,
      setupSeconds: (reply as Solved).setupSeconds,
      later: later?.[side],
    };
    return { ...outcomeOf(runs[side], reply, ofFirstCall), times, objection: objections?.[side] };
  });
}
