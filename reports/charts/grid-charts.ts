import { ascending, distinct, groupBy } from '../../harness/support/statistics.js';
import { type Grid, valueText } from '../analysis/grids.js';
import { meanOf } from '../analysis/standings.js';
import { atLevel, byName } from '../analysis/study.js';
import { type Axis, TIME_AXIS } from './axes.js';
import type { Chart } from './chart.js';
import { type Line, lineChart } from './line-chart.js';
import { styleAt } from './palette.js';

const MAX_LINES = 12;
/** Values that span this factor get a logarithmic axis. */
const WIDE_RANGE = 8;

function axisOf(title: string, values: readonly unknown[]): Axis {
  if (!values.every((value) => typeof value === 'number')) {
    const categories = distinct(values.map(valueText)).sort(byName);
    return { title, scale: 'linear', categories };
  }
  const ticks = ascending(distinct(values));
  const [least, most] = [ticks[0]!, ticks.at(-1)!];
  const scale = least > 0 && most >= WIDE_RANGE * least ? 'log' : 'linear';
  if (scale === 'log') return { title, scale, domain: [least / 1.15, most * 1.15], ticks };
  const margin = 0.04 * (most - least);
  return { title, scale, format: '~g', domain: [least - margin, most + margin], ticks };
}

/** Time against each option, with a line for each setting of the others. */
export function gridCharts(id: string, { solver, options, points, level }: Grid): Chart[] {
  return options.map((option, index) => {
    const x = axisOf(
      option,
      [...points.values()].map((point) => point[option]),
    );
    const others = options.filter((other) => other !== option);
    const settings = groupBy(
      points,
      ([, point]) =>
        others.map((other) => `${other}=${valueText(point[other])}`).join(' ') || solver,
    );
    const lines = [...settings].slice(0, MAX_LINES).map(([label, members], slot): Line => {
      const means = members
        .map(([name, point]) => ({ value: point[option], ...meanOf(level.study, name) }))
        .filter(({ unsolved }) => !unsolved);
      return {
        label,
        solver: '',
        style: styleAt(slot),
        marks: means.flatMap(({ marks }) => marks),
        points: means.map(({ value, seconds }) => [
          x.categories?.indexOf(valueText(value)) ?? (value as number),
          seconds,
        ]),
      };
    });
    const cut = settings.size > MAX_LINES ? `; ${MAX_LINES} of ${settings.size} settings` : '';
    return lineChart({
      ...atLevel(level, `${id}-${index + 1}`, `Time of ${solver} against ${option}`),
      subtitle: `mean time, where it solved every problem${cut}`,
      x,
      y: { ...TIME_AXIS, title: 'Mean time (s)' },
      lines,
    });
  });
}
