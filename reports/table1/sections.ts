import type { RunRecord } from '../../harness/records/record.js';
import { defined } from '../../harness/support/statistics.js';
import { sizeSeries } from '../analysis/scaling.js';
import { levelsOf, studyOf } from '../analysis/study.js';
import type { Chart } from '../charts/chart.js';
import type { Line } from '../charts/line-chart.js';
import { styleOf, type Style } from '../charts/palette.js';
import { type Quantity, sizeChart } from '../charts/size-charts.js';
import type { Section } from '../section.js';
import { type Table1Study, groupSolvers } from './study.js';
import { claimsOf, claimsTable } from './claims.js';
import { detailTable } from './detail.js';
import { COUNTERPARTS, PAPER_RUNS, SUITES } from './paper.js';
import { radiusTable } from './radius.js';
import { seedsTable } from './seeds.js';
import { compactTable, papersTable, table1 } from './tables.js';

export function isTable1Run({ suite, instance }: RunRecord): boolean {
  const { generator, lambda, intercept, weights, path, l, p, q } = instance;
  return (
    suite === SUITES.table &&
    generator === 'uniform' &&
    lambda === 1 &&
    !intercept &&
    !weights &&
    !path &&
    p === 2 * q &&
    l === 10 * q
  );
}

export function isClaimRun({ suite }: RunRecord): boolean {
  return suite === SUITES.seeds || suite === SUITES.radius;
}

/** Of the runs of Table 1 among the records, at their tightest tolerance. */
export function table1Study(records: readonly RunRecord[]): Table1Study | undefined {
  const [tightest] = levelsOf(studyOf(records.filter(isTable1Run)));
  return tightest && groupSolvers(tightest.study, records.filter(isClaimRun));
}

function paperLines(quantity: Quantity): Line[] {
  return (['VNS', 'SDPT3'] as const).map((name) => ({
    label: `${name} in the paper`,
    solver: COUNTERPARTS[name],
    style: styleOf(COUNTERPARTS[name]),
    reference: true,
    points: [...PAPER_RUNS].map(
      ([q, runs]) => [q, runs[name]?.[quantity === 'time' ? 2 : 3] ?? NaN] as const,
    ),
  }));
}

function charts(
  { study, inOrder, nameOf }: Table1Study,
  styles: ReadonlyMap<string, Style>,
): Chart[] {
  const series = sizeSeries({ ...study, solvers: inOrder }).find(({ axis }) => axis === 'q');
  if (!series) return [];
  return defined(
    (['time', 'memory'] as const).map((quantity) =>
      sizeChart(`table1-${quantity}`, quantity, series, styles, {
        references: paperLines(quantity),
        nameOf,
      }),
    ),
  );
}

export function table1Sections(paper: Table1Study, styles: ReadonlyMap<string, Style>): Section[] {
  return [
    {
      heading: 'Table 1 of Lu, Monteiro and Yuan (2010), and its claims',
      tables: defined([
        table1(paper),
        papersTable(),
        claimsTable(claimsOf(paper)),
        seedsTable(paper.claimRuns),
        radiusTable(paper.claimRuns),
      ]),
    },
    {
      heading: paper.otherSolvers.includes('ipm') ? 'What ipm adds' : 'Every solver',
      tables: [compactTable(paper)],
      charts: charts(paper, styles),
    },
    { heading: 'Table 1 in detail', tables: [detailTable(paper)] },
  ];
}
