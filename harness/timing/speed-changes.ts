// When the machine changes speed in the middle of a round, its solvers meet different machines.
// Such a round says little about their ratios, and is left out.
import type { Series } from './stopping-rule.js';

/** The machine has changed speed if every solver's time moves by this factor, and the same way. */
const CHANGE = 1.15;
/** Rounds are left out only while this many stay, and this share of them. */
const KEPT = { rounds: 4, share: 1 / 4 };

/**
 * The indices of the rounds that count. A round is judged by its two neighbours and never by its own
 * times, so a solver's rare slow calls keep their share.
 */
export function roundsAtOneSpeed(group: readonly Series[]): number[] {
  const all = [...group[0]!.keys()];
  if (group.length < 2) return all;
  const changesAcross = (round: number): boolean => {
    const factors = group.map((series) => series[round + 1]! / series[round - 1]!);
    return Math.min(...factors) > CHANGE || Math.max(...factors) < 1 / CHANGE;
  };
  const inner = all.slice(1, -1);
  const kept = inner.filter((round) => !changesAcross(round));
  const enough = kept.length >= Math.max(KEPT.rounds, KEPT.share * all.length);
  return kept.length < inner.length && enough ? kept : all;
}
