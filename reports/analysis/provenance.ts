// What failed, what it all ran on, and what makes the records hard to compare.
import { canonicalJson } from '../../harness/support/digest.js';
import { blasWarning, describeMachine } from '../../harness/records/environment.js';
import { type RunRecord, solverLabel } from '../../harness/records/record.js';
import { defined, distinct, groupBy } from '../../harness/support/statistics.js';
import { formatBytes, formatDuration, plural } from '../../harness/support/units.js';
import { figure, numbers, type Row, type Table, words } from '../tables/table.js';
import { isCold, isSolved } from './measurement.js';
import { levelsOf, type Study } from './study.js';

export function failuresTable({ problems }: Study): Table {
  const rows = problems.flatMap(({ name, measurements }) =>
    [...measurements].flatMap(([solver, { records }]) => {
      const failures = groupBy(
        records.filter(({ status }) => status !== 'solved'),
        ({ status, message }) => `${status} ${message}`,
      );
      return [...failures.values()].map(([first, ...rest]): Row => ({
        solver,
        cells: [name, solver, figure(rest.length + 1, String), first!.status, first!.message ?? ''],
      }));
    }),
  );
  return {
    id: 'failures',
    title: 'Every run that was not solved, with its reason',
    columns: [...words('Problem', 'Solver'), ...numbers('Runs'), ...words('Status', 'Reason')],
    rows,
  };
}

/** Runs whose time was disturbed, or that say why it is only cold. */
export function caveatsTable({ problems }: Study): Table {
  const rows = problems.flatMap(({ name, measurements }) =>
    [...measurements].flatMap(([solver, { records }]) => {
      const doubts = records.flatMap(({ disturbed, status, message }) =>
        defined([
          disturbed ? 'disturbed by other work on the machine' : undefined,
          status === 'solved' ? message : undefined,
        ]),
      );
      return [...groupBy(doubts, (doubt) => doubt)].map(([doubt, { length }]): Row => ({
        solver,
        cells: [name, solver, figure(length, String), doubt],
      }));
    }),
  );
  return {
    id: 'timing',
    title: 'Times to read with care',
    columns: [...words('Problem', 'Solver'), ...numbers('Runs'), ...words('Why')],
    rows,
  };
}

function conditionsOf(record: RunRecord): string[] {
  const { solverVersion, blas, kernels, environment, tolerance, absolute, limits } = record;
  const limitTexts = limits
    ? [
        limits.seconds ? formatDuration(limits.seconds) : 'no time limit',
        limits.bytes && formatBytes(limits.bytes),
      ]
    : [];
  return [
    solverLabel(record),
    solverVersion ?? '',
    blas ?? kernels ?? '',
    `${environment?.threads ?? ''}`,
    tolerance === undefined ? '' : `${tolerance} ${absolute ? 'absolute' : 'relative'}`,
    limitTexts.filter(Boolean).join(', '),
  ];
}

export function environmentTables({ records }: Study): Table[] {
  const machines = groupBy(records, ({ environment }) =>
    JSON.stringify([
      describeMachine(environment),
      environment?.nucbench ?? '',
      environment?.commit ?? '',
    ]),
  );
  const conditions = [
    ...groupBy(records, (record) => JSON.stringify(conditionsOf(record))).values(),
  ];
  const probes = (runs: RunRecord[]): string[] => [
    distinct(runs.filter(isSolved).map((run) => (isCold(run) ? 'cold' : 'steady'))).join(', '),
    distinct(defined(runs.map(({ clock }) => clock))).join(', '),
    distinct(defined(runs.map(({ memoryProbe }) => memoryProbe))).join(', '),
  ];
  return [
    {
      id: 'machines',
      title: 'Machines',
      columns: [...words('Machine', 'nucbench', 'Commit'), ...numbers('Runs')],
      rows: [...machines].map(([key, runs]) => ({
        cells: [...(JSON.parse(key) as string[]), figure(runs.length, String)],
      })),
    },
    {
      id: 'solvers',
      title: 'Solvers',
      columns: words(
        'Solver',
        'Version',
        'BLAS or kernels',
        'Threads',
        'Tolerance',
        'Limits',
        'Timing',
        'Clock',
        'Memory probe',
      ),
      rows: conditions.map((runs) => ({
        solver: solverLabel(runs[0]!),
        cells: [...conditionsOf(runs[0]!), ...probes(runs)],
      })),
      notes: [
        'Clock: "harness" timed the solve alone, "solver" is the program\'s own figure for its solve, and "process" includes its start-up and its files.',
      ],
    },
  ];
}

function missingRuns(whole: Study): string[] {
  return levelsOf(whole).flatMap(({ name, study: { solvers, problems } }) =>
    solvers.flatMap((solver) => {
      const missing = problems.filter(({ measurements }) => !measurements.has(solver)).length;
      if (missing === 0) return [];
      return `${solver} has no run on ${missing} of the ${problems.length} problems${name && ` at ε=${name}`}; they count as not solved`;
    }),
  );
}

export function warningsOf(study: Study): string[] {
  const { records, problems, onOriginal } = study;
  const warnings: string[] = [];
  const machines = distinct(records.map(({ environment }) => describeMachine(environment)));
  if (machines.length > 1) {
    warnings.push(
      `These records come from ${machines.length} different machines, so their times and memory cannot be compared: ${machines.join('; ')}`,
    );
  }
  for (const [solver, runs] of groupBy(records, solverLabel)) {
    const versions = distinct(defined(runs.map(({ solverVersion }) => solverVersion)));
    if (versions.length > 1) {
      warnings.push(`Runs of different versions of ${solver} are pooled: ${versions.join('; ')}`);
    }
    const variants = distinct(
      runs.map(({ solverDigest, options, effortOption = '', input = 'reduced' }) =>
        // The effort is found anew on each problem, so it does not make another solver.
        canonicalJson([solverDigest, { ...options, [effortOption]: 0 }, input]),
      ),
    );
    if (versions.length <= 1 && variants.length > 1) {
      warnings.push(
        `Runs of ${solver} with different sources or options are pooled; give each a name of its own to compare them`,
      );
    }
    warnings.push(
      ...defined(distinct(runs.map(({ blas }) => blas)).map((blas) => blasWarning(solver, blas))),
    );
  }
  const disturbed = records.filter((record) => record.disturbed).length;
  if (disturbed > 0) {
    warnings.push(
      `Other work on the machine disturbed ${disturbed} of ${plural(records.length, 'run')}; measure again on a quiet one before quoting their times`,
    );
  }
  const uncharged = problems.filter(
    ({ reductionSeconds, measurements }) =>
      reductionSeconds === undefined &&
      [...measurements].some(([solver, { time }]) => time && !onOriginal.includes(solver)),
  ).length;
  if (onOriginal.length > 0 && uncharged > 0) {
    warnings.push(
      `The reduction's time is not on record for ${plural(uncharged, 'problem')}, so no solver is charged for it there`,
    );
  }
  return [...warnings, ...missingRuns(study)];
}
