// The result of `history`. Its JSON is what --json prints.
import { InputError } from '../../../solvers/input-error.js';
import { distinct, groupBy } from '../../support/statistics.js';
import { type CaseId, caseKey, type CaseResult, worstOf } from '../judge/comparison.js';
import type { Criterion, Verdict } from '../judge/ratio-test.js';
import type { Commit } from './commits.js';
import type { Measurer } from './measurer.js';
import { walk, type Walk } from './search.js';
import { creepIn, type Link, ratioOf, type Track, tracksOf } from './track.js';

const RETRY = 'A commit that was skipped is tried again only with --fresh, or another --build.';

export interface MeasuredCommit extends Commit {
  /** Against the commit that was measured before it. */
  readonly verdict: Verdict | 'start' | 'skipped';
  /** Why it was skipped. */
  readonly message?: string;
  /** Worst first. */
  readonly cases: readonly CaseResult[];
}

export interface Regression {
  readonly commit: Commit;
  /** The commits just before it that could not be measured, and may be the cause as well. */
  readonly unmeasured: readonly Commit[];
  readonly cases: readonly CaseResult[];
}

export interface Creep {
  readonly from: Commit;
  readonly to: Commit;
  readonly cases: readonly CaseResult[];
}

export interface Point {
  readonly short: string;
  /** Over the time at the first point: the product of the steps' ratios. */
  readonly time?: number;
  readonly peakBytes?: number;
  readonly iterations?: number;
}

export interface Series extends CaseId {
  readonly points: readonly Point[];
}

export interface History extends Criterion {
  readonly version: 1;
  readonly verdict: Verdict;
  readonly commitsInRange: number;
  /** Oldest first. */
  readonly commits: readonly MeasuredCommit[];
  readonly regressions: readonly Regression[];
  readonly creeps: readonly Creep[];
  readonly series: readonly Series[];
  readonly notes: readonly string[];
}

/** The links that have the same ends, each case once. */
function bySpan(links: readonly Link[]): { from: number; to: number; cases: CaseResult[] }[] {
  return [...groupBy(links, ({ from, to }) => `${from} ${to}`).values()]
    .map((own) => ({
      from: own[0]!.from,
      to: own[0]!.to,
      cases: [...new Map(own.map(({ result }) => [caseKey(result), result])).values()],
    }))
    .sort((a, b) => a.to - b.to);
}

function seriesOf({ id, readings, links }: Track, commits: readonly Commit[]): Series {
  let time: number | undefined = 1;
  const points = [...readings].map(([place, { peakBytes, iterations }], index) => {
    const ratio = index === 0 ? 1 : ratioOf(links[index - 1]!, 'time');
    time = time && ratio && time * ratio;
    return { short: commits[place]!.short, time, peakBytes, iterations };
  });
  return { ...id, points };
}

function rowsOf(
  commits: readonly Commit[],
  { surveys, steps }: Walk,
  blamed: readonly Link[],
): MeasuredCommit[] {
  return [...surveys]
    .sort(([a], [b]) => a - b)
    .map(([place, { broken }]): MeasuredCommit => {
      const commit = commits[place]!;
      if (broken) return { ...commit, verdict: 'skipped', message: broken, cases: [] };
      const step = steps.find(({ to }) => to === place);
      if (!step) return { ...commit, verdict: 'start', cases: [] };
      const worse = blamed.filter(({ to }) => to === place).map(({ result }) => result);
      const groups = groupBy([...worse, ...step.comparison.cases], caseKey);
      const cases = [...groups.values()].map((results) => results[0]!);
      return { ...commit, verdict: worstOf(cases), cases };
    });
}

function requireSomethingToJudge({ surveys, steps }: Walk, tracks: readonly Track[]): void {
  if (steps.length === 0) {
    const reason = [...surveys.values()].findLast(({ broken }) => broken)!.broken!;
    throw new InputError(
      `fewer than two commits of the range can be measured: ${reason}\n${RETRY}`,
    );
  }
  if (tracks.length === 0) {
    throw new InputError('no commit solved any of the cases, so the gate could never fire');
  }
}

export async function follow(
  measurer: Measurer,
  commits: readonly Commit[],
  { threshold, confidence }: Criterion,
  mostSteps: number,
): Promise<History> {
  const walked = await walk(measurer, commits.length, mostSteps);
  const tracks = await tracksOf(measurer, walked);
  requireSomethingToJudge(walked, tracks);
  const creeping: Link[] = [];
  for (const track of tracks) {
    creeping.push(...(await creepIn(measurer, track, walked.bisected, threshold)));
  }

  const links = [
    ...walked.steps.flatMap(({ from, to, comparison }) =>
      comparison.cases.map((result) => ({ from, to, result })),
    ),
    ...tracks.flatMap((track) => track.links),
  ];
  const blamed = links.filter(({ result }) => result.verdict === 'regression');
  const lastIsBroken = walked.steps.at(-1)!.to < commits.length - 1;
  const notes = distinct(walked.steps.flatMap(({ comparison }) => comparison.notes));
  if ([...walked.surveys.values()].some(({ broken }) => broken)) notes.unshift(RETRY);
  if (lastIsBroken) notes.unshift('The end of the range could not be measured.');
  return {
    version: 1,
    verdict: worstOf([
      ...[...links, ...creeping].map(({ result }) => result),
      { verdict: lastIsBroken ? 'undecided' : 'unchanged' },
    ]),
    threshold,
    confidence,
    commitsInRange: commits.length,
    commits: rowsOf(commits, walked, blamed),
    regressions: bySpan(blamed).map(({ from, to, cases }) => ({
      commit: commits[to]!,
      unmeasured: commits.slice(from + 1, to),
      cases,
    })),
    creeps: bySpan(creeping).map(({ from, to, cases }) => ({
      from: commits[from]!,
      to: commits[to]!,
      cases,
    })),
    series: tracks.map((track) => seriesOf(track, commits)),
    notes,
  };
}
