import type { RunRecord } from '../../harness/records/record.js';
import { ascending, defined, distinct, median } from '../../harness/support/statistics.js';
import { MB, threeDigits } from '../../harness/support/units.js';
import {
  type Cell,
  figure,
  marked,
  numbers,
  type Row,
  type Table,
  wholeNumber,
  words,
} from '../tables/table.js';
import {
  aboveIdle,
  firstCallMarks,
  isSolved,
  medianOf,
  type Measurement,
  readsOriginal,
} from './measurement.js';
import { reductionNote } from './ranking.js';
import { seedGroups, type Study, type StudyProblem } from './study.js';

const CONFIDENCE = 0.95;

/** The narrowest pair of order statistics that covers the median with 95%, or else the range. */
export function medianInterval(values: readonly number[]): {
  low: number;
  high: number;
  coverage: number;
} {
  const sorted = ascending(values);
  const n = sorted.length;
  let [trim, logTerm] = [0, -n * Math.LN2];
  let tail = Math.exp(logTerm);
  for (;;) {
    logTerm += Math.log((n - trim) / (trim + 1));
    if (2 * (tail + Math.exp(logTerm)) > 1 - CONFIDENCE) break;
    tail += Math.exp(logTerm);
    trim++;
  }
  return { low: sorted[trim]!, high: sorted[n - 1 - trim]!, coverage: 1 - 2 * tail };
}

export function megabytes(bytes: number | undefined): Cell {
  return figure(bytes === undefined ? undefined : bytes / MB, threeDigits);
}

function middle(values: readonly (number | undefined)[]): Cell {
  const known = defined(values);
  return known.length > 0 ? figure(median(known), threeDigits) : '';
}

/** The median time, the ends of its interval, and their coverage. */
function timeCells(measurements: readonly Measurement[]): Cell[] {
  const [{ records, chargedReduction }] = measurements as [Measurement];
  // Repeats of one seed are not independent of each other, so with several seeds each counts once.
  const times =
    measurements.length > 1
      ? measurements.map(({ time }) => time?.seconds ?? Infinity)
      : records.map((run) => (isSolved(run) ? run.seconds! + chargedReduction : Infinity));
  const statuses = distinct(defined(measurements.map(({ failure }) => failure?.status))).join(', ');
  const cell = (seconds: number): Cell =>
    seconds === Infinity ? statuses : figure(seconds, threeDigits);
  const centre = marked(
    cell(median(times)),
    measurements.flatMap(({ marks }) => marks),
  );
  const { low, high, coverage } = medianInterval(times);
  if (times.length === 1 || low === Infinity) return [centre, '', '', ''];
  return [centre, cell(low), cell(high), figure(100 * coverage, (value) => `${Math.floor(value)}`)];
}

function precision({ seconds, secondsInterval }: RunRecord): number | undefined {
  if (!seconds || !secondsInterval) return undefined;
  return (50 * (secondsInterval[1] - secondsInterval[0])) / seconds;
}

/** Such as "maxIter = 40 to 56". */
function effortCell(solved: readonly RunRecord[]): Cell {
  const efforts = ascending(defined(solved.map(({ effort }) => effort)));
  if (efforts.length === 0) return '';
  const show = (value: number): string =>
    Number.isInteger(value) ? wholeNumber(value) : `${Number(value.toPrecision(3))}`;
  const range = distinct([efforts[0]!, efforts.at(-1)!].map(show)).join(' to ');
  return `${solved[0]!.effortOption ?? 'effort'} = ${range}`;
}

function cellsOf(seeds: readonly StudyProblem[], measurements: readonly Measurement[]): Cell[] {
  const records = measurements.flatMap((measurement) => measurement.records);
  const solved = records.filter(isSolved);
  const reduced = solved.length > 0 && !solved.some(readsOriginal);
  return [
    `${solved.length} of ${records.length}`,
    ...timeCells(measurements),
    figure(medianOf(solved, precision), (value) => value.toFixed(1)),
    marked(
      middle(measurements.map(({ firstSeconds }) => firstSeconds)),
      firstCallMarks(measurements.flatMap(({ marks }) => marks)),
    ),
    reduced ? middle(seeds.map(({ reductionSeconds }) => reductionSeconds)) : '',
    middle(solved.map(({ modellingSeconds }) => modellingSeconds)),
    figure(
      medianOf(solved, ({ iterations }) => iterations),
      wholeNumber,
    ),
    effortCell(solved),
    megabytes(medianOf(solved, ({ peakBytes }) => peakBytes)),
    megabytes(medianOf(solved, aboveIdle)),
  ];
}

export function mediansTable(study: Study): Table {
  const rows = [...seedGroups(study)].flatMap(([name, seeds]) =>
    study.solvers
      .map((solver) => ({
        solver,
        measurements: defined(seeds.map(({ measurements }) => measurements.get(solver))),
      }))
      .filter(({ measurements }) => measurements.length > 0)
      .map(({ solver, measurements }, index): Row => ({
        solver,
        startsGroup: index === 0,
        cells: [name, solver, ...cellsOf(seeds, measurements)],
      })),
  );
  return {
    id: 'medians',
    title: 'Medians',
    columns: [
      ...words('Problem', 'Solver'),
      ...numbers('Runs solved', 'Time (s)', 'Low', 'High', 'Coverage (%)', '± in a run (%)'),
      ...numbers('First call (s)', 'Reduction (s)', 'Modelling (s)', 'Iterations'),
      ...words('Effort'),
      ...numbers('Peak (MB)', 'Above idle (MB)'),
    ],
    rows,
    notes: [
      'Over the seeds, or over the repeats where there is one seed; a run that was not solved counts as endlessly slow. With several, Low and High are order statistics that enclose the true median time with the coverage shown, whatever the distribution; 95% takes six values. The other figures are over the solved runs.',
      ...reductionNote(study),
    ],
  };
}
