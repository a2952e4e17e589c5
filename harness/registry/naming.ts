// What solvers are called in records and reports.
import { InputError } from '../../solvers/input-error.js';
import { readableValues } from '../../solvers/option-values.js';
import type { SolverOptions } from '../../solvers/solver.js';
import { type RunRecord, solverLabel } from '../records/record.js';
import { canonicalJson } from '../support/digest.js';
import type { SolverSpec } from './spec.js';

export interface Named {
  readonly spec: SolverSpec;
  readonly name: string;
  readonly encoding?: string;
  /** Set for each of the solvers that a grid makes. */
  readonly grid?: RunRecord['grid'];
}

function withOptions(stem: string, options: SolverOptions = {}): string {
  const words = Object.entries(JSON.parse(canonicalJson(options)) as object).map(
    ([key, value]) => `${key}=${typeof value === 'string' ? value : JSON.stringify(value)}`,
  );
  return words.length > 0 ? `${stem}(${words.join(' ')})` : stem;
}

/** `stem` serves where the suite gives no name. */
export function namesFor(spec: SolverSpec, stem: string): Pick<Named, 'name' | 'grid'> {
  const { name, options = {}, gridPoint } = readableValues(spec);
  if (!gridPoint) return { name: name ?? withOptions(stem, options) };
  const fixed = Object.entries(options).filter(([option]) => !Object.hasOwn(gridPoint, option));
  return {
    name: name === undefined ? withOptions(stem, options) : withOptions(name, gridPoint),
    grid: { solver: name ?? withOptions(stem, Object.fromEntries(fixed)), point: gridPoint },
  };
}

/** Drops repeated entries, and tells apart plug-ins that give themselves the same name. */
export function withDistinctNames<Solver extends Named>(solvers: readonly Solver[]): Solver[] {
  const unique = [
    ...new Map(solvers.map((solver) => [canonicalJson(solver.spec), solver])).values(),
  ];
  const labelOf = ({ name, encoding }: Named): string => solverLabel({ solver: name, encoding });
  const clashes = (all: readonly Solver[], solver: Solver): boolean =>
    all.some((other) => other !== solver && labelOf(other) === labelOf(solver));
  const renamed = unique.map((solver) => {
    const { name, solver: word, command } = solver.spec;
    const written = word ?? command!.join(' ');
    if (name !== undefined || written === solver.name || !clashes(unique, solver)) return solver;
    const grid = solver.grid && { ...solver.grid, solver: `${solver.grid.solver} (${written})` };
    return { ...solver, name: `${solver.name} (${written})`, grid };
  });
  const twice = renamed.find((solver) => clashes(renamed, solver));
  if (twice) {
    throw new InputError(
      `two solvers are called "${twice.name}"; drop one, or give it another name`,
    );
  }
  return renamed;
}
