import type { RunRecord } from '../../harness/records/record.js';
import { groupBy } from '../../harness/support/statistics.js';
import { timeMarks, type Measurement } from '../analysis/measurement.js';
import type { Study, StudyProblem } from '../analysis/study.js';
import type { Chart } from './chart.js';
import { type Line, lineChart } from './line-chart.js';
import type { Style } from './palette.js';

const MAX_PROBLEMS = 6;
/** Errors below the rounding of the objective are drawn here. */
const ERROR_FLOOR = 1e-15;

interface Curve {
  readonly solver: string;
  readonly measurement: Measurement;
  readonly record: RunRecord;
}

function curvesOf({ measurements }: StudyProblem): Curve[] {
  return [...measurements].flatMap(([solver, measurement]) => {
    const record = measurement.records.find(({ trace }) => trace?.length);
    return record ? { solver, measurement, record } : [];
  });
}

/** The tightest tolerance; then the most solvers traced to their end, or at all; then the largest. */
function mostInformative(problems: readonly StudyProblem[]): StudyProblem {
  const finished = (problem: StudyProblem): number =>
    curvesOf(problem).filter(({ measurement }) => measurement.time).length;
  return problems.toSorted(
    (a, b) =>
      (a.tolerance ?? 0) - (b.tolerance ?? 0) ||
      finished(b) - finished(a) ||
      curvesOf(b).length - curvesOf(a).length ||
      b.instance.q - a.instance.q,
  )[0]!;
}

/** With a search for the least effort, each point is a run of its own. */
function isSearch({ effort, effortOption }: RunRecord): boolean {
  return effort !== undefined || effortOption !== undefined;
}

/** Attempts have a place among iterations if the solver counts them, or its effort is a count. */
function countsSteps(record: RunRecord): boolean {
  return !isSearch(record) || record.iterations !== undefined || Number.isInteger(record.effort);
}

/** Corollary 4.2: the gap is below ε at the bound K of (58), and below ε(K/k)² before. */
function boundLine({ solver, record }: Curve, style: Style): Line[] {
  const { instance, trace, iterationBound, tolerance } = record;
  if (!iterationBound || !tolerance || instance.lambda === undefined || isSearch(record)) return [];
  const points = [1, trace!.at(-1)![0]].map(
    (k) => [k, tolerance * (iterationBound / k) ** 2] as const,
  );
  return [
    { label: `${solver}: O(1/k²) bound`, solver, style, reference: true, markers: 'none', points },
  ];
}

/** Two charts for one problem of each of the first few families. */
export function convergenceCharts(
  { problems }: Study,
  styles: ReadonlyMap<string, Style>,
  nameOf = (solver: string): string => solver,
): Chart[] {
  const families = groupBy(
    problems.filter((problem) => curvesOf(problem).length > 0),
    ({ instance }) => instance.family,
  );
  const chosen = [...families.values()].slice(0, MAX_PROBLEMS).map(mostInformative);
  return chosen.flatMap((problem, index) => {
    const curves = curvesOf(problem);
    const line = ({ solver, record }: Curve, xOf: (point: number[]) => number): Line => ({
      label: nameOf(solver) + (isSearch(record) ? ' (attempts)' : ''),
      solver,
      style: styles.get(solver)!,
      markers: isSearch(record) ? 'all' : 'few',
      asGiven: true,
      points: record.trace!.map((point) => [xOf(point), Math.max(point[2], ERROR_FLOOR)]),
    });
    const common = {
      subtitle: problem.name,
      y: { title: 'Error in the objective', scale: 'log' },
    } as const;
    return [
      lineChart({
        ...common,
        id: `convergence-time-${index + 1}`,
        title: 'Error against time',
        x: { title: 'Time (s)', scale: 'log' },
        lines: curves.map((curve) => ({
          ...line(curve, (point) => point[1]! + curve.measurement.chargedReduction),
          marks: timeMarks([curve.record], curve.measurement.chargedReduction),
        })),
      }),
      lineChart({
        ...common,
        id: `convergence-iterations-${index + 1}`,
        title: 'Error against iterations',
        x: { title: 'Iterations', scale: 'log' },
        lines: [
          ...curves
            .filter(({ record }) => countsSteps(record))
            .map((curve) => line(curve, (point) => point[0]!)),
          ...curves.flatMap((curve) => boundLine(curve, styles.get(curve.solver)!)),
        ],
      }),
    ];
  });
}
