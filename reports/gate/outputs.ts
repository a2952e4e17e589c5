// A comparison for a terminal, a pull request and a CI system.
import type { CaseResult, Comparison, Finding } from '../../harness/gate/judge/comparison.js';
import { setupThreshold, VERDICTS } from '../../harness/gate/judge/ratio-test.js';
import { distinct } from '../../harness/support/statistics.js';
import { plural, threeDigits } from '../../harness/support/units.js';
import { escapeHtml } from '../tables/html.js';
import { escapeMarkdown, toMarkdown } from '../tables/markdown.js';
import { type Table, words } from '../tables/table.js';
import { toTerminal } from '../tables/terminal.js';

/** GitHub cuts a comment at 65,536 characters. */
const MAX_MARKDOWN_ROWS = 200;

function headline({ verdict, cases }: Comparison): string {
  const counts = VERDICTS.map(
    (one) => [one, cases.filter((result) => result.verdict === one).length] as const,
  ).filter(([, count]) => count > 0);
  return `Verdict: ${verdict} (${plural(cases.length, 'case')}: ${counts.map(([one, count]) => `${count} ${one}`).join(', ')})`;
}

function namer({ cases }: Comparison): (result: CaseResult) => string {
  const several = distinct(cases.map(({ tolerance }) => tolerance)).length > 1;
  return ({ instance, tolerance }) => (several ? `${instance} ε=${tolerance}` : instance);
}

const GUARD_NAMES: Partial<Record<Finding['metric'], string>> = { setup: 'set-up', cpu: 'CPU' };

export function describeFinding({ metric, detail }: Finding): string {
  return GUARD_NAMES[metric] ? `${GUARD_NAMES[metric]} ${detail}` : detail;
}

function measuredCell(findings: readonly Finding[]): string {
  const withVerdict = (finding: Finding): string =>
    describeFinding(finding) + (finding.verdict === 'unchanged' ? '' : `: ${finding.verdict}`);
  return findings.map(withVerdict).join('; ');
}

function tableOf(comparison: Comparison): Table {
  const { cases, threshold, confidence, notes } = comparison;
  const nameOf = namer(comparison);
  const rows = cases.map((result) => {
    const { verdict, solver, findings } = result;
    const on = (...metrics: Finding['metric'][]): Finding[] =>
      findings.filter(({ metric }) => metrics.includes(metric));
    const exact = on('presence', 'status', 'accuracy', 'iterations').map(({ detail }) => detail);
    return {
      cells: [
        verdict,
        solver,
        nameOf(result),
        measuredCell(on('time', 'setup', 'cpu')),
        measuredCell(on('memory')),
        exact.join('; ') || 'as before',
      ],
    };
  });
  const timed = cases.some(({ findings }) => findings.some(({ pairs }) => pairs));
  const method = `Ratios are new over old. The intervals hold together with ${threeDigits(100 * confidence)}% confidence, and a regression is one that lies wholly above +${threeDigits(100 * threshold)}% (for a set-up, +${threeDigits(100 * setupThreshold(threshold))}%).`;
  return {
    id: 'gate',
    title: headline(comparison),
    columns: words(
      'Verdict',
      'Solver',
      'Instance',
      'Time',
      'Peak memory',
      'Status, accuracy, iterations',
    ),
    rows,
    notes: timed ? [method, ...notes] : notes,
  };
}

export function gateTerminal(comparison: Comparison): string {
  return toTerminal(tableOf(comparison));
}

export function gateMarkdown(comparison: Comparison): string {
  const table = tableOf(comparison);
  const rest = table.rows.length - MAX_MARKDOWN_ROWS;
  const notes = [
    ...(rest > 0 ? [`${plural(rest, 'further case')} not shown.`] : []),
    ...table.notes!,
  ];
  return `### nucbench. ${escapeMarkdown(table.title)}\n\n${toMarkdown({ ...table, notes, rows: table.rows.slice(0, MAX_MARKDOWN_ROWS) })}`;
}

/** A regression is a failure, and an undecided case is skipped. */
export function gateJunit(comparison: Comparison): string {
  const { cases } = comparison;
  const nameOf = namer(comparison);
  const count = (verdict: string): number =>
    cases.filter((result) => result.verdict === verdict).length;
  const testCases = cases.map((result) => {
    const details = escapeHtml(
      result.findings
        .map(({ metric, verdict, detail }) => `${metric} (${verdict}): ${detail}`)
        .join('; '),
    );
    const tag = { regression: 'failure', undecided: 'skipped' }[result.verdict as string];
    const body = tag ? `<${tag} message="${details}"/>` : `<system-out>${details}</system-out>`;
    return `    <testcase classname="${escapeHtml(result.solver)}" name="${escapeHtml(nameOf(result))}">${body}</testcase>\n`;
  });
  const totals = `tests="${cases.length}" failures="${count('regression')}" errors="0" skipped="${count('undecided')}"`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites>\n  <testsuite name="nucbench" ${totals}>\n${testCases.join('')}  </testsuite>\n</testsuites>\n`;
}
