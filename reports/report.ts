// What a report says, from records alone.
import type { RunRecord } from '../harness/records/record.js';
import { defined } from '../harness/support/statistics.js';
import { plural } from '../harness/support/units.js';
import { finding, headline, headToHead } from './analysis/finding.js';
import { gridsOf, gridTable } from './analysis/grids.js';
import { meansTable } from './analysis/means.js';
import { mediansTable } from './analysis/medians.js';
import {
  caveatsTable,
  environmentTables,
  failuresTable,
  warningsOf,
} from './analysis/provenance.js';
import { rankingTable } from './analysis/ranking.js';
import { exponentsTable, sizeSeries } from './analysis/scaling.js';
import { type Level, levelsOf, partOf, seedGroups, type Study, studyOf } from './analysis/study.js';
import { accuracyChart } from './charts/accuracy-chart.js';
import { convergenceCharts } from './charts/convergence-charts.js';
import { gridCharts } from './charts/grid-charts.js';
import { type Style, stylesFor } from './charts/palette.js';
import { budgetChart, profileChart } from './charts/profile-charts.js';
import { rankingChart } from './charts/ranking-chart.js';
import { sizeChart } from './charts/size-charts.js';
import type { Lead, Report, Section } from './section.js';
import { isClaimRun, isTable1Run, table1Study, table1Sections } from './table1/sections.js';
import {
  beyondThePaper,
  papersClaim,
  table1Asides,
  table1Finding,
  table1Headline,
} from './table1/finding.js';
import { type Table, withoutEmptyColumns } from './tables/table.js';

const MAX_CHARTED_FAMILIES = 6;
const MAX_GRID_CHARTS = 12;
/** A table with a column for each solver is of no use beyond this. */
const MAX_SOLVER_COLUMNS = 12;

type Styles = ReadonlyMap<string, Style>;

function sideBySide(study: Study, ...args: Parameters<typeof meansTable>): Table[] {
  const fits = study.solvers.length > 1 && study.solvers.length <= MAX_SOLVER_COLUMNS;
  return fits ? [meansTable(...args)] : [];
}

function accuracySection(study: Study, levels: readonly Level[], styles: Styles): Section {
  const heading = 'Time against accuracy';
  if (levels.length === 1) return { heading };
  const rows = levels.map((level) => [level.name, level.study] as const).reverse();
  return {
    heading,
    tables: sideBySide(study, 'accuracy', 'Tolerance', rows),
    charts: defined([accuracyChart(study, styles), budgetChart(study, styles)]),
  };
}

function gridSection(levels: readonly Level[]): Section {
  const grids = levels.flatMap((level) =>
    gridsOf(level).map((grid, index) => ({ id: `grid-${index + 1}`, grid })),
  );
  return {
    heading: 'Time against options',
    tables: grids.map(({ id, grid }) => gridTable(id, grid)),
    charts: grids.flatMap(({ id, grid }) => gridCharts(id, grid)).slice(0, MAX_GRID_CHARTS),
  };
}

function sizeSection(study: Study, styles: Styles, charted: boolean): Section {
  const series = sizeSeries(study);
  const shown = charted ? series.slice(0, MAX_CHARTED_FAMILIES) : [];
  return {
    heading: 'Growth with size',
    text:
      charted && shown.length < series.length
        ? `The charts show ${shown.length} of ${series.length} families.`
        : undefined,
    tables: [exponentsTable(series)],
    charts: shown.flatMap((one, index) =>
      (['time', 'memory'] as const).flatMap(
        (quantity) => sizeChart(`${quantity}-${index + 1}`, quantity, one, styles) ?? [],
      ),
    ),
  };
}

function problemSection(study: Study): Section {
  const rows = [...seedGroups(study)].map(([name, seeds]) => [name, partOf(study, seeds)] as const);
  const means = rows.length > 1 ? sideBySide(study, 'means', 'Problem', rows) : [];
  return { heading: 'Problem by problem', tables: [...means, mediansTable(study)] };
}

/** Without tables, columns or charts that have nothing in them. */
function tidy({ tables = [], charts = [], ...section }: Section): Section[] {
  const kept = {
    tables: tables.filter(({ rows }) => rows.length > 0).map(withoutEmptyColumns),
    charts: charts.filter(({ empty }) => !empty),
  };
  return kept.tables.length + kept.charts.length > 0 ? [{ ...section, ...kept }] : [];
}

/** The finding at the tightest tolerance comes first. */
function rankingsInWords(levels: readonly Level[]): string[] {
  return levels.flatMap(({ name, study }) => {
    const prefix = name && `At ε=${name}: `;
    return defined([prefix + finding(study), levels.length === 1 ? headToHead(study) : undefined]);
  });
}

/** The first chart and the first table whose ids match. */
function leadOf(
  sections: readonly Section[],
  chart: RegExp,
  table: RegExp,
  asides: string[],
): Lead {
  return {
    chart: sections.flatMap(({ charts = [] }) => charts).find(({ id }) => chart.test(id)),
    table: sections.flatMap(({ tables = [] }) => tables).find(({ id }) => table.test(id))!,
    asides,
  };
}

export function buildReport(all: readonly RunRecord[]): Report {
  const table1 = table1Study(all);
  const records = table1 ? all.filter((record) => !isClaimRun(record)) : all;
  const study = studyOf(records);
  const levels = levelsOf(study);
  const styles = stylesFor(study.solvers);
  const paper = records.every(isTable1Run) ? table1 : undefined;
  const sections: Section[] = [
    ...(table1 ? table1Sections(table1, styles) : []),
    {
      heading: 'Ranking and performance profile',
      tables: levels.map(rankingTable),
      charts: [
        ...(paper ? [] : [rankingChart(levels[0]!, styles)]),
        ...levels.map((level) => profileChart(level, styles)),
      ],
    },
    accuracySection(study, levels, styles),
    gridSection(levels),
    sizeSection(study, styles, !paper),
    {
      heading: 'Convergence',
      text: "The referee's error at sampled iterates, on one problem of each family shown. On a line of attempts at the least effort, each marker is a run of its own. Programs that report no iterates have no line.",
      charts: convergenceCharts(study, styles, paper?.nameOf),
    },
    problemSection(study),
    { heading: 'Runs not solved', tables: [failuresTable(study)] },
    {
      heading: 'Environment',
      tables: [caveatsTable(study), ...environmentTables({ ...study, records: all })],
    },
  ];
  const [first, ...rest] = paper
    ? [table1Finding(paper), papersClaim(), ...beyondThePaper(paper)]
    : rankingsInWords(levels);
  const solved = records.filter(({ status }) => status === 'solved').length;
  const kept = sections.flatMap(tidy);
  const headlines = levels.map(
    ({ name, study: own }) => `${name && `At ε=${name}, `}${headline(own)}`,
  );
  return {
    headline: paper ? table1Headline(paper) : headlines[0]!,
    finding: first!,
    paragraphs: rest,
    summary: `${plural(records.length, 'run')} of ${plural(study.solvers.length, 'solver')} on ${plural(study.problems.length, 'problem')}. The referee confirmed ${solved.toLocaleString('en-US')} against a proven lower bound.`,
    warnings: warningsOf(study),
    styles,
    sections: kept,
    lead: paper
      ? leadOf(kept, /^table1-time$/, /^table1(-compact)?$/, table1Asides(paper))
      : leadOf(
          kept,
          /^ranking/,
          /^ranking/,
          levels.length > 1 ? headlines.slice(1).map((text) => `${text}.`) : rest,
        ),
  };
}
