// Performance profiles (Dolan and Moré, 2002).
import { ascending, defined } from '../../harness/support/statistics.js';
import type { Study } from './study.js';

export interface ProfileStep {
  /** τ: the time over that of the problem's fastest solver. */
  readonly ratio: number;
  /** The share of all problems solved within it. Problems that nobody solved count too. */
  readonly share: number;
}

export function performanceProfiles({ solvers, problems }: Study): Map<string, ProfileStep[]> {
  const fastest = problems.map(({ measurements }) =>
    Math.min(...defined([...measurements.values()].map(({ time }) => time?.seconds))),
  );
  return new Map(
    solvers.map((solver) => {
      const ratios = ascending(
        problems.flatMap(({ measurements }, index) =>
          defined([measurements.get(solver)?.time?.seconds]).map(
            (seconds) => seconds / fastest[index]!,
          ),
        ),
      );
      const steps = ratios.map((ratio, index) => ({ ratio, share: (index + 1) / problems.length }));
      return [solver, steps.filter(({ ratio }, index) => ratio !== ratios[index + 1])];
    }),
  );
}
