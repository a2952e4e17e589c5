// A history for a terminal and for a page.
import type { CaseId, CaseResult } from '../../harness/gate/judge/comparison.js';
import type { Commit } from '../../harness/gate/history/commits.js';
import type { History, MeasuredCommit, Point } from '../../harness/gate/history/follow.js';
import { distinct } from '../../harness/support/statistics.js';
import { MB, plural, threeDigits } from '../../harness/support/units.js';
import type { Axis } from '../charts/axes.js';
import type { Chart } from '../charts/chart.js';
import { lineChart } from '../charts/line-chart.js';
import { type Style, stylesFor } from '../charts/palette.js';
import type { Report } from '../section.js';
import { type Table, words } from '../tables/table.js';
import { toTerminal, wrap } from '../tables/terminal.js';
import { describeFinding } from './outputs.js';

const SUBJECT_LENGTH = 40;
const MESSAGE_LENGTH = 100;

const QUANTITIES: Record<
  string,
  { y: Axis; title: string; read(point: Point): number | undefined }
> = {
  time: {
    title: 'Time',
    y: { title: 'Time over that of the first commit', scale: 'linear', format: '.3~r' },
    read: ({ time }) => time,
  },
  memory: {
    title: 'Peak memory',
    y: { title: 'Peak memory (MB)', scale: 'linear', format: ',~r' },
    read: ({ peakBytes }) => peakBytes && peakBytes / MB,
  },
  iterations: {
    title: 'Iterations',
    y: { title: 'Iterations', scale: 'linear', format: ',~r' },
    read: ({ iterations }) => iterations,
  },
};

function shortened(text: string, length: number): string {
  const letters = [...text];
  return letters.length > length ? `${letters.slice(0, length - 1).join('')}…` : text;
}

function namer({ series }: History): (id: CaseId) => string {
  const several = distinct(series.map(({ tolerance }) => tolerance)).length > 1;
  return ({ solver, instance, tolerance }) =>
    `${solver} on ${instance}${several ? ` ε=${tolerance}` : ''}`;
}

/** The findings that gave a case its verdict. */
function reasonsFor({ findings, verdict }: CaseResult): string {
  return findings
    .filter((finding) => finding.verdict === verdict)
    .map((finding) => {
      const named = finding.metric === 'time' || finding.metric === 'memory';
      return `${named ? `${finding.metric} ` : ''}${describeFinding(finding)}`;
    })
    .join('; ');
}

function tableOf(history: History): Table {
  const { verdict, commits, commitsInRange, threshold, confidence, notes } = history;
  const nameOf = namer(history);
  const detailOf = ({ message, cases }: MeasuredCommit): string => {
    if (message) {
      return shortened(message.replace(/ in \/.*?:\n/, ': ').split('\n')[0]!, MESSAGE_LENGTH);
    }
    if (!cases[0]) return '';
    const reasons = reasonsFor(cases[0]) || 'as before';
    return cases.length > 1 ? `${nameOf(cases[0])}: ${reasons}` : reasons;
  };
  const method = `Each commit is compared with the one measured before it, in pairs, with ${threeDigits(100 * confidence)}% confidence and a threshold of +${threeDigits(100 * threshold)}%. A row shows its worst case.`;
  return {
    id: 'history',
    title: `Verdict: ${verdict} (looked at ${commits.length} of ${plural(commitsInRange, 'commit')})`,
    columns: words('Commit', 'Verdict', 'Subject', 'Change'),
    rows: commits.map((commit) => ({
      cells: [
        commit.short,
        commit.verdict,
        shortened(commit.subject, SUBJECT_LENGTH),
        detailOf(commit),
      ],
    })),
    notes: [method, ...notes],
  };
}

/** A sentence for each commit that brought a regression, and for each creep. */
function conclusionsOf(history: History): string[] {
  const nameOf = namer(history);
  const listed = (cases: readonly CaseResult[]): string =>
    cases.map((result) => `${nameOf(result)}: ${reasonsFor(result)}.`).join(' ');
  const orEarlier = (commits: readonly Commit[]): string =>
    commits.length === 0
      ? ''
      : `, or ${commits.map(({ short }) => short).join(' or ')} before it, which could not be measured`;
  return [
    ...history.regressions.map(
      ({ commit, unmeasured, cases }) =>
        `A regression came with ${commit.short} ("${commit.subject}")${orEarlier(unmeasured)}. ${listed(cases)}`,
    ),
    ...history.creeps.map(
      ({ from, to, cases }) =>
        `A slow creep from ${from.short} to ${to.short} adds up to a regression that no single step shows. ${listed(cases)}`,
    ),
  ];
}

export function historyTerminal(history: History): string {
  const conclusions = conclusionsOf(history).map((sentence) => `\n${wrap(sentence)}\n`);
  return toTerminal(tableOf(history)) + conclusions.join('');
}

function chartsOf(history: History, styles: ReadonlyMap<string, Style>): Chart[] {
  const nameOf = namer(history);
  const categories = history.commits.map(({ short }) => short);
  return Object.entries(QUANTITIES).map(([id, quantity]) =>
    lineChart({
      id: `history-${id}`,
      title: `${quantity.title} over the commits`,
      subtitle: 'the commits that were looked at, oldest first; solved cases only',
      x: { title: 'Commit', scale: 'linear', format: 'd', categories },
      y: quantity.y,
      lines: history.series.map((series) => ({
        label: nameOf(series),
        solver: nameOf(series),
        style: styles.get(nameOf(series))!,
        points: series.points.map(
          (point) => [categories.indexOf(point.short), quantity.read(point) ?? NaN] as const,
        ),
      })),
    }),
  );
}

export function historyReport(history: History): Report {
  const table = tableOf(history);
  const styles = stylesFor(history.series.map(namer(history)));
  const charts = chartsOf(history, styles).filter(({ empty }) => !empty);
  const commits = { ...table, title: 'Commits' };
  const [finding = 'No regression was found.', ...paragraphs] = conclusionsOf(history);
  return {
    headline: table.title,
    finding,
    paragraphs,
    summary: `From ${history.commits[0]!.short} to ${history.commits.at(-1)!.short}.`,
    warnings: [],
    styles,
    sections: [{ heading: 'History', charts, tables: [commits] }],
    lead: { chart: charts[0], table: commits, asides: [] },
  };
}
