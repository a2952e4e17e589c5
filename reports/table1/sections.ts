import { sizeSeries } from '../analysis/scaling.js';
import type { Study } from '../analysis/study.js';
import type { Line } from '../charts/line-chart.js';
import { regularStyle, type Style } from '../charts/palette.js';
import { type Quantity, sizeChart } from '../charts/size-charts.js';
import type { Section } from '../section.js';
import { claimsOf, claimsTable } from './claims.js';
import { COUNTERPARTS, PAPER_RUNS } from './paper.js';
import { table1 } from './table.js';

function paperLines(quantity: Quantity): Line[] {
  return (['VNS', 'SDPT3'] as const).map((name) => ({
    label: `${name} in the paper`,
    solver: COUNTERPARTS[name],
    style: regularStyle(COUNTERPARTS[name]),
    reference: true,
    points: [...PAPER_RUNS].map(
      ([q, runs]) => [q, runs[name]?.[quantity === 'time' ? 2 : 3] ?? NaN] as const,
    ),
  }));
}

export function table1Section(study: Study, styles: ReadonlyMap<string, Style>): Section {
  const [series] = sizeSeries(study);
  // With one size there is no family to follow, and the paper's lines are against q.
  const { q } = study.problems[0]!.instance;
  const againstQ =
    series!.axis === 'q'
      ? series!
      : {
          ...series!,
          axis: 'q' as const,
          points: new Map(
            [...series!.points].map(([solver, own]) => [
              solver,
              own.map((point) => ({ ...point, size: q })),
            ]),
          ),
        };
  return {
    heading: 'Table 1 of Lu, Monteiro and Yuan (2010)',
    tables: [table1(study), claimsTable(claimsOf(study))],
    charts: (['time', 'memory'] as const).map((quantity) =>
      sizeChart(`table1-${quantity}`, quantity, againstQ, styles, paperLines(quantity)),
    ),
  };
}
