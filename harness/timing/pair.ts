// The later calls of one pair of the gate: two versions of a solver make the same calls, turn by turn.
import { sumOf, type Batch, type Participant } from './batch.js';
import { progressOf, Turns } from './turns.js';

export type Both<Value> = readonly [Value, Value];

export function both<Value>(make: (side: 0 | 1) => Value): Both<Value> {
  return [make(0), make(1)];
}

/** The timed turns last `seconds`, and longer until `calls` are made or `mostSeconds` are over. */
export interface PairLength {
  readonly seconds: number;
  readonly calls: number;
  readonly mostSeconds: number;
}

export interface LaterCalls {
  readonly warmUp: readonly Batch[];
  readonly timed: readonly Batch[];
}

/** Gives nothing if a side's process ends on the way. */
export async function timePair(
  sides: Both<Participant>,
  length: PairLength,
  overlap: boolean,
): Promise<Both<LaterCalls> | undefined> {
  const turns = new Turns(sides, { equalCalls: true, overlap });
  await turns.warmUp();
  const warmUpTurns = turns.taken[0]!.length;
  /** Only the turns that both sides have taken count. */
  const timed = (side: 0 | 1): Batch[] =>
    turns.taken[side]!.slice(warmUpTurns, Math.min(...turns.taken.map(({ length }) => length)));
  const isOver = (): boolean => {
    const seconds = Math.max(...both((side) => progressOf(timed(side))));
    const enough = seconds >= length.seconds && sumOf(timed(0)).calls >= length.calls;
    return turns.present.size < 2 || enough || seconds >= length.mostSeconds;
  };
  // The quicker side goes on until the slower is done. Otherwise the slower would have the core to
  // itself at the end, and look better than it is.
  const keepGoing = async (side: 0 | 1): Promise<void> => {
    while (!isOver()) await turns.take(side);
  };

  if (overlap) await Promise.all(both(keepGoing));
  else while (!isOver()) await turns.pass();
  if (turns.present.size < 2) return undefined;
  return both((side) => ({ warmUp: turns.taken[side]!.slice(0, warmUpTurns), timed: timed(side) }));
}
