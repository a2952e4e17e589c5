import { ascending, distinct } from '../../harness/support/statistics.js';
import { MB } from '../../harness/support/units.js';
import { exponentOf, type SizeSeries } from '../analysis/scaling.js';
import { TIME_AXIS } from './axes.js';
import type { Chart } from './chart.js';
import { type Line, lineChart } from './line-chart.js';
import type { Style } from './palette.js';

const QUANTITIES = {
  time: { title: 'Time against size', y: TIME_AXIS, field: 'seconds', unit: 1 },
  memory: {
    title: 'Peak memory against size',
    y: { ...TIME_AXIS, title: 'Peak memory (MB)' },
    field: 'peakBytes',
    unit: MB,
  },
} as const;
const SIZES = { q: 'Responses, q', p: 'Predictors, p', l: 'Observations, l' };

export type Quantity = keyof typeof QUANTITIES;

export interface SizeChartOptions {
  readonly references?: readonly Line[];
  readonly nameOf?: (solver: string) => string;
}

/** There is no growth to draw unless some solver has a figure at two sizes. */
export function sizeChart(
  id: string,
  quantity: Quantity,
  { family, axis, points }: SizeSeries,
  styles: ReadonlyMap<string, Style>,
  { references = [], nameOf = (solver) => solver }: SizeChartOptions = {},
): Chart | undefined {
  const { title, y, field, unit } = QUANTITIES[quantity];
  const measured = [...points].map(([solver, own]): Line => {
    const fit = exponentOf(own, field);
    return {
      label:
        nameOf(solver) + (fit ? `, slope ${fit.exponent.toFixed(1).replace('-0.0', '0.0')}` : ''),
      solver,
      style: styles.get(solver)!,
      marks: quantity === 'time' ? own.flatMap(({ marks }) => marks) : [],
      points: own
        .filter((point) => point[field])
        .map((point) => [point.size, point[field]! / unit]),
    };
  });
  if (measured.every((line) => line.points.length < 2)) return undefined;
  const lines = [...measured, ...references];
  const sizes = ascending(distinct(lines.flatMap((line) => line.points.map(([size]) => size))));
  return lineChart({
    id,
    title,
    subtitle: `${family}; solved sizes only`,
    x: {
      title: SIZES[axis],
      scale: 'log',
      domain: [sizes[0]! / 1.1, sizes.at(-1)! * 1.1],
      ticks: sizes.length <= 12 ? sizes : undefined,
    },
    y,
    lines,
  });
}
