import type { Fit } from '../../harness/fit/fit.js';
import { largest } from '../../harness/support/statistics.js';
import { formOf, FORM_SYMBOLS } from '../../solvers/problem/form.js';
import type { Chart } from './chart.js';
import { lineChart } from './line-chart.js';
import { styleAt } from './palette.js';

const MAX_LINES = 60;
const MAX_NAMED_LINES = 9;

/** Each singular value of U along a path. Only points that the referee confirmed are drawn. */
export function pathChart(fits: readonly Fit[], name: string): Chart {
  const solved = fits
    .filter(({ record }) => record.status === 'solved')
    .map(({ record, model }) => ({ form: formOf(record.instance), sigma: model!.singularValues }));
  const rank = largest([1, ...solved.map(({ sigma }) => sigma.length)]);
  const count = Math.min(rank, MAX_LINES);
  const named = count <= MAX_NAMED_LINES;
  const lines = Array.from({ length: count }, (_, k) => ({
    label: `σ${k + 1}`,
    solver: '',
    style: styleAt(named ? k : 0),
    points: solved.map(({ form, sigma }) => [form.value, sigma[k] ?? 0] as const),
  }));
  return lineChart({
    id: 'path',
    title: `${count < rank ? `The ${count} largest singular` : 'Singular'} values of U`,
    subtitle: name,
    x: {
      title: FORM_SYMBOLS[solved[0]?.form.name ?? 'penalised'],
      scale: solved.every(({ form }) => form.value > 0) ? 'log' : 'linear',
    },
    y: { title: 'Singular value', scale: 'linear', format: '~g' },
    lines,
    markers: named ? 'few' : 'none',
    legend: named,
  });
}
