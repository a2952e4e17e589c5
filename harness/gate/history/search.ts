// Which commits to compare. It knows nothing of git or of processes.
import { distinct } from '../../support/statistics.js';
import type { Comparison } from '../judge/comparison.js';
import type { Measurer, Survey } from './measurer.js';

export interface Step {
  readonly from: number;
  readonly to: number;
  readonly comparison: Comparison;
}

export interface Walk {
  /** Of every commit that was looked at, by its place. */
  readonly surveys: ReadonlyMap<number, Survey>;
  /** Each starts where the one before ends. */
  readonly steps: readonly Step[];
  /** The longer steps that bisection took apart. */
  readonly bisected: readonly Step[];
}

/** An improvement may hide a regression. Mere noise is not followed, or it would lead to every commit. */
function hidesChange({ cases, threshold }: Comparison): boolean {
  return cases.some(({ findings }) =>
    findings.some(({ verdict, ratio = 1 }) =>
      verdict === 'undecided' ? ratio > 1 + threshold : verdict !== 'unchanged',
    ),
  );
}

function placesFrom(first: number, last: number): number[] {
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, index) => first + index);
}

/** Goes over `count` commits in at most `mostSteps` even steps, and bisects each that shows a change. */
export async function walk(measurer: Measurer, count: number, mostSteps: number): Promise<Walk> {
  const surveys = new Map<number, Survey>();
  const steps: Step[] = [];
  const bisected: Step[] = [];

  async function usableNear(aim: number, first: number, last: number): Promise<number | undefined> {
    const places = placesFrom(first, last).sort((a, b) => Math.abs(a - aim) - Math.abs(b - aim));
    for (const place of places) {
      surveys.set(place, await measurer.survey(place));
      if (!surveys.get(place)!.broken) return place;
    }
    return undefined;
  }

  async function bisect(from: number, to: number): Promise<void> {
    const step = { from, to, comparison: await measurer.compare(from, to) };
    const middle = hidesChange(step.comparison)
      ? await usableNear((from + to) / 2, from + 1, to - 1)
      : undefined;
    if (middle === undefined) {
      steps.push(step);
      return;
    }
    bisected.push(step);
    await bisect(from, middle);
    await bisect(middle, to);
  }

  const first = await usableNear(0, 0, count - 1);
  if (first === undefined) return { surveys, steps, bisected };
  const last = (await usableNear(count - 1, first, count - 1))!;
  const aims = placesFrom(1, mostSteps).map((step) =>
    Math.round(first + ((last - first) * step) / mostSteps),
  );
  let from = first;
  for (const aim of distinct(aims)) {
    if (aim <= from) continue;
    const to = (await usableNear(aim, from + 1, last))!;
    await bisect(from, to);
    from = to;
  }
  return { surveys, steps, bisected };
}
