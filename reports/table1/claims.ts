// Which of the paper's claims the records bear out.
import { distinct, largest } from '../../harness/support/statistics.js';
import { formatBytes, GB, MB } from '../../harness/support/units.js';
import type { Study } from '../analysis/study.js';
import type { Mark } from '../tables/marks.js';
import { marked, prose, type Table, wholeNumber, words } from '../tables/table.js';
import { type Table1Study, isSdpt3 } from './study.js';
import {
  decidingComparison,
  type Comparison,
  comparisonsWithVns,
  ratioText,
  isBound,
  reaches,
  SUBSTANTIAL,
} from './comparisons.js';
import { type Claim, untested, type Verdict, verdictOf } from './claim.js';
import { COUNTERPARTS, PAPER_MEMORY_LIMIT_MB } from './paper.js';
import { radiusClaims } from './radius.js';
import { seedClaims } from './seeds.js';

/** The paper's own counts differ by a factor of 1.26. */
const SIMILAR_COUNTS = 1.5;

export function leadVerdict(comparison: Comparison | undefined): Verdict {
  return comparison ? verdictOf(reaches(comparison, SUBSTANTIAL)) : 'not tested';
}

function evidenceOf(comparison: Comparison, quantity: 'time' | 'memory'): string {
  return `at ${comparison.size}, ${ratioText(comparison, `the ${quantity} of VNS`)}`;
}

function marksIn(comparisons: readonly Comparison[]): Mark[] {
  return comparisons.flatMap(({ vns, other }) => [...vns.marks, ...other.marks]);
}

function iterationClaims({ problems }: Study): Claim[] {
  const [bounded, level] = [
    'VNS stops within the bound (58)',
    "VNS's iterations do not grow with size",
  ];
  const runs = problems
    .flatMap(({ measurements }) => measurements.get(COUNTERPARTS.VNS)?.records ?? [])
    .filter((run) => run.status === 'solved' && run.iterations && run.iterationBound);
  if (runs.length === 0) {
    return [bounded, level].map((claim) => untested(claim, 'no solved run of vns'));
  }

  const share = largest(
    runs.map(({ iterations, iterationBound }) => iterations! / iterationBound!),
  );
  const counts = runs.map(({ iterations }) => iterations!);
  const [fewest, most] = [-largest(counts.map((count) => -count)), largest(counts)];
  const severalSizes = distinct(runs.map(({ instance }) => instance.q)).length > 1;
  return [
    {
      claim: bounded,
      verdict: verdictOf(share <= 1),
      evidence: `it used at most ${Math.ceil(100 * share)}% of the bound`,
    },
    severalSizes
      ? {
          claim: level,
          verdict: verdictOf(most <= SIMILAR_COUNTS * fewest),
          evidence: `${wholeNumber(fewest)} to ${wholeNumber(most)}`,
        }
      : untested(level, 'needs two sizes'),
  ];
}

function leadClaim(
  { study, nameOf }: Table1Study,
  general: string,
  quantity: 'time' | 'memory',
): Claim {
  const lead = quantity === 'time' ? 'is substantially faster' : 'needs much less memory';
  const claim = `VNS ${lead} than ${nameOf(general)}`;
  const comparisons = comparisonsWithVns(study, general, quantity);
  const deciding = decidingComparison(comparisons);
  if (!deciding) return untested(claim, 'no size has a figure for both');
  const measured = comparisons.findLast((comparison) => !isBound(comparison)) ?? deciding;
  const shown = comparisons.filter(
    (comparison) => comparison === measured || comparison === deciding,
  );
  return {
    claim,
    verdict: leadVerdict(deciding),
    evidence: shown.map((comparison) => evidenceOf(comparison, quantity)).join('; '),
    marks: quantity === 'time' ? marksIn(shown) : [],
  };
}

function smallestSizeClaim(study: Study, sdpt3: string): Claim {
  const claim = 'SDPT3 is faster than VNS at (20, 10)';
  const comparison = comparisonsWithVns(study, sdpt3, 'time').find(({ q }) => q === 10);
  if (!comparison) return untested(claim, 'needs both at that size');
  const slower = reaches(comparison, 1);
  return {
    claim,
    verdict: verdictOf(slower === undefined ? undefined : !slower),
    evidence: evidenceOf(comparison, 'time'),
    marks: marksIn([comparison]),
  };
}

function largestSizeClaim({ problems }: Study, sdpt3: string): Claim {
  const claim = 'SDPT3 does not fit in 16 GB at (120, 60)';
  const run = problems.find(({ instance }) => instance.q === 60)?.measurements.get(sdpt3)
    ?.records[0];
  const paperLimit = PAPER_MEMORY_LIMIT_MB * MB;
  if (run?.estimatedBytes) {
    const relation = run.estimatedBytes > 16 * GB ? 'it agrees with' : 'compare';
    return untested(
      claim,
      `not run; ${relation} our estimate of ${formatBytes(run.estimatedBytes)}`,
    );
  }
  if (run?.peakBytes && (run.peakBytes > paperLimit || run.status === 'solved')) {
    const outcome = run.status === 'solved' ? 'solved the problem in' : 'was stopped on reaching';
    const evidence = `it ${outcome} ${formatBytes(run.peakBytes)}`;
    return { claim, verdict: verdictOf(run.peakBytes > paperLimit), evidence };
  }
  return untested(claim, 'no run got that far');
}

/** The main claim comes first. Those about SDPT3 in particular are not carried over to a stand-in. */
export function claimsOf(paper: Table1Study): Claim[] {
  const { study, generalSolvers, claimRuns } = paper;
  const sdpt3 = generalSolvers.find(isSdpt3);
  return [
    ...generalSolvers.flatMap((general) => [
      leadClaim(paper, general, 'time'),
      leadClaim(paper, general, 'memory'),
    ]),
    ...(sdpt3
      ? [smallestSizeClaim(study, sdpt3), largestSizeClaim(study, sdpt3)]
      : [untested('VNS beats SDPT3 itself', 'sdpt3 has no result here')]),
    ...iterationClaims(study),
    ...seedClaims(claimRuns),
    ...radiusClaims(claimRuns),
  ];
}

export function claimsTable(claims: readonly Claim[]): Table {
  return {
    id: 'claims',
    title: "The paper's claims, against these records",
    columns: [...prose('Claim'), ...words('Verdict'), ...prose('Evidence')],
    rows: claims.map(({ claim, verdict, evidence, marks = [] }) => ({
      cells: [claim, verdict, marked(evidence, marks)],
    })),
    notes: [
      `"Substantially" and "much less" are read as a factor of ${SUBSTANTIAL} at the largest size that can tell; a run that was stopped gives a bound. The paper tried SDPT3 alone, and its claim is carried over to other general solvers.`,
      "A long run is timed apart from VNS, and the interval of its ratio then allows for the machine's drift.",
    ],
  };
}
