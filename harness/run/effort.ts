// Time to accuracy, for solvers that do not stop on our tolerance. Each attempt is a fresh process.
import { DEFAULT_TIME_LIMIT } from '../process/limits.js';
import { withCaveat } from '../records/record.js';
import type { ResolvedSolver } from '../registry/resolve.js';
import type { Effort } from '../registry/spec.js';
import { formatDuration, plural } from '../support/units.js';
import { THIS_MACHINE } from '../timing/machine.js';
import { attempt, type RunOutcome } from './attempt.js';
import {
  MAX_ATTEMPTS,
  neighbour,
  searchEffort,
  type Searched,
  type Tried,
} from './effort-search.js';
import type { Run, RunSettings } from './settings.js';

/** The search's budget, in time limits, where the suite gives none. */
const BUDGET_IN_LIMITS = 5;
/** Starting the processes takes this long, however short the limit. */
const LEAST_BUDGET_SECONDS = 60;
/** An effort that only just passes may miss on a disguised copy, and is then raised this often. */
export const RAISES = 2;

/** A run whose solver has its option fixed, and how that came out. */
export interface Attempt {
  readonly run: Run;
  readonly outcome: RunOutcome;
}

export function searchBudget({ budgetSeconds }: Effort, { limits }: RunSettings): number {
  const limit = limits.seconds ?? DEFAULT_TIME_LIMIT;
  return budgetSeconds ?? Math.max(LEAST_BUDGET_SECONDS, BUDGET_IN_LIMITS * limit);
}

function withEffort(solver: ResolvedSolver, value: number, raises = 0): ResolvedSolver {
  return { ...solver, raises, options: { ...solver.options, [solver.spec.effort!.option]: value } };
}

export function effortOf({ spec, options }: ResolvedSolver): number {
  return options[spec.effort!.option] as number;
}

/** The solver with one step more of effort. Nothing if it has no `effort`, or was raised enough. */
export function raised(solver: ResolvedSolver): ResolvedSolver | undefined {
  const { spec, raises = RAISES } = solver;
  if (!spec.effort || raises >= RAISES) return undefined;
  return withEffort(solver, neighbour(spec.effort, effortOf(solver), 1), raises + 1);
}

/** The record names the effort apart from the options that the suite gave. */
export async function attemptAtEffort(run: Run): Promise<Attempt> {
  const { instance, solver, settings } = run;
  const outcome = await attempt(instance, solver, { ...settings, trace: false });
  const effortOption = solver.spec.effort!.option;
  const given = Object.entries(outcome.record.options!).filter(([name]) => name !== effortOption);
  const record = {
    ...outcome.record,
    options: given.length > 0 ? Object.fromEntries(given) : undefined,
    effort: outcome.record.status === 'solved' ? effortOf(solver) : undefined,
    effortOption,
  };
  return { run, outcome: { ...outcome, record } };
}

/** `cutShort` if the budget ended it. */
async function search(run: Run): Promise<Searched<Attempt> & { cutShort: boolean }> {
  const { instance, solver, settings } = run;
  const { machine = THIS_MACHINE, progress } = settings;
  const effort = solver.spec.effort!;
  const end = machine.now() + searchBudget(effort, settings);
  let [available, cutShort, done] = [true, false, 0];
  const searched = await searchEffort(
    effort,
    async (value) => {
      const text = `${solver.name} on ${instance.record.name}: attempt ${done + 1}, ${effort.option} = ${value}`;
      progress?.({ kind: 'working', text, done: done++, total: MAX_ATTEMPTS });
      const result = await attemptAtEffort({ ...run, solver: withEffort(solver, value) });
      const { status, error } = result.outcome.record;
      available &&= status !== 'unavailable';
      const tooMuch = status === 'timeout' || status === 'out-of-memory';
      return { result, error, accepted: status === 'solved', tooMuch };
    },
    () => available && !(cutShort = machine.now() >= end),
  );
  return { ...searched, cutShort };
}

/** What stopped the search, with the figures and the log of one attempt. */
function withoutSuccess(tried: readonly Tried<Attempt>[], { option }: Effort): Attempt {
  const unavailable = tried.find(({ result }) => result.outcome.record.status === 'unavailable');
  if (unavailable) return unavailable.result;
  const closest = tried.reduce((a, b) => ((b.error ?? Infinity) < (a.error ?? Infinity) ? b : a));
  const { value, result } = tried.find(({ tooMuch }) => tooMuch) ?? closest;
  const { run, outcome } = result;
  const range = `${plural(tried.length, 'value')} of ${option} from ${tried[0]!.value} to ${tried.at(-1)!.value}`;
  const best =
    closest.value !== value && closest.error !== undefined
      ? `; the least error was ${closest.error.toExponential(1)}, at ${closest.value}`
      : '';
  const message = `tried ${range}; at ${value}, ${outcome.record.message}${best}`;
  return { run, outcome: { ...outcome, record: { ...outcome.record, message } } };
}

function adviceToReverse({ option, factor }: Effort): string {
  const [better, from, reversed] = factor > 1 ? ['smaller', 0.01, 0.1] : ['larger', 1, 2];
  return `${option} works backwards, since ${better} values are more accurate: write effort: { option: ${option}, from: ${from}, factor: ${reversed} }`;
}

/** The attempt at the least effort that passes, and those with less effort, least first. */
export async function atLeastEffort(run: Run): Promise<Attempt & { lesser: Attempt[] }> {
  const effort = run.solver.spec.effort!;
  const { tried, backwards, cutShort } = await search(run);
  const place = tried.findIndex(({ accepted }) => accepted);
  const found = tried[place]?.result ?? withoutSuccess(tried, effort);
  let { record } = found.outcome;
  if (backwards) record = withCaveat(record, 'effort-backwards', adviceToReverse(effort));
  else if (cutShort) {
    const budget = formatDuration(searchBudget(effort, run.settings));
    const words = `the search for the least effort was cut short (its budget is ${budget})`;
    record = withCaveat(record, 'search-cut-short', words);
  }
  const lesser = tried
    .slice(0, place < 0 ? undefined : place)
    .filter(({ error, tooMuch }) => error !== undefined && !tooMuch)
    .map(({ result }) => result);
  return { run: found.run, outcome: { ...found.outcome, record }, lesser };
}
