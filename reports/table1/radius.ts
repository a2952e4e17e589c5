// The paper says that the radius form (21) costs VNS about the same as the penalised form (22).
import type { RunRecord } from '../../harness/records/record.js';
import { ascending, defined, groupBy } from '../../harness/support/statistics.js';
import { plural, threeDigits } from '../../harness/support/units.js';
import {
  type Cell,
  figure,
  grouped,
  numbers,
  type Table,
  wholeNumber,
  words,
} from '../tables/table.js';
import { type Claim, untested, verdictOf } from './claim.js';
import { SUBSTANTIAL } from './comparisons.js';
import { COUNTERPARTS, PAPER_GAMMA, SUITES } from './paper.js';

const GAMMAS = [
  { solver: PAPER_GAMMA, heading: "Radius, paper's γ", words: "the paper's γ of (79)" },
  { solver: COUNTERPARTS.VNS, heading: 'Radius, our γ', words: 'our γ' },
] as const;

/** One instance in both forms. `radius` has a run for each of `GAMMAS`. */
interface Pair {
  readonly penalised: RunRecord;
  readonly radius: readonly (RunRecord | undefined)[];
}

function pairsOf(records: readonly RunRecord[]): Pair[] {
  const own = records.filter(({ suite }) => suite === SUITES.radius);
  own.sort(({ instance: a }, { instance: b }) => a.q - b.q || a.seed! - b.seed!);
  return [...groupBy(own, ({ instance }) => `${instance.q} ${instance.seed}`).values()].flatMap(
    (runs) => {
      const penalised = runs.find(({ instance, status }) => instance.lambda && status === 'solved');
      const radius = GAMMAS.map(({ solver }) =>
        runs.find((run) => run.instance.radius && run.solver === solver),
      );
      return penalised && defined(radius).length > 0 ? { penalised, radius } : [];
    },
  );
}

function ratioOf(run: RunRecord | undefined, penalised: RunRecord): number | undefined {
  return run?.status === 'solved' ? run.iterations! / penalised.iterations! : undefined;
}

export function radiusClaims(records: readonly RunRecord[]): Claim[] {
  const pairs = pairsOf(records);
  return GAMMAS.map((gamma, index) => {
    const claim = `The radius form costs about the same as the penalised one, with ${gamma.words}`;
    const tried = pairs.filter(({ radius }) => radius[index]);
    if (tried.length === 0) return untested(claim, 'needs both forms; --claims runs them');
    const ratios = ascending(
      defined(tried.map(({ penalised, radius }) => ratioOf(radius[index], penalised))),
    );
    const unsolved = tried.length - ratios.length;
    const alike = ratios.every((ratio) => ratio <= SUBSTANTIAL && ratio >= 1 / SUBSTANTIAL);
    const range = [...new Set([ratios[0], ratios.at(-1)].map((ratio) => threeDigits(ratio ?? 0)))];
    const evidence = [
      ratios.length > 0 &&
        `${range.join(' to ')}× the iterations, on ${plural(ratios.length, 'instance')}`,
      unsolved > 0 && `${unsolved} not solved`,
    ];
    return {
      claim,
      verdict: verdictOf(alike && unsolved > 0 ? undefined : alike),
      evidence: evidence.filter(Boolean).join('; '),
    };
  });
}

function cellsOf(run: RunRecord | undefined, penalised: RunRecord): Cell[] {
  if (run?.status !== 'solved') return [run?.status ?? 'not run', ''];
  return [figure(run.iterations, wholeNumber), figure(ratioOf(run, penalised), threeDigits)];
}

export function radiusTable(records: readonly RunRecord[]): Table {
  return {
    id: 'table1-radius',
    title: 'Iterations of VNS on the penalised form and on the radius form with the same solution',
    columns: [
      ...words('(p, q)'),
      ...numbers('Seed', 'M', 'Penalised'),
      ...GAMMAS.flatMap(({ heading }) => grouped(heading, 'Iterations', 'Ratio')),
    ],
    rows: pairsOf(records).map(({ penalised, radius }) => {
      const { p, q, seed, radius: M } = defined(radius)[0]!.instance;
      return {
        cells: [
          `(${p}, ${q})`,
          figure(seed, String),
          figure(M, threeDigits),
          figure(penalised.iterations, wholeNumber),
          ...radius.flatMap((run) => cellsOf(run, penalised)),
        ],
      };
    }),
    notes: [
      `M is the nuclear norm of the solution for λ = 1. An iteration takes one SVD in either form. Our γ starts low and is raised when it proves too small; its count includes those restarts. "About the same" is read as within a factor of ${SUBSTANTIAL}.`,
    ],
  };
}
