// The held-out error along a path, above the rank at each λ.
import type { TopLevelSpec } from 'vega-lite';
import type { ErrorCurve } from '../../harness/fit/error-curve.js';
import { channel } from './axes.js';
import { type Chart, CHART_WIDTH, CONFIG, SCHEMA } from './chart.js';
import { PLOT_HEIGHT } from './line-chart.js';
import { styleAt } from './palette.js';

const RANK_HEIGHT = 80;
const AXIS_PIXELS = 80;
const MAX_MARKED_POINTS = 60;

export function cvChart(cv: ErrorCurve, name: string): Chart {
  const { lambdas, errors, standardErrors, ranks, best, oneStandardError } = cv;
  const values = lambdas.map((x, k) => ({
    x,
    error: errors[k]!,
    low: errors[k]! - standardErrors[k]!,
    high: errors[k]! + standardErrors[k]!,
    rank: ranks[k]!,
  }));
  const measure = cv.weighted ? 'Weighted mean squared error' : 'Mean squared error';
  const gaps = cv.unsolved ? `; ${cv.unsolved.length} unsolved λ left out` : '';
  const scale = lambdas.includes(0) ? 'linear' : 'log';
  const x = channel('x', { title: 'λ', scale }, lambdas) as { axis: object };
  const unlabelledX = { ...x, axis: { ...x.axis, title: null, labels: false } };
  const y = (field: string): object => ({
    field,
    type: 'quantitative',
    title: measure,
    scale: { zero: false },
    axis: { format: '~g', tickCount: 6 },
  });
  const rank = {
    field: 'rank',
    type: 'quantitative',
    title: 'Rank',
    scale: { domain: [0, Math.max(1, ...ranks)], nice: true },
    axis: { format: 'd', tickCount: Math.min(4, Math.max(1, ...ranks)), tickMinStep: 1 },
  };
  const labelled = (label: string, lambda: number): { label: string; x: number } => ({
    label: `${label}: λ = ${Number(lambda.toPrecision(4))}, rank ${ranks[lambdas.indexOf(lambda)]}`,
    x: lambda,
  });
  const choices = [labelled('Best', best), labelled('One standard error', oneStandardError)];
  const byChoice = (range: unknown[]): object => ({
    field: 'label',
    type: 'nominal',
    title: null,
    scale: { domain: choices.map(({ label }) => label), range },
    legend: { symbolType: 'stroke', symbolSize: 400, symbolStrokeWidth: 2, labelLimit: 0 },
  });
  const rules = {
    data: { values: choices },
    mark: { type: 'rule', strokeWidth: 1.5 },
    encoding: {
      stroke: byChoice([styleAt(1).colour, styleAt(2).colour]),
      strokeDash: byChoice([
        [1, 0],
        [5, 4],
      ]),
    },
  };
  const color = styleAt(0).colour;
  const point = values.length <= MAX_MARKED_POINTS && { color, size: 25, opacity: 1 };
  const line = { type: 'line', color, strokeWidth: 1.6, point };
  const bars = {
    mark: { type: 'rule', color: '#999' },
    encoding: { y: y('low'), y2: { field: 'high' } },
  };
  const panels = [
    {
      height: PLOT_HEIGHT,
      encoding: { x: unlabelledX },
      layer: [bars, rules, { mark: line, encoding: { y: y('error') } }],
    },
    { height: RANK_HEIGHT, encoding: { x }, layer: [rules, { mark: line, encoding: { y: rank } }] },
  ];
  const vconcat = panels.map((panel) => ({ width: CHART_WIDTH - AXIS_PIXELS, ...panel }));
  const spec = { $schema: SCHEMA, data: { values }, spacing: 8, vconcat, config: CONFIG };
  return {
    id: 'cv',
    title: `${cv.folds}-fold cross-validation`,
    subtitle: `${name}; bars are ± one standard error${gaps}`,
    spec: spec as TopLevelSpec,
    empty: false,
  };
}
