import { type RunRecord, caveatsOf, solverLabel } from '../../harness/records/record.js';
import { defined, distinct, groupBy } from '../../harness/support/statistics.js';
import { formatDuration, plural, threeDigits } from '../../harness/support/units.js';
import { DRIFT_FACTOR } from '../../harness/timing/disturbance.js';
import { type Cell, figure, marked, numbers, prose, type Table } from '../tables/table.js';
import { listed } from './finding.js';
import { firstCallMarks, medianOf, readsOriginal, wereTimedApart } from './measurement.js';
import { SHIFT_SECONDS, shiftedGeometricMean, type Standing, standings } from './standings.js';
import { atLevel, CHARGE_WITHOUT_LIMIT, type Level, type Study } from './study.js';

export function reductionNote({ onOriginal }: Study): string[] {
  if (onOriginal.length === 0) return [];
  return [
    `Since ${listed(onOriginal)} ${onOriginal.length > 1 ? 'work' : 'works'} on A and B, every other solver's time includes the reduction that it relies on. Their memory does not.`,
  ];
}

/** Notes on the solvers whose times were not taken on the same terms as the others'. */
export function comparabilityNotes(study: Study): string[] {
  const { records, solvers } = study;
  const having = (test: (record: RunRecord) => unknown): string[] =>
    distinct(records.filter(test).map(solverLabel));
  const notes = reductionNote(study);
  const apart = study.problems.filter(({ measurements }) =>
    wereTimedApart([...measurements.values()]),
  );
  if (apart.length > 0) {
    notes.push(
      `On ${apart.length} of ${plural(study.problems.length, 'problem')}, some solvers were timed apart from the others, so their intervals allow for the machine's speed to drift by ${DRIFT_FACTOR} times. \`run --retime\` brings together those whose calls fit the suite's timing budget.`,
    );
  }
  const absolute = having((record) => record.absolute);
  if (absolute.length > 0 && absolute.length < solvers.length) {
    notes.push(`The tolerance is absolute for ${listed(absolute)}, and relative for the others.`);
  }
  const searched = having(({ effort }) => effort !== undefined);
  if (searched.length > 0) {
    notes.push(
      `${listed(searched)}: timed at the least effort that the referee was found to accept. The search is not charged, while the others must know by themselves when to stop.`,
    );
  }
  if (records.some(({ instance }) => instance.path)) {
    notes.push(
      'A path counts as one problem: its time and iterations are sums over its values of λ, and it is solved only if all of them are.',
    );
  }
  const modelled = having(({ modellingSeconds }) => modellingSeconds !== undefined);
  if (modelled.length > 0) notes.push(`${listed(modelled)}: the time leaves out modelling.`);
  return notes;
}

/** A caveat's words are in the record's message. */
export function caveatNotes({ records }: Study): string[] {
  const explained = records.filter((record) => caveatsOf(record).length > 0);
  return [...groupBy(explained, solverLabel)].map(
    ([solver, runs]) =>
      `${solver}, in ${runs.length} of its runs: ${runs[0]!.message!.replace(/\.$/, '')}.`,
  );
}

/** The means of the first call, the reduction and the modelling. */
function otherTimes({ problems }: Study, { solver, solved, marks }: Standing): Cell[] {
  if (solved === 0) return ['', '', ''];
  const mean = (values: readonly (number | undefined)[]): Cell =>
    values.includes(undefined) ? '' : figure(shiftedGeometricMean(defined(values)), threeDigits);
  const measurements = problems.map((problem) => problem.measurements.get(solver));
  const finished = defined(measurements).filter(({ time }) => time);
  const first = measurements.map((own, i) => (own?.time ? own.firstSeconds : problems[i]!.charge));
  const reduces = !finished[0]!.records.some(readsOriginal);
  return [
    marked(mean(first), firstCallMarks(marks)),
    reduces ? mean(problems.map(({ reductionSeconds }) => reductionSeconds)) : '',
    mean(finished.map(({ records }) => medianOf(records, (run) => run.modellingSeconds))),
  ];
}

function unchargedReductionNote({ problems, onOriginal }: Study): string[] {
  const times = defined(problems.map(({ reductionSeconds }) => reductionSeconds));
  if (onOriginal.length > 0 || times.length < problems.length) return [];
  return [
    `The times leave out the reduction from A and B, which all solvers share; its mean is ${formatDuration(shiftedGeometricMean(times))}.`,
  ];
}

function remarks({ atTop, unsolved }: Standing, tied: boolean): string {
  return [atTop && tied ? 'tie' : '', unsolved].filter(Boolean).join(', ');
}

export function rankingTable(level: Level): Table {
  const { study } = level;
  const ranked = standings(study);
  const tied = ranked.filter(({ atTop }) => atTop).length > 1;
  const limited = study.records.some(({ limits }) => limits?.seconds !== undefined);
  const rows = ranked.map((standing, place) => {
    const { solver, seconds, solved, marks, relative } = standing;
    const bounded = place > 0 && solved > 0;
    return {
      solver,
      cells: [
        solver,
        figure(solved, () => `${solved}/${study.problems.length}`),
        figure(study.problems.length, String),
        marked(figure(seconds, threeDigits), marks),
        figure(relative.value, threeDigits),
        ...[relative.low, relative.high].map((end) => (bounded ? figure(end, threeDigits) : '')),
        ...otherTimes(study, standing),
        remarks(standing, tied),
      ],
    };
  });
  return {
    ...atLevel(level, 'ranking', 'Ranking by shifted geometric mean of time'),
    columns: [
      ...prose('Solver'),
      ...numbers('Solved'),
      { label: 'Problems', numeric: true, csvOnly: true },
      ...numbers('Mean (s)', 'Relative', 'Low', 'High'),
      { label: 'First call (s)', numeric: true, ifWide: 'drop in a terminal' },
      { label: 'Reduction (s)', numeric: true, csvOnly: true },
      { label: 'Modelling (s)', numeric: true, ifWide: 'drop' },
      ...prose('Remarks'),
    ],
    rows,
    notes: [
      ...caveatNotes(study),
      ...comparabilityNotes(study),
      ...unchargedReductionNote(study),
      `The mean is geometric, and shifted by ${formatDuration(SHIFT_SECONDS)}. A problem's time is the median of its repeats. If any repeat is not solved, or none was run, it is charged ${limited ? 'the time limit' : `${CHARGE_WITHOUT_LIMIT} times the slowest run, as there was no time limit`}.${ranked[1]?.solved ? ' Low and High bound Relative on these problems: a 95% interval for the measured noise, widened for the noise that was not measured. An interval that reaches 1 is a tie.' : ''}`,
    ],
  };
}
