// The runs of Table 1, with the solvers sorted into VNS, general interior-point solvers and others.
import type { RunRecord } from '../../harness/records/record.js';
import { defined, distinct } from '../../harness/support/statistics.js';
import type { Study, StudyProblem } from '../analysis/study.js';
import { COUNTERPARTS } from './paper.js';

/** General interior-point solvers that are given (29), the most like SDPT3 first. */
const GENERAL_SOLVERS = ['sdpt3', 'conic', 'sedumi', 'csdp', 'sdpa', 'dsdp'];

export interface Table1Study {
  readonly study: Study;
  /** Runs on other seeds and in other forms. They test claims, and are in no ranking. */
  readonly claimRuns: readonly RunRecord[];
  /** The general solvers that have a time, or ran out of it. Table 1 sets VNS beside the first. */
  readonly generalSolvers: readonly string[];
  /** Solvers of other kinds, which the paper's claim is not about; `ipm` first. */
  readonly otherSolvers: readonly string[];
  /** A solver's name in Table 1, which says so if it stands in for SDPT3. */
  readonly nameOf: (solver: string) => string;
  /** VNS, the general solvers, and then the others. */
  readonly inOrder: readonly string[];
}

function programOf(solver: string): string {
  return solver.split(':')[0]!;
}

export function isSdpt3(solver: string): boolean {
  return programOf(solver) === 'sdpt3';
}

/** Leaves out ":native", which only says that the solver was given (29) as it stands. */
export function shortName(solver: string): string {
  return solver.replace(/:native$/, '');
}

export function groupSolvers(study: Study, claimRuns: readonly RunRecord[]): Table1Study {
  const { solvers, problems } = study;
  const general = GENERAL_SOLVERS.flatMap((name) =>
    solvers.filter((solver) => programOf(solver) === name),
  );
  const generalSolvers = general.filter((solver) =>
    defined(problems.map(({ measurements }) => measurements.get(solver))).some(
      ({ time, failure }) => time ?? failure!.status === 'timeout',
    ),
  );
  const vns: string[] = solvers.filter((solver) => solver === COUNTERPARTS.VNS);
  const otherSolvers = solvers
    .filter((solver) => !vns.includes(solver) && !general.includes(solver))
    .sort((a, b) => Number(b === 'ipm') - Number(a === 'ipm'));
  const standsIn = (solver: string): boolean =>
    programOf(solver) === 'conic' || (solver === generalSolvers[0] && !isSdpt3(solver));
  return {
    study,
    claimRuns,
    generalSolvers,
    otherSolvers,
    nameOf: (solver) => shortName(solver) + (standsIn(solver) ? ' (stand-in)' : ''),
    inOrder: [...vns, ...general, ...otherSolvers],
  };
}

/** "(p, q)", with the seed if there are several. */
export function sizeOf({ problems }: Study, { instance }: StudyProblem): string {
  const severalSeeds = distinct(problems.map((problem) => problem.instance.seed)).length > 1;
  return `(${instance.p}, ${instance.q})${severalSeeds ? ` seed ${instance.seed}` : ''}`;
}
