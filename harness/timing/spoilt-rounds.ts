// Rounds in which the solvers met different machines: it changed speed between their turns, or its
// host stalled it in one of them. Such a round says little about their ratios, and is left out.
import { ascending } from '../support/statistics.js';
import type { Series } from './stopping-rule.js';

/** The machine has changed speed if every solver's time moves by this factor, and the same way. */
const CHANGE = 1.15;
/** Rounds are left out only while this many stay, and this share of them. */
const KEPT = { rounds: 4, share: 1 / 4 };
/** A stall lies beyond Tukey's outer fence, and at least this factor above the upper quartile. */
const STALL = { fence: 3, factor: 1.2 };
/** A solver may have one stall in this many rounds. Any more are its own slow calls, and all count. */
const ROUNDS_PER_STALL = 16;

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

function stallsIn(series: Series): number[] {
  const sorted = ascending(series);
  const quartile = (which: number): number =>
    sorted[Math.round((which * (sorted.length - 1)) / 4)]!;
  const [lower, upper] = [quartile(1), quartile(3)];
  const fence = Math.max(upper + STALL.fence * (upper - lower), STALL.factor * upper);
  const stalls = [...series.keys()].filter((round) => series[round]! > fence);
  return stalls.length <= Math.ceil(series.length / ROUNDS_PER_STALL) ? stalls : [];
}

/** The indices of the rounds in which no solver was stalled. */
export function roundsWithoutStalls(group: readonly Series[]): number[] {
  const all = [...group[0]!.keys()];
  const stalled = new Set(group.flatMap(stallsIn));
  const kept = all.filter((round) => !stalled.has(round));
  return kept.length >= Math.max(KEPT.rounds, KEPT.share * all.length) ? kept : all;
}
