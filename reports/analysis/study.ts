// Records arranged as a grid of problems and solvers.
import {
  type InstanceRecord,
  problemId,
  type RunRecord,
  solverLabel,
} from '../../harness/records/record.js';
import { defined, distinct, groupBy, largest } from '../../harness/support/statistics.js';
import { reductionOf, type Measurement, measurementOf, readsOriginal } from './measurement.js';

export interface StudyProblem {
  readonly instance: InstanceRecord;
  readonly tolerance?: number;
  /** The instance's name, with the tolerance if there are several. */
  readonly name: string;
  /** The name of the instance's family, likewise with the tolerance. */
  readonly family: string;
  /** What a failure is charged, in seconds. */
  readonly charge: number;
  /** One figure for all solvers, so that its noise cannot reorder them. */
  readonly reductionSeconds?: number;
  readonly measurements: ReadonlyMap<string, Measurement>;
}

export interface Study {
  readonly records: readonly RunRecord[];
  readonly solvers: readonly string[];
  readonly problems: readonly StudyProblem[];
  /** The solvers that work on A and B. If there are any, the others are charged the reduction. */
  readonly onOriginal: readonly string[];
}

/** The part of a study at one tolerance. */
export interface Level {
  readonly tolerance?: number;
  /** Such as "1e-8". Empty if the study has no other tolerance. */
  readonly name: string;
  readonly study: Study;
}

/** With no time limit on record, a failure costs this many times the slowest run. */
export const CHARGE_WITHOUT_LIMIT = 10;

/** Records arrive in any order from a cluster; a report should not depend on it. */
export const byName = new Intl.Collator('en', { numeric: true }).compare;

export function toleranceText(tolerance: number | undefined): string {
  return tolerance?.toExponential().replace('+', '') ?? 'unknown';
}

function timeLimitOf(records: readonly RunRecord[]): number | undefined {
  const limits = defined(records.map(({ limits }) => limits?.seconds));
  return limits.length > 0 ? largest(limits) : undefined;
}

export function studyOf(records: readonly RunRecord[]): Study {
  const severalTolerances = distinct(records.map(({ tolerance }) => tolerance)).length > 1;
  const onOriginal = distinct(records.filter(readsOriginal).map(solverLabel)).sort(byName);
  const fallback =
    timeLimitOf(records) ??
    CHARGE_WITHOUT_LIMIT * largest([0.1, ...defined(records.map(({ seconds }) => seconds))]);
  const problems = [
    ...groupBy(records, (record) => `${problemId(record)}\n${record.instance.hash}`).values(),
  ].map((runs): StudyProblem => {
    const { instance, tolerance } = runs[0]!;
    const suffix = severalTolerances ? ` ε=${toleranceText(tolerance)}` : '';
    const reduction = reductionOf(runs);
    const charged = onOriginal.length > 0 ? reduction : undefined;
    const measurements = new Map(
      [...groupBy(runs, solverLabel)]
        .sort(([a], [b]) => byName(a, b))
        .map(([solver, repeats]) => [solver, measurementOf(repeats, charged)]),
    );
    const slowest = largest(defined([...measurements.values()].map(({ time }) => time?.seconds)));
    return {
      instance,
      tolerance,
      name: instance.name + suffix,
      family: (instance.family ?? 'all instances') + suffix,
      charge: Math.max(timeLimitOf(runs) ?? fallback, slowest),
      reductionSeconds: reduction?.seconds,
      measurements,
    };
  });
  problems.sort((a, b) => byName(a.family, b.family) || byName(a.name, b.name));
  const solvers = distinct(records.map(solverLabel)).sort(byName);
  return { records, solvers, problems, onOriginal };
}

/** Some of the problems, with those of `solvers` that have a run on any of them. */
export function partOf(
  study: Study,
  problems: readonly StudyProblem[],
  solvers = study.solvers,
): Study {
  const present = solvers.filter((solver) =>
    problems.some(({ measurements }) => measurements.has(solver)),
  );
  const records = problems.flatMap(({ measurements }) =>
    present.flatMap((solver) => measurements.get(solver)?.records ?? []),
  );
  return { ...study, records, solvers: present, problems };
}

/** The study split by tolerance, tightest first. Times to different tolerances are never pooled. */
export function levelsOf(study: Study): Level[] {
  const groups = groupBy(study.problems, ({ tolerance }) => tolerance);
  return [...groups]
    .sort(([a = Infinity], [b = Infinity]) => a - b)
    .map(([tolerance, problems]) => ({
      tolerance,
      name: groups.size > 1 ? toleranceText(tolerance) : '',
      study: partOf(study, problems),
    }));
}

/** A file's name or a title, told apart by its tolerance if there are several. */
export function atLevel({ name }: Level, id: string, title: string): { id: string; title: string } {
  return name ? { id: `${id}-${name}`, title: `${title}, at ε=${name}` } : { id, title };
}

/** The problems that differ only in their seed. */
export function seedGroups({ problems }: Study): Map<string, StudyProblem[]> {
  return groupBy(problems, ({ name }) => name.replace(/ seed=\d+/, ''));
}
