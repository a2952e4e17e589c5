// The share of problems that each solver solves, against its lag behind the fastest or against time.
import { largest } from '../../harness/support/statistics.js';
import { plural } from '../../harness/support/units.js';
import { budgetProfiles, performanceProfiles, type ProfileStep } from '../analysis/profile.js';
import { meanOf } from '../analysis/standings.js';
import { atLevel, type Level, type Study } from '../analysis/study.js';
import type { Axis } from './axes.js';
import type { Chart } from './chart.js';
import { type Line, lineChart } from './line-chart.js';
import type { Style } from './palette.js';

/** Leaving out steps beyond these moves a curve by less than its own width. */
const MAX_STEPS = 250;
/** A staircase has markers on up to this many of its steps. */
const MARKERS = 5;

const SHARE: Axis = {
  title: 'Share of problems solved',
  scale: 'linear',
  format: '.0%',
  domain: [-0.03, 1.03],
  ticks: [0, 0.2, 0.4, 0.6, 0.8, 1],
};

/** Each solver's staircase over the whole of `domain`. */
function staircases(
  study: Study,
  profiles: ReadonlyMap<string, readonly ProfileStep[]>,
  [start, end]: readonly [number, number],
  styles: ReadonlyMap<string, Style>,
): Line[] {
  return [...profiles].map(([solver, steps], slot) => {
    const stride = Math.ceil(steps.length / MAX_STEPS);
    const kept = steps.filter((_, index) => index % stride === 0 || index === steps.length - 1);
    const at = (x: number): [number, number] => [
      x,
      kept.findLast(({ within }) => within <= x)?.share ?? 0,
    ];
    // Staircases often end at the same height, so each has its last marker at another place.
    const last = Math.max(start, kept.at(-1)?.within ?? start);
    const onPlateau = last * (end / last) ** ((slot + 1) / (profiles.size + 1));
    const spacing = Math.ceil(kept.length / MARKERS);
    const marked = kept.filter((_, index) => (index + slot) % spacing === 0);
    const markersAt = [...marked.map(({ within }) => within), onPlateau].map(at);
    const corners = [start, ...kept.map(({ within }) => within).filter((x) => x > start), end];
    const { marks } = meanOf(study, solver);
    return {
      label: solver,
      solver,
      style: styles.get(solver)!,
      marks,
      markersAt,
      points: corners.map(at),
    };
  });
}

function positions(profiles: ReadonlyMap<string, readonly ProfileStep[]>): number[] {
  return [...profiles.values()].flat().map(({ within }) => within);
}

export function profileChart(level: Level, styles: ReadonlyMap<string, Style>): Chart {
  const { study } = level;
  const profiles = performanceProfiles(study);
  const domain: [number, number] = [1, 2 * largest([1, ...positions(profiles)])];
  return lineChart({
    ...atLevel(level, 'profile', 'Performance profile'),
    subtitle: `${plural(study.problems.length, 'problem')}, unsolved ones included; higher is better`,
    x: { title: 'Time, relative to the fastest solver of each problem', scale: 'log', domain },
    y: SHARE,
    lines: staircases(study, profiles, domain, styles),
    steps: true,
  });
}

/** Each instance counts once for each tolerance. */
export function budgetChart(study: Study, styles: ReadonlyMap<string, Style>): Chart | undefined {
  const profiles = budgetProfiles(study);
  const times = positions(profiles);
  if (times.length === 0) return undefined;
  const domain: [number, number] = [-largest(times.map((time) => -time)) / 2, 2 * largest(times)];
  return lineChart({
    id: 'budget',
    title: 'Share solved within a budget of time',
    subtitle: `${plural(study.problems.length, 'problem')}, each an instance at one tolerance; higher is better`,
    x: { title: 'Time allowed for each problem (s)', scale: 'log', domain },
    y: SHARE,
    lines: staircases(study, profiles, domain, styles),
    steps: true,
  });
}
