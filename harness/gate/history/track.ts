// One case over the commits at which it was solved, and the creep in it.
import { type CaseId, type CaseResult, caseKey } from '../judge/comparison.js';
import type { Measured } from '../judge/ratio-test.js';
import type { Measurer, Reading } from './measurer.js';
import type { Walk } from './search.js';

/** The steps' estimates are noisy, so a rise is put to the test from this share of the threshold. */
const WORTH_TESTING = 0.75;

export interface Span {
  readonly from: number;
  readonly to: number;
}

export interface Link extends Span {
  readonly result: CaseResult;
}

export interface Track {
  readonly id: CaseId;
  readonly readings: ReadonlyMap<number, Reading>;
  /** They pass over commits at which the case failed, so that no slowdown can hide behind one. */
  readonly links: readonly Link[];
}

async function linkOf(measurer: Measurer, id: CaseId, { from, to }: Span): Promise<Link> {
  const { cases } = await measurer.compare(from, to);
  return { from, to, result: cases.find((result) => caseKey(result) === caseKey(id))! };
}

export function ratioOf({ result }: Link, metric: Measured): number | undefined {
  return result.findings.find((finding) => finding.metric === metric)?.ratio;
}

export async function tracksOf(measurer: Measurer, { surveys }: Walk): Promise<Track[]> {
  const byCase = new Map<string, Map<number, Reading>>();
  for (const [place, { readings }] of [...surveys].sort(([a], [b]) => a - b)) {
    for (const reading of readings.filter(({ status }) => status === 'solved')) {
      const own = byCase.get(caseKey(reading)) ?? new Map<number, Reading>();
      byCase.set(caseKey(reading), own.set(place, reading));
    }
  }
  const tracks: Track[] = [];
  for (const readings of byCase.values()) {
    const places = [...readings.keys()];
    const { instance, solver, tolerance } = readings.get(places[0]!)!;
    const id = { instance, solver, tolerance };
    const links: Link[] = [];
    for (const [index, to] of places.slice(1).entries()) {
      links.push(await linkOf(measurer, id, { from: places[index]!, to }));
    }
    tracks.push({ id, readings, links });
  }
  return tracks;
}

/** The stretches between the regressions that have a commit to their name. */
function quietRuns(links: readonly Link[]): Link[][] {
  const runs: Link[][] = [[]];
  for (const link of links) {
    if (link.result.verdict === 'regression') runs.push([]);
    else runs.at(-1)!.push(link);
  }
  return runs.filter((run) => run.length > 1);
}

/** Where the steps add up to the most, if that comes near the threshold. */
function steepestRise(run: readonly Link[], metric: Measured, threshold: number): Span[] {
  let best: Span[] = [];
  let most = WORTH_TESTING * Math.log1p(threshold);
  let [from, rise] = [0, 0];
  for (const link of run) {
    if (rise <= 0) [from, rise] = [link.from, 0];
    rise += Math.log(ratioOf(link, metric) ?? 1);
    if (rise > most) [best, most] = [[{ from, to: link.to }], rise];
  }
  return best;
}

/** The steps only suggest where to look, since their errors add up. A direct comparison decides. */
export async function creepIn(
  measurer: Measurer,
  { id, links, readings }: Track,
  bisected: readonly Span[],
  threshold: number,
): Promise<Link[]> {
  const creeps: Link[] = [];
  for (const run of quietRuns(links)) {
    const whole = { from: run[0]!.from, to: run.at(-1)!.to };
    const suspects = [
      whole,
      ...steepestRise(run, 'time', threshold),
      ...steepestRise(run, 'memory', threshold),
      ...bisected,
    ].filter(
      ({ from, to }) =>
        from >= whole.from && to <= whole.to && readings.has(from) && readings.has(to),
    );
    for (const span of suspects) {
      const link = await linkOf(measurer, id, span);
      if (link.result.verdict !== 'regression') continue;
      creeps.push(link);
      break;
    }
  }
  return creeps;
}
