// How time and memory grow with size, within families of instances that differ in nothing else.
import { defined, distinct, groupBy, mean, median } from '../../harness/support/statistics.js';
import type { Mark } from '../tables/marks.js';
import { figure, grouped, marked, numbers, type Row, type Table, words } from '../tables/table.js';
import type { Study, StudyProblem } from './study.js';
import { combine, estimate, studentFactor } from './uncertainty.js';

const MIN_SIZES = 3;
/** With a wider 95% margin, an exponent cannot tell one power from the next. */
const MAX_MARGIN = 0.75;

export interface SizePoint {
  readonly size: number;
  readonly seconds: number;
  /** Half the width of the time's interval, in logarithms. */
  readonly noise: number;
  readonly marks: readonly Mark[];
  readonly peakBytes?: number;
  readonly aboveIdleBytes?: number;
}

export interface SizeSeries {
  readonly family: string;
  readonly axis: 'q' | 'p' | 'l';
  /** Each solver's points. A size at which it failed on any seed is left out. */
  readonly points: ReadonlyMap<string, readonly SizePoint[]>;
}

export interface Exponent {
  readonly exponent: number;
  /** Half the width of its 95% interval. */
  readonly margin: number;
}

/**
 * The least-squares slope on log–log axes, if it is sure enough to quote. A few points can fall on
 * a line by chance, so the margin is at least what their own `noise` would give.
 */
export function fitExponent(
  points: readonly (readonly [number, number | undefined])[],
  noise = 0,
): Exponent | undefined {
  const logs = points.flatMap(([x, y]) => (y ? [[Math.log(x), Math.log(y)] as const] : []));
  const n = logs.length;
  if (n < MIN_SIZES) return undefined;
  const [meanX, meanY] = [mean(logs.map(([x]) => x)), mean(logs.map(([, y]) => y))];
  const spread = mean(logs.map(([x]) => (x - meanX) ** 2));
  const exponent = mean(logs.map(([x, y]) => (x - meanX) * (y - meanY))) / spread;
  const scatter = mean(logs.map(([x, y]) => (y - meanY - exponent * (x - meanX)) ** 2));
  const margin = Math.max(
    studentFactor(n - 2) * Math.sqrt(scatter / spread / (n - 2)),
    noise / Math.sqrt(n * spread),
  );
  return margin <= MAX_MARGIN ? { exponent, margin } : undefined;
}

export function exponentOf(
  points: readonly SizePoint[],
  field: 'seconds' | 'peakBytes' | 'aboveIdleBytes',
): Exponent | undefined {
  return fitExponent(
    points.map((point) => [point.size, point[field]]),
    field === 'seconds' ? mean(points.map(({ noise }) => noise)) : 0,
  );
}

function pointOf(solver: string, size: number, seeds: readonly StudyProblem[]): SizePoint[] {
  const measurements = defined(seeds.map((problem) => problem.measurements.get(solver)));
  const times = defined(measurements.map(({ time }) => time));
  if (times.length < seeds.length) return [];
  const middle = (values: (number | undefined)[]): number | undefined =>
    values.includes(undefined) ? undefined : median(defined(values));
  const { low, high } = estimate(
    1,
    combine(times.map((time) => [1 / times.length, time.uncertainty])),
  );
  return [
    {
      size,
      seconds: median(times.map(({ seconds }) => seconds)),
      noise: Math.log(high / low) / 2,
      marks: measurements.flatMap(({ marks }) => marks),
      peakBytes: middle(measurements.map(({ peakBytes }) => peakBytes)),
      aboveIdleBytes: middle(measurements.map(({ aboveIdleBytes }) => aboveIdleBytes)),
    },
  ];
}

function pointsOf(
  solvers: readonly string[],
  problems: readonly StudyProblem[],
  sizeOf: (problem: StudyProblem) => number,
): SizeSeries['points'] {
  const sizes = [...groupBy(problems, sizeOf)].sort(([a], [b]) => a - b);
  return new Map(
    solvers.map((solver) => [
      solver,
      sizes.flatMap(([size, seeds]) => pointOf(solver, size, seeds)),
    ]),
  );
}

/**
 * A series lies within one family. A data set from files has its own name for a family and is in no
 * series, since a line from one data set to another would show no growth of anything.
 */
export function sizeSeries({ solvers, problems: all }: Study): SizeSeries[] {
  const problems = all.filter(
    ({ instance }) => instance.family && instance.family !== instance.name,
  );
  return (['q', 'p', 'l'] as const).flatMap((axis) => {
    const familyOf = ({ family, instance }: StudyProblem): string =>
      axis === 'q' ? family : `${family.replace(new RegExp(` ${axis}=\\d+`), '')} q=${instance.q}`;
    const sizeOf = ({ instance }: StudyProblem): number => instance[axis];
    return [...groupBy(problems, familyOf)]
      .filter(([, members]) => distinct(members.map(sizeOf)).length > 1)
      .map(([family, members]): SizeSeries => ({
        family,
        axis,
        points: pointsOf(solvers, members, sizeOf),
      }));
  });
}

function exponentRows({ family, axis, points }: SizeSeries): Row[] {
  const twoPlaces = (value: number): string => value.toFixed(2).replace('-0.00', '0.00');
  const rows = [...points].flatMap(([solver, own]) => {
    const fits = (['seconds', 'peakBytes', 'aboveIdleBytes'] as const).map((field) =>
      exponentOf(own, field),
    );
    if (defined(fits).length === 0) return [];
    const [time, ...rest] = fits.flatMap((fit) => [
      figure(fit?.exponent, twoPlaces),
      figure(fit?.margin, twoPlaces),
    ]);
    const marks = own.flatMap((point) => point.marks);
    return {
      solver,
      cells: [family, axis, solver, figure(own.length, String), marked(time!, marks), ...rest],
    };
  });
  return rows.map((row, index) => ({ ...row, startsGroup: index === 0 }));
}

export function exponentsTable(series: readonly SizeSeries[]): Table {
  return {
    id: 'exponents',
    title: 'Fitted exponents',
    columns: [
      ...words('Family', 'Size', 'Solver'),
      ...numbers('Sizes solved'),
      ...['Time', 'Peak memory', 'Above idle'].flatMap((group) => grouped(group, 'Exponent', '±')),
    ],
    rows: series.flatMap(exponentRows),
    notes: [
      `Least-squares slopes on log–log axes, with 95% margins, over the sizes that a solver solved for every seed. One is given only from ${MIN_SIZES} sizes on, and with a margin of ${MAX_MARGIN} at most. Fixed costs flatten them at small sizes.`,
    ],
  };
}
