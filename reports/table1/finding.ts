// Table 1 in words: the paper's main claim and our evidence, and then what other solvers add.
import { groupBy } from '../../harness/support/statistics.js';
import { threeDigits } from '../../harness/support/units.js';
import { TIMED_APART, timingCaveats } from '../analysis/finding.js';
import { wereTimedApart } from '../analysis/measurement.js';
import { type Table1Study, isSdpt3, shortName } from './study.js';
import type { Verdict } from './claim.js';
import { claimsOf, leadVerdict } from './claims.js';
import {
  decidingComparison,
  type Comparison,
  comparisonsWithVns,
  isBound,
  ratioText,
} from './comparisons.js';
import { PAPER_RUNS } from './paper.js';

/** The largest that SDPT3 finished in the paper. */
const PAPER_Q = 50;

function caveatsOf({ vns, other }: Comparison, solver: string): string[] {
  const caveats = timingCaveats([
    { solver: 'VNS', marks: vns.marks },
    { solver: shortName(solver), marks: other.marks },
  ]);
  return wereTimedApart([vns, other]) ? [...caveats, TIMED_APART] : caveats;
}

const PHRASES: Readonly<Record<Verdict, string>> = {
  held: 'holds',
  'did not hold': 'does not hold',
  undecided: 'is left open',
  'not tested': 'is not tested',
};

function standing(time: Verdict, memory: Verdict): string {
  if (time === memory) return PHRASES[time];
  return `${PHRASES[time]} for time, but ${PHRASES[memory]} for memory,`;
}

/** Nothing is said to hold unless VNS met a general interior-point solver. */
export function table1Finding({ study, generalSolvers: [general] }: Table1Study): string {
  const [time, memory] = (['time', 'memory'] as const).map((quantity) =>
    general ? decidingComparison(comparisonsWithVns(study, general, quantity)) : undefined,
  );
  if (!general || !time) {
    return "These runs do not test the paper's main claim, which needs vns and a general interior-point solver, such as conic or sdpt3, at the same size.";
  }
  const name = isSdpt3(general) ? 'SDPT3' : shortName(general);
  const described = isSdpt3(general) ? name : `${name}, a stand-in for SDPT3`;
  const figures = [`at ${time.size} ${name} takes ${ratioText(time, 'the time of VNS')}`];
  if (memory) {
    const where = memory.size === time.size ? '' : `at ${memory.size} `;
    figures.push(where + ratioText(memory, 'the memory'));
  }
  return [
    `The paper's main claim ${standing(leadVerdict(time), leadVerdict(memory))} against ${described}: ${figures.join(', and ')}.`,
    ...caveatsOf(time, general),
  ].join(' ');
}

/** The same in a few words. */
export function table1Headline({ study, generalSolvers: [general] }: Table1Study): string {
  const [time, memory] = (['time', 'memory'] as const).map((quantity) =>
    leadVerdict(
      general ? decidingComparison(comparisonsWithVns(study, general, quantity)) : undefined,
    ),
  ) as [Verdict, Verdict];
  const verdict = time === 'not tested' ? PHRASES[time] : standing(time, memory).replace(/,$/, '');
  return `Table 1: the paper's main claim ${verdict}`;
}

export function papersClaim(): string {
  const { VNS, SDPT3 } = PAPER_RUNS.get(PAPER_Q)!;
  const ratio = (index: 2 | 3): string => threeDigits(SDPT3![index] / VNS[index]);
  return `The paper claims that VNS, a first-order method, is substantially faster than a general interior-point solver on the cone program (29), and needs much less memory. In the paper's own figures, SDPT3 takes ${ratio(2)}× the time and ${ratio(3)}× the memory at (${2 * PAPER_Q}, ${PAPER_Q}).`;
}

function inverse(comparison: Comparison): Comparison {
  const { value, low, high } = comparison.ratio;
  return { ...comparison, ratio: { value: 1 / value, low: 1 / high, high: 1 / low } };
}

function againstVns(
  { study }: Table1Study,
  solver: string,
): { text: string; ahead: boolean } | undefined {
  const comparisons = comparisonsWithVns(study, solver, 'time');
  const comparison = comparisons.findLast((one) => !isBound(one)) ?? comparisons.at(-1);
  if (!comparison) return undefined;
  const ahead = comparison.ratio.high < 1;
  const tie = !ahead && !isBound(comparison) && comparison.ratio.low <= 1;
  const time = ahead
    ? `${solver} is ${ratioText(inverse(comparison), 'as fast as VNS')}`
    : `${solver} ${tie ? 'ties with VNS: it takes' : 'takes'} ${ratioText(comparison, 'the time of VNS')}`;
  const [vns, other] = [comparison.vns.peakBytes, comparison.other.peakBytes];
  const memory = vns && other ? `, in ${threeDigits(other / vns)}× the memory` : '';
  return {
    ahead,
    text: [`At ${comparison.size} ${time}${memory}.`, ...caveatsOf(comparison, solver)].join(' '),
  };
}

/** A paragraph for each solver of a kind that the paper did not try. */
export function beyondThePaper(paper: Table1Study): string[] {
  return paper.otherSolvers.flatMap((solver) => {
    const result = againstVns(paper, solver);
    if (!result) return [];
    if (solver !== 'ipm') return `${solver} is not in the paper. ${result.text}`;
    const conclusion = result.ahead
      ? ' So VNS has no lead over interior-point methods as such.'
      : '';
    return `What ipm adds: it is an interior-point method too, but uses the problem's structure in place of (29), and is not in the paper. ${result.text}${conclusion}`;
  });
}

/** What a terminal has room for after the finding. */
export function table1Asides(paper: Table1Study): string[] {
  const counts = [...groupBy(claimsOf(paper), ({ verdict }) => verdict)].map(
    ([verdict, { length }]) => `${length} ${verdict}`,
  );
  return [...beyondThePaper(paper), `Of the claims in the report: ${counts.join(', ')}.`];
}
