// Table 1 in full: a row for each size and solver.
import { threeDigits } from '../../harness/support/units.js';
import { megabytes } from '../analysis/medians.js';
import { firstCallMarks, type Measurement, readsOriginal } from '../analysis/measurement.js';
import { caveatNotes, reductionNote } from '../analysis/ranking.js';
import type { StudyProblem } from '../analysis/study.js';
import {
  type Cell,
  figure,
  grouped,
  marked,
  numbers,
  prose,
  type Row,
  type Table,
  wholeNumber,
  words,
} from '../tables/table.js';
import { type Table1Study, sizeOf } from './study.js';
import { reasons } from './notes.js';
import { forecast, objective } from './tables.js';

function cellsOf({ reductionSeconds }: StudyProblem, measurement: Measurement): Cell[] {
  const { time, failure, marks, records } = measurement;
  if (!time) {
    return ['', '', '', forecast(measurement) ?? marked(failure!.status, marks), '', '', '', ''];
  }
  const { iterations, iterationBound, reducedObjective } = records[0]!;
  return [
    figure(iterations, wholeNumber),
    figure(iterationBound, wholeNumber),
    objective(reducedObjective),
    marked(figure(time.seconds, threeDigits), marks),
    marked(figure(measurement.firstSeconds, threeDigits), firstCallMarks(marks)),
    records.some(readsOriginal) ? '' : figure(reductionSeconds, threeDigits),
    megabytes(measurement.peakBytes),
    megabytes(measurement.aboveIdleBytes),
  ];
}

export function detailTable(paper: Table1Study): Table {
  const { study, inOrder, nameOf } = paper;
  const rows = study.problems.flatMap((problem) =>
    inOrder
      .filter((solver) => problem.measurements.has(solver))
      .map((solver, index): Row => ({
        solver,
        startsGroup: index === 0,
        cells: [
          sizeOf(study, problem),
          nameOf(solver),
          ...cellsOf(problem, problem.measurements.get(solver)!),
        ],
      })),
  );
  return {
    id: 'table1-detail',
    title: 'Every solver, in detail',
    columns: [
      ...words('(p, q)'),
      ...prose('Solver'),
      ...numbers('Iter', 'Bound (58)'),
      { label: 'Objective', numeric: true, ifWide: 'drop in a terminal' },
      ...grouped('Time (s)', 'Solve', 'First call', 'Reduction'),
      ...grouped('Memory (MB)', 'Peak', 'Above idle'),
    ],
    rows,
    notes: [
      ...reasons(paper, inOrder),
      ...caveatNotes(study),
      ...reductionNote(study),
      'A solve\'s time is the steady one, of repeated calls, unless it is marked. "Above idle" leaves out the idle Node, Octave or MATLAB.',
    ],
  };
}
