// The paper's instances are unpublished. Could its figures have come from instances drawn like ours?
import jStat from 'jstat';
import type { RunRecord } from '../../harness/records/record.js';
import { ascending, groupBy, largest, mean, total } from '../../harness/support/statistics.js';
import { plural } from '../../harness/support/units.js';
import { figure, grouped, numbers, type Table, wholeNumber, words } from '../tables/table.js';
import { type Claim, untested, verdictOf } from './claim.js';
import { MIN_SEEDS, PAPER_RUNS, SUITES } from './paper.js';

/** The chance of rejecting a claim that is true, at any of the sizes. */
const FALSE_ALARMS = 0.05;

const QUANTITIES = [
  {
    heading: 'Objective',
    claim: "The paper's objectives lie within the spread of our seeds",
    field: 'reducedObjective',
    inPaper: 1,
    format: (value: number): string => value.toFixed(2),
  },
  {
    heading: 'Iterations',
    claim: "The paper's counts of iterations lie within the spread of our seeds",
    field: 'iterations',
    inPaper: 0,
    format: wholeNumber,
  },
] as const;

type Quantity = (typeof QUANTITIES)[number];

interface Spread {
  readonly seeds: number;
  readonly mean: number;
  readonly deviation: number;
  readonly paper: number;
  /** How many standard deviations the paper's figure lies above the mean. */
  readonly score: number;
  readonly withinRange: boolean;
}

/** The runs by q. A size with a failure is left out, since the failure may be its slowest seed. */
function samplesOf(records: readonly RunRecord[]): [q: number, runs: RunRecord[]][] {
  const own = records.filter(({ suite }) => suite === SUITES.seeds);
  // Folders that are reported together may hold the same seed, which is still one draw.
  const draws = new Map(own.map((run) => [run.instance.name, run]));
  return [...groupBy([...draws.values()], ({ instance }) => instance.q)]
    .filter(([q, runs]) => PAPER_RUNS.has(q) && runs.length >= MIN_SEEDS)
    .filter(([, runs]) => runs.every(({ status }) => status === 'solved'))
    .sort(([a], [b]) => a - b);
}

function spreadOf(q: number, runs: readonly RunRecord[], { field, inPaper }: Quantity): Spread {
  const values = ascending(runs.map((run) => run[field]!));
  const [centre, seeds] = [mean(values), values.length];
  const deviation = Math.sqrt(total(values.map((value) => (value - centre) ** 2)) / (seeds - 1));
  const paper = PAPER_RUNS.get(q)!.VNS[inPaper];
  const withinRange = values[0]! <= paper && paper <= values.at(-1)!;
  return {
    seeds,
    mean: centre,
    deviation,
    paper,
    score: (paper - centre) / deviation,
    withinRange,
  };
}

/**
 * The half-width, in standard deviations, of Student's prediction interval for one more draw, with
 * Bonferroni's correction. The range would not serve: one draw in ten falls outside that of 20 others.
 */
function allowedScore(seeds: number, sizes: number): number {
  return jStat.studentt.inv(1 - FALSE_ALARMS / 2 / sizes, seeds - 1) * Math.sqrt(1 + 1 / seeds);
}

export function seedClaims(records: readonly RunRecord[]): Claim[] {
  const samples = samplesOf(records);
  return QUANTITIES.map((quantity) => {
    const { claim } = quantity;
    if (samples.length === 0) {
      return untested(claim, `needs ${MIN_SEEDS} seeds; --claims runs them`);
    }
    const spreads = samples.map(([q, runs]) => spreadOf(q, runs, quantity));
    const seeds = Math.min(...spreads.map((spread) => spread.seeds));
    const allowed = allowedScore(seeds, spreads.length);
    const furthest = largest(spreads.map(({ score }) => Math.abs(score)));
    const inRange = spreads.filter(({ withinRange }) => withinRange).length;
    return {
      claim,
      verdict: verdictOf(furthest <= allowed),
      evidence: `at most ${furthest.toFixed(1)} standard deviations from the mean of ${seeds} seeds, where chance allows ${allowed.toFixed(1)}; within their range at ${inRange} of ${plural(spreads.length, 'size')}`,
    };
  });
}

export function seedsTable(records: readonly RunRecord[]): Table {
  return {
    id: 'table1-seeds',
    title: "VNS on many seeds, beside the paper's figures",
    columns: [
      ...words('(p, q)'),
      ...numbers('Seeds'),
      ...QUANTITIES.flatMap(({ heading }) => grouped(heading, 'Mean', 'S.d.', 'Paper', 'z')),
    ],
    rows: samplesOf(records).map(([q, runs]) => ({
      cells: [
        `(${2 * q}, ${q})`,
        figure(runs.length, String),
        ...QUANTITIES.flatMap((quantity) => {
          const { mean: centre, deviation, paper, score } = spreadOf(q, runs, quantity);
          return [
            ...[centre, deviation, paper].map((value) => figure(value, quantity.format)),
            figure(score, (z) => z.toFixed(1).replace('-0.0', '0.0')),
          ];
        }),
      ],
    })),
    notes: [
      `z is the paper's figure less our mean, in standard deviations (s.d.). A claim holds if every z lies within a ${100 * (1 - FALSE_ALARMS)}% prediction interval that covers all sizes at once.`,
    ],
  };
}
