// Rounds in which the solvers met different machines: it changed speed between their turns, or its
// host stalled it in one of them. Such a round says little about their ratios, and is left out.
import { ascending, mean } from '../support/statistics.js';

/** A solver's seconds per call, round by round. The series of a group have the same length. */
export type Series = readonly number[];

/** An outlier lies this many interquartile ranges above the upper quartile, and this factor at least. */
interface Fence {
  readonly ranges: number;
  readonly factor: number;
}

/** Tukey's inner fence, for a change of speed, and his outer one, for a stall. */
const CHANGE: Fence = { ranges: 1.5, factor: 1.05 };
const STALL: Fence = { ranges: 3, factor: 1.2 };
/** No change of speed is larger than this factor. */
const LARGEST_CHANGE = 2;
/** Outliers of two solvers are alike if their logarithms differ by less than this factor. */
const ALIKE = 2;
/** A solver may have one stall in this many rounds. Any more are its own slow calls, and all count. */
const ROUNDS_PER_STALL = 16;
/** Rounds are left out only while this many stay, and this share of them. */
const KEPT = { rounds: 4, share: 1 / 4 };

interface Outlier {
  readonly round: number;
  /** The logarithm of the factor by which it passes the median. */
  readonly size: number;
}

/** For each solver, the rounds in which it was slow beside the others, with the slowest first. */
function outliersOf(group: readonly Series[], rounds: number[], fence: Fence): Outlier[][] {
  return group.map((own, solver) => {
    const others = group.toSpliced(solver, 1);
    const beside = (round: number): number =>
      others.length > 0 ? mean(others.map((series) => Math.log(series[round]!))) : 0;
    const logs = rounds.map((round) => Math.log(own[round]!) - beside(round));
    const sorted = ascending(logs);
    const [lower, middle, upper] = [1, 2, 3].map(
      (quartile) => sorted[Math.round((quartile * (sorted.length - 1)) / 4)]!,
    ) as [number, number, number];
    const bound = upper + Math.max(fence.ranges * (upper - lower), Math.log(fence.factor));
    return rounds
      .map((round, place) => ({ round, size: logs[place]! - middle }))
      .filter(({ size }) => size > bound - middle)
      .sort((a, b) => b.size - a.size);
  });
}

/**
 * The machine slows any solver as often as the next, and by as much. So an outlier is put down to it
 * only if every other solver has one like it, and a solver's own slow calls keep their share.
 */
function changesOfSpeed(group: readonly Series[], rounds: number[]): Outlier[] {
  if (group.length < 2) return [];
  const lists = outliersOf(group, rounds, CHANGE).map((list) =>
    list.filter(({ size }) => size < Math.log(LARGEST_CHANGE)),
  );
  const areAlike = (rank: number): boolean => {
    const sizes = lists.map((list) => list[rank]?.size ?? 0);
    return Math.max(...sizes) < ALIKE * Math.min(...sizes);
  };
  return lists.flatMap((list) => list.filter((_, rank) => areAlike(rank)));
}

function stalls(group: readonly Series[], rounds: number[]): Outlier[] {
  const most = Math.ceil(rounds.length / ROUNDS_PER_STALL);
  return outliersOf(group, rounds, STALL).flatMap((list) => (list.length <= most ? list : []));
}

function without(rounds: number[], outliers: readonly Outlier[]): number[] {
  const spoilt = new Set(outliers.map(({ round }) => round));
  const kept = rounds.filter((round) => !spoilt.has(round));
  return kept.length >= Math.max(KEPT.rounds, KEPT.share * rounds.length) ? kept : rounds;
}

export interface Unspoilt {
  /** The indices of the rounds that count. */
  readonly rounds: number[];
  /** The times in those rounds. */
  readonly group: Series[];
}

/**
 * What looks like changes of speed may be slow calls that all the solvers have. So these rounds are
 * kept out of the ratios only: one factor brings all the times back to their level with them.
 */
export function unspoilt(group: readonly Series[]): Unspoilt {
  const all = [...group[0]!.keys()];
  const even = without(all, changesOfSpeed(group, all));
  const rounds = without(even, stalls(group, even));
  const unstalled = all.filter((round) => rounds.includes(round) || !even.includes(round));
  const levelIn = (some: number[]): number =>
    mean(group.map((series) => Math.log(mean(some.map((round) => series[round]!)))));
  const factor = Math.exp(levelIn(unstalled) - levelIn(rounds));
  return { rounds, group: group.map((series) => rounds.map((round) => factor * series[round]!)) };
}
