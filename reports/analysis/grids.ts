// Solvers that were run at every point of a grid of options.
import { solverLabel } from '../../harness/records/record.js';
import { canonicalJson } from '../../harness/support/digest.js';
import { distinct, groupBy } from '../../harness/support/statistics.js';
import { keepColumns, type Table, words } from '../tables/table.js';
import { rankingTable } from './ranking.js';
import { atLevel, type Level, partOf } from './study.js';

export type GridPoint = Readonly<Record<string, unknown>>;

export interface Grid {
  /** The solver's name, without the values of the grid's options. */
  readonly solver: string;
  /** The options that take more than one value. */
  readonly options: readonly string[];
  /** By the name that each point has in the study. */
  readonly points: ReadonlyMap<string, GridPoint>;
  /** The study of these points alone. */
  readonly level: Level;
}

export function valueText(value: unknown): string {
  if (value === undefined) return 'default';
  return typeof value === 'string' ? value : canonicalJson(value);
}

export function gridsOf(level: Level): Grid[] {
  const { study } = level;
  const runs = study.records.filter(({ grid }) => grid);
  return [...groupBy(runs, ({ grid }) => grid!.solver)].flatMap(([solver, own]) => {
    const points = new Map(own.map((run) => [solverLabel(run), run.grid!.point]));
    const all = [...points.values()];
    const options = distinct(all.flatMap((point) => Object.keys(point))).filter(
      (option) => distinct(all.map((point) => valueText(point[option]))).length > 1,
    );
    if (options.length === 0) return [];
    const names = [...points.keys()];
    const tried = study.problems.filter(({ measurements }) =>
      names.some((name) => measurements.has(name)),
    );
    return { solver, options, points, level: { ...level, study: partOf(study, tried, names) } };
  });
}

/** The ranking of a grid's points among themselves, with a column for each option. */
export function gridTable(id: string, { solver, options, points, level }: Grid): Table {
  const { columns, rows } = keepColumns(rankingTable(level), (_, j) => j > 0);
  return {
    ...atLevel(level, id, `Time of ${solver} by its options`),
    columns: [...words(...options), ...columns],
    rows: rows.map((row) => ({
      ...row,
      cells: [
        ...options.map((option) => valueText(points.get(row.solver!)![option])),
        ...row.cells,
      ],
    })),
    notes: [
      'As in the ranking, but relative to the best setting. That setting was chosen on these same problems, which flatters it against a solver that was not tuned.',
    ],
  };
}
