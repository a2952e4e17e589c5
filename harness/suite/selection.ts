// Chooses some of a suite's runs, or of a folder's records, by solver and by instance.
import { InputError } from '../../solvers/input-error.js';
import { distinct } from '../support/statistics.js';

export interface Selection {
  readonly onlySolvers?: readonly string[];
  /** An instance is chosen if its name contains any of these. */
  readonly onlyInstances?: readonly string[];
}

export interface Names {
  /** As a report shows it, with its encoding. */
  readonly solver: string;
  /** The name that the points of a grid share. */
  readonly grid?: string;
  readonly instance: string;
}

const MAX_LISTED = 12;

/** "csdp" also names "csdp:arrow", and "mine" every point of its grid, such as "mine(rho=3)". */
function isNamed({ solver, grid }: Names, wanted: string): boolean {
  return solver === wanted || grid === wanted || solver.startsWith(`${wanted}:`);
}

/** A number is matched whole, so that "q=10" does not also choose "q=100", nor "λ=1" "λ=1.5". */
function contains({ instance }: Names, text: string): boolean {
  if (!/=[\d.]*\d$/.test(text)) return instance.includes(text);
  const [, ...followers] = instance.split(text);
  return followers.some((rest) => !/^(\.?\d|e-?\d)/.test(rest));
}

function choice(names: readonly string[]): string {
  const all = distinct(names).map((name) => `"${name}"`);
  const more = all.length > MAX_LISTED ? ` and ${all.length - MAX_LISTED} more` : '';
  return all.slice(0, MAX_LISTED).join(', ') + more;
}

/** A name or text that chooses nothing is refused, since it is most likely mistyped. */
export function selected<Item>(
  items: readonly Item[],
  { onlySolvers, onlyInstances }: Selection,
  namesOf: (item: Item) => Names,
): Item[] {
  const all = items.map(namesOf);
  const stranger = onlySolvers?.find((wanted) => !all.some((names) => isNamed(names, wanted)));
  if (stranger !== undefined) {
    throw new InputError(
      `--only-solvers: no solver is named "${stranger}"; there are ${choice(all.map(({ solver }) => solver))}`,
    );
  }
  const absent = onlyInstances?.find((text) => !all.some((names) => contains(names, text)));
  if (absent !== undefined) {
    throw new InputError(
      `--only-instances: no instance has "${absent}" in its name; there are ${choice(all.map(({ instance }) => instance))}`,
    );
  }
  const chosen = items.filter(
    (_, index) =>
      (onlySolvers?.some((wanted) => isNamed(all[index]!, wanted)) ?? true) &&
      (onlyInstances?.some((text) => contains(all[index]!, text)) ?? true),
  );
  if (chosen.length === 0 && items.length > 0) {
    throw new InputError('none of the chosen solvers has a run on any of the chosen instances');
  }
  return chosen;
}
