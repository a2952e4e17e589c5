// The notes under Table 1's tables.
import { type RunRecord, solverLabel } from '../../harness/records/record.js';
import { distinct, groupBy } from '../../harness/support/statistics.js';
import { formatDuration } from '../../harness/support/units.js';
import { listed } from '../analysis/finding.js';
import { toleranceText } from '../analysis/study.js';
import { type Table1Study, isSdpt3, shortName, sizeOf } from './study.js';

export const MEMORY_NOTE =
  "Memory is the peak resident size of the solver's process, with the Node, Octave or MATLAB that it runs in.";

export const SCALING_NOTE =
  'We rescale (29) by powers of two, so that its optimum and the nuclear norm of its solution are of order 1. The paper does not say that it scales (29).';

/** Forecasts stand in the table, so all sizes that have one can share a note. */
function reasonOf({ status, message, forecastSeconds, limits }: RunRecord): string {
  return forecastSeconds && limits?.seconds
    ? `not started, since the forecast is above the time limit of ${formatDuration(limits.seconds)}`
    : (message ?? status);
}

/** Why figures are missing, for these solvers. */
export function reasons({ study }: Table1Study, solvers: readonly string[]): string[] {
  const failures = solvers.flatMap((solver) =>
    study.problems.flatMap((problem) => {
      const failure = problem.measurements.get(solver)?.failure;
      const why = failure && reasonOf(failure);
      return why ? { solver: shortName(solver), size: sizeOf(study, problem), why } : [];
    }),
  );
  return [...groupBy(failures, ({ solver, why }) => `${solver} ${why}`).values()].map(
    (same) => `${same[0]!.solver} at ${same.map(({ size }) => size).join(', ')}: ${same[0]!.why}.`,
  );
}

export function standInNote(
  { generalSolvers, nameOf }: Table1Study,
  solvers: readonly string[],
): string[] {
  const advice = generalSolvers.some(isSdpt3) ? '' : ' With SDPT3_PATH set, the real one runs too.';
  return solvers
    .filter((solver) => nameOf(solver) !== shortName(solver))
    .map(
      (solver) =>
        `${shortName(solver)} stands in for SDPT3: it is a general interior-point solver too, and is given the cone program (29).${advice}`,
    );
}

export function toleranceNote({ study }: Table1Study, solvers: readonly string[]): string {
  const groups = groupBy(
    study.records.filter((record) => solvers.includes(solverLabel(record))),
    ({ tolerance, absolute }) =>
      `${absolute ? 'an absolute' : 'a relative'} ${toleranceText(tolerance)}`,
  );
  const parts = [...groups].map(
    ([rule, runs]) => `${rule} for ${listed(distinct(runs.map(({ solver }) => solver)).sort())}`,
  );
  return `The objective is the reduced one, (22), which the referee confirmed to ${parts.sort().join(', and ')}.`;
}
