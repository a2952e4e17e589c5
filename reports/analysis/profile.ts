// The share of problems that each solver solves, as a function of the time that it is allowed.
import { ascending, defined } from '../../harness/support/statistics.js';
import type { Study, StudyProblem } from './study.js';

export interface ProfileStep {
  readonly within: number;
  /** The share of all problems solved within that. Problems that nobody solved count too. */
  readonly share: number;
}

/** `unitOf` gives the seconds in which a problem's times are counted. */
function profiles(
  { solvers, problems }: Study,
  unitOf: (problem: StudyProblem) => number,
): Map<string, ProfileStep[]> {
  const units = problems.map(unitOf);
  return new Map(
    solvers.map((solver) => {
      const times = ascending(
        problems.flatMap(({ measurements }, index) => {
          const time = measurements.get(solver)?.time;
          return time ? time.seconds / units[index]! : [];
        }),
      );
      const steps = times.map((within, index) => ({
        within,
        share: (index + 1) / problems.length,
      }));
      return [solver, steps.filter(({ within }, index) => within !== times[index + 1])];
    }),
  );
}

/** Those of Dolan and Moré (2002): a time is divided by that of the problem's fastest solver. */
export function performanceProfiles(study: Study): Map<string, ProfileStep[]> {
  return profiles(study, ({ measurements }) =>
    Math.min(...defined([...measurements.values()].map(({ time }) => time?.seconds))),
  );
}

/** The same in plain seconds. */
export function budgetProfiles(study: Study): Map<string, ProfileStep[]> {
  return profiles(study, () => 1);
}
