import { defined, groupBy } from '../../harness/support/statistics.js';
import { plural } from '../../harness/support/units.js';
import { meanOf } from '../analysis/standings.js';
import { levelsOf, partOf, type Study } from '../analysis/study.js';
import { TIME_AXIS } from './axes.js';
import type { Chart } from './chart.js';
import { type Line, lineChart } from './line-chart.js';
import type { Style } from './palette.js';

/** Over the instances that were run at the most tolerances, so that a line follows the same ones. */
export function accuracyChart(study: Study, styles: ReadonlyMap<string, Style>): Chart | undefined {
  const instances = groupBy(study.problems, ({ instance }) => `${instance.name}\n${instance.hash}`);
  const alike = groupBy(instances.values(), (problems) =>
    problems
      .map(({ tolerance }) => tolerance)
      .sort()
      .join(),
  );
  const [chosen = []] = [...alike.values()].sort(
    (a, b) => b[0]!.length - a[0]!.length || b.length - a.length,
  );
  const levels = levelsOf(partOf(study, chosen.flat()));
  const ticks = defined(levels.map(({ tolerance }) => tolerance));
  if (ticks.length < 2) return undefined;

  const lines = study.solvers.map((solver): Line => {
    const means = levels
      .map((level) => ({ tolerance: level.tolerance ?? NaN, ...meanOf(level.study, solver) }))
      .filter(({ unsolved }) => !unsolved);
    return {
      label: solver,
      solver,
      style: styles.get(solver)!,
      marks: means.flatMap(({ marks }) => marks),
      points: means.map(({ tolerance, seconds }) => [tolerance, seconds]),
    };
  });
  const domain: [number, number] = [ticks[0]! / 1.5, ticks.at(-1)! * 1.5];
  return lineChart({
    id: 'accuracy',
    title: 'Time against accuracy',
    subtitle: `mean over ${plural(chosen.length, 'instance')}, where a solver solved them all`,
    x: { title: 'Tolerance', scale: 'log', domain, ticks, reversed: true },
    y: { ...TIME_AXIS, title: 'Mean time (s)' },
    lines,
  });
}
