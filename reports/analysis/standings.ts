// Each solver's mean time over a study's problems, and whether it is clearly behind the best.
import { defined, groupBy, mean } from '../../harness/support/statistics.js';
import { inOrder, type Mark } from '../tables/marks.js';
import type { Study } from './study.js';
import { combine, type Estimate, EXACT, ratioOf, type Time } from './uncertainty.js';

/** The shift of the geometric mean. The customary 10 s would hide all differences of fast solves. */
export const SHIFT_SECONDS = 1e-3;

export interface Mean extends Time {
  readonly solver: string;
  readonly solved: number;
  /** Such as "2 timeout, 1 skipped". */
  readonly unsolved: string;
  readonly marks: readonly Mark[];
}

export interface Standing extends Mean {
  /** Its mean divided by the best solver's mean. */
  readonly relative: Estimate;
  /** Whether it is the best, or within the uncertainty of it. */
  readonly atTop: boolean;
}

export function shiftedGeometricMean(values: readonly number[], shift = SHIFT_SECONDS): number {
  return shift * Math.expm1(mean(values.map((value) => Math.log1p(value / shift))));
}

export function meanOf({ problems }: Study, solver: string): Mean {
  const measurements = problems.map((problem) => problem.measurements.get(solver));
  const times = measurements.map(
    (measurement, index) =>
      measurement?.time ?? { seconds: problems[index]!.charge, uncertainty: EXACT },
  );
  const seconds = shiftedGeometricMean(times.map((time) => time.seconds));
  // The derivative of the mean's logarithm by that of one time.
  const weight = (time: Time): number =>
    (1 + SHIFT_SECONDS / seconds) / (1 + SHIFT_SECONDS / time.seconds) / times.length;
  const statuses = defined(
    measurements.map((measurement) => (measurement ? measurement.failure?.status : 'not run')),
  );
  return {
    solver,
    seconds,
    uncertainty: combine(times.map((time) => [weight(time), time.uncertainty])),
    solved: problems.length - statuses.length,
    unsolved: [...groupBy(statuses, (status) => status)]
      .map(([status, { length }]) => `${length} ${status}`)
      .join(', '),
    marks: inOrder(defined(measurements).flatMap(({ marks }) => marks)),
  };
}

/** Best first. */
export function standings(study: Study): Standing[] {
  const means = study.solvers
    .map((solver) => meanOf(study, solver))
    .sort((a, b) => a.seconds - b.seconds || b.solved - a.solved);
  return means.map((own, place) => {
    const relative = place === 0 ? { value: 1, low: 1, high: 1 } : ratioOf(own, means[0]!);
    return { ...own, relative, atTop: own.solved > 0 && relative.low <= 1 };
  });
}
