// Several rankings in one table: a row for each study, and a column for each solver.
import { defined, distinct } from '../../harness/support/statistics.js';
import { formatDuration, threeDigits } from '../../harness/support/units.js';
import { type Cell, figure, marked, numbers, prose, type Table, words } from '../tables/table.js';
import { listed } from './finding.js';
import { comparabilityNotes } from './ranking.js';
import { SHIFT_SECONDS, type Standing, standings } from './standings.js';
import { byName, type Study } from './study.js';

function meanCell(standing: Standing | undefined): Cell {
  if (!standing) return '';
  const { seconds, solved, unsolved, marks } = standing;
  if (solved === 0) return marked(unsolved.replace(/^\d+ (?=[^,]*$)/, ''), marks);
  const suffix = unsolved && ` (${unsolved})`;
  return marked(
    figure(seconds, (value) => formatDuration(value) + suffix),
    marks,
  );
}

function fastestCell(ranked: readonly Standing[]): string {
  const top = ranked.filter(({ atTop }) => atTop).map(({ solver }) => solver);
  if (top.length > 1) return `tie: ${listed(top)}`;
  const [first, second] = ranked.filter(({ solved }) => solved > 0);
  if (!first || !second) return first?.solver ?? '';
  const { value, low, high } = second.relative;
  return `${first.solver}, by ${threeDigits(value)}× (${threeDigits(low)} to ${threeDigits(high)})`;
}

/** Each study must be at one tolerance. `corner` says what the rows are. */
export function meansTable(
  id: string,
  corner: string,
  studies: readonly (readonly [name: string, Study])[],
): Table {
  const solvers = distinct(studies.flatMap(([, study]) => study.solvers)).sort(byName);
  const all = studies.map(([, study]) => study);
  const together: Study = {
    solvers,
    records: all.flatMap(({ records }) => records),
    problems: all.flatMap(({ problems }) => problems),
    onOriginal: distinct(all.flatMap(({ onOriginal }) => onOriginal)),
  };
  const rows = studies.map(([name, study]) => {
    const ranked = standings(study);
    const own = solvers.map((solver) => ranked.find((standing) => standing.solver === solver));
    return {
      cells: [name, ...own.map(meanCell), defined(own).length > 1 ? fastestCell(ranked) : ''],
    };
  });
  return {
    id,
    title: `Mean time by ${corner.toLowerCase()}`,
    columns: [...words(corner), ...numbers(...solvers), ...prose('Fastest')],
    rows,
    notes: [
      ...comparabilityNotes(together),
      `Geometric means, shifted by ${formatDuration(SHIFT_SECONDS)}, in which a problem that was not solved is charged as in the ranking. A lead is over the next solver, with its interval.`,
    ],
  };
}
