// A suite's solvers, with their grids multiplied out.
import { InputError } from '../../solvers/input-error.js';
import { portableValues } from '../../solvers/option-values.js';
import type { SolverOptions } from '../../solvers/solver.js';
import { type Effort, type SolverSpec, targetOf } from '../registry/spec.js';
import { parseDuration } from '../support/units.js';
import type { SolverDefinition } from './schema.js';
import { at, type SuiteSource } from './source.js';

function effortOf({ effort }: SolverDefinition): Effort | undefined {
  if (effort === undefined) return undefined;
  const given = typeof effort === 'string' ? { option: effort } : effort;
  const { option, from = 1, factor = 2, budget } = given;
  if (factor > 0.9 && factor < 1.1) {
    throw new InputError(`the effort's factor must be at least 1.1 or at most 0.9, not ${factor}`);
  }
  const budgetSeconds = budget === undefined ? undefined : parseDuration(`${budget}`);
  return { option, from, factor, budgetSeconds };
}

function gridPoints(grid: NonNullable<SolverDefinition['grid']>): SolverOptions[] {
  return Object.entries(grid).reduce<SolverOptions[]>(
    (points, [option, values]) =>
      points.flatMap((point) => values.map((value) => ({ ...point, [option]: value }))),
    [{}],
  );
}

export function specsOf(entry: SolverDefinition): SolverSpec[] {
  const { grid = {}, ...rest } = portableValues(entry);
  if (!entry.solver === !entry.command) {
    throw new InputError('a solver needs either "solver" (a name or a path) or "command"');
  }
  const spec = { ...rest, command: entry.command?.map(String), effort: effortOf(entry) };
  const set = [...Object.keys(entry.options ?? {}), ...Object.keys(grid), spec.effort?.option];
  const twice = set.find((option, index) => set.indexOf(option) !== index);
  if (twice !== undefined) {
    throw new InputError(`"${twice}" is set by more than one of options, grid and effort`);
  }
  if (Object.keys(grid).length === 0) return [spec];
  return gridPoints(grid).map((gridPoint) => ({
    ...spec,
    gridPoint,
    options: { ...spec.options, ...gridPoint },
  }));
}

/** Without multiplying anything out, so that a huge grid is refused at once. */
export function countSolvers({ definition }: SuiteSource): number {
  return definition.solvers.reduce((count: number, entry) => {
    const lists = typeof entry === 'string' ? [] : Object.values(entry.grid ?? {});
    return count + lists.reduce((points, { length }) => points * length, 1);
  }, 0);
}

export function solverSpecs(source: SuiteSource): SolverSpec[] {
  return source.definition.solvers.flatMap((entry, index) =>
    at(source, ['solvers', index], () => {
      const specs = typeof entry === 'string' ? [{ solver: entry }] : specsOf(entry);
      for (const spec of specs) targetOf(spec, source.folder);
      return specs;
    }),
  );
}
