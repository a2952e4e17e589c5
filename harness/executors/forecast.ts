// What a run is likely to cost, judged by the same solver's runs at smaller sizes.
import { namesOf } from '../instance/identity.js';
import type { RunRecord } from '../records/record.js';
import type { PlannedRun } from './work.js';

/**
 * Factoring a dense matrix in all pq entries of X takes time in q⁶, and no method does worse. A
 * steeper slope between two sizes is noise.
 */
const MAX_EXPONENT = 6;

export interface Forecast {
  readonly seconds: number;
  readonly peakBytes?: number;
  /** The two runs that it rests on, the smaller first. */
  readonly basis: readonly [RunRecord, RunRecord];
}

/** The solver's records at the smaller sizes of the run's family, in rising order. */
export function smallerRuns(
  { instance, solver }: PlannedRun,
  records: readonly RunRecord[],
): RunRecord[] {
  const { family } = namesOf(instance);
  return records
    .filter(
      (record) =>
        record.solver === solver.name &&
        record.instance.family === family &&
        record.instance.q < instance.identity.q,
    )
    .sort((a, b) => a.instance.q - b.instance.q);
}

/**
 * Continues the power of q that joins the two largest sizes that the solver finished. Fixed costs
 * flatten that power, so a forecast tends to fall short of the truth.
 */
export function forecastOf(run: PlannedRun, records: readonly RunRecord[]): Forecast | undefined {
  const finished = smallerRuns(run, records).filter(
    ({ status, seconds }) => seconds && (status === 'solved' || status === 'inaccurate'),
  );
  const last = finished.at(-1);
  const before = finished.findLast(({ instance }) => instance.q < last!.instance.q);
  if (!last || !before) return undefined;
  const continued = (earlier: number, later: number): number => {
    const exponent = Math.log(later / earlier) / Math.log(last.instance.q / before.instance.q);
    const growth = run.instance.identity.q / last.instance.q;
    return later * growth ** Math.min(MAX_EXPONENT, Math.max(0, exponent));
  };
  return {
    seconds: continued(before.seconds!, last.seconds!),
    peakBytes: before.peakBytes && last.peakBytes && continued(before.peakBytes, last.peakBytes),
    basis: [before, last],
  };
}
