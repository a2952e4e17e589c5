// The report as one file that needs no network. Charts come drawn, and scripts make them live.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { plural } from '../../harness/support/units.js';
import { captionOf, type Chart } from '../charts/chart.js';
import { bundlePath } from '../charts/svg.js';
import type { Report, Section } from '../section.js';
import { escapeHtml, fileLinks, toHtml } from '../tables/html.js';

const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:";
const LIBRARIES = ['vega', 'vega-lite', 'vega-embed'];

/** The SVG of each chart, by its id. */
type Drawings = ReadonlyMap<string, string>;

function inlineScript(code: string, type = 'text/javascript'): string {
  const inert = code
    .replace(/^\/\/# sourceMappingURL=.*/gm, '')
    .replace(/<(\/script|!--)/gi, '\\x3C$1');
  return `<script type="${type}">${inert}</script>`;
}

/** The browser build, after the licence that has to travel with it. */
function library(name: string): string {
  const bundle = bundlePath(name);
  const licence = readFileSync(join(dirname(bundle), '../LICENSE'), 'utf8');
  return inlineScript(`/* ${name}\n${licence}*/\n${readFileSync(bundle, 'utf8')}`);
}

function beside(name: string): string {
  return readFileSync(new URL(name, import.meta.url), 'utf8');
}

function figureHtml(chart: Chart, drawings: Drawings): string {
  const { id } = chart;
  const caption = escapeHtml(captionOf(chart));
  return `<figure><div class="chart" data-chart="${id}" role="img" aria-label="${caption}">${drawings.get(id)}</div><figcaption>${caption}. ${fileLinks('charts', id, ['pdf', 'svg'])}</figcaption></figure>`;
}

function folded(summary: string, content: string, attributes = ''): string {
  return `<details${attributes}><summary>${summary}</summary>\n${content}\n</details>`;
}

function paragraphsHtml(texts: readonly string[]): string {
  return texts.map((text) => `<p>${escapeHtml(text)}</p>`).join('\n');
}

/** What the top of the page shows is not repeated here. */
function sectionHtml(section: Section, { lead }: Report, drawings: Drawings): string {
  const charts = (section.charts ?? []).filter((chart) => chart !== lead.chart);
  const tables = (section.tables ?? []).filter((table) => table !== lead.table);
  if (charts.length + tables.length === 0) return '';
  const counts = Object.entries({ chart: charts, table: tables })
    .filter(([, { length }]) => length > 0)
    .map(([noun, { length }]) => plural(length, noun));
  const figures = charts.map((chart) => figureHtml(chart, drawings)).join('\n');
  return folded(
    `<h2>${escapeHtml(section.heading)}</h2> <span>${counts.join(', ')}</span>`,
    [
      paragraphsHtml(section.text ? [section.text] : []),
      figures && `<div class="charts">${figures}</div>`,
      ...tables.map((table) => toHtml(table)),
    ].join('\n'),
    ' class="section"',
  );
}

/** The first warning is always in sight, since it may make the finding worthless. */
function warningsHtml([first, ...rest]: readonly string[]): string {
  if (!first) return '';
  const content =
    rest.length === 0
      ? `${escapeHtml(first)}.`
      : folded(
          `${escapeHtml(first)}. <span>${plural(rest.length, 'more warning')}</span>`,
          paragraphsHtml(rest.map((warning) => `${warning}.`)),
        );
  return `<div class="warning" role="alert">${content}</div>`;
}

export function renderPage(report: Report, drawings: Drawings): string {
  const { headline, finding, paragraphs, summary, warnings, styles, lead, sections } = report;
  const legend = [...styles].map(
    ([solver, { colour }]) =>
      `<button type="button" aria-pressed="true" value="${escapeHtml(solver)}"><i style="background:${colour}"></i>${escapeHtml(solver)}</button>`,
  );
  const specs = Object.fromEntries(
    sections.flatMap(({ charts = [] }) => charts.map(({ id, spec }) => [id, spec])),
  );
  const more = '<h2>More findings</h2>';
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>nucbench: ${escapeHtml(headline)}</title>
<style>${beside('page.css')}</style>
</head>
<body>
<h1>${escapeHtml(headline)}</h1>
<p id="finding">${escapeHtml(finding)}</p>
${warningsHtml(warnings)}
<div id="lead">
${lead.chart ? figureHtml(lead.chart, drawings) : ''}
<div>${toHtml(lead.table, { foldNotes: true })}</div>
</div>
<p class="note">${escapeHtml(summary)}</p>
<nav id="legend" aria-label="Solvers shown"><span>Show:</span>${legend.join('')}</nav>
${paragraphs.length > 0 ? folded(more, paragraphsHtml(paragraphs), ' class="section"') : ''}
${sections.map((section) => sectionHtml(section, report, drawings)).join('\n')}
<script type="application/json" id="specs">${JSON.stringify(specs).replaceAll('<', '\\u003c')}</script>
${LIBRARIES.map(library).join('\n')}
${inlineScript(beside('client.js'), 'module')}
</body>
</html>
`;
}
