import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { makeFolder, writeAtomically, writeOutput } from '../harness/support/files.js';
import { captionOf } from './charts/chart.js';
import { toPdf } from './charts/pdf.js';
import { toSvg } from './charts/svg.js';
import { renderPage } from './page/page.js';
import type { Report } from './section.js';
import { toCsv } from './tables/csv.js';
import { toLatex } from './tables/latex.js';
import { toMarkdown } from './tables/markdown.js';

/** Lists what the last report wrote, so that its stale figures go and nothing of the user's does. */
const MANIFEST = '.report-files';

function removeEarlierFiles(folder: string): void {
  const manifest = join(folder, MANIFEST);
  const earlier = existsSync(manifest) ? readFileSync(manifest, 'utf8').split('\n') : [];
  for (const name of earlier) {
    if (/^(charts|tables)\/\w[\w.-]*$/.test(name)) rmSync(join(folder, name), { force: true });
  }
}

/** Writes the page, and each chart and table in every format. Returns the page's path. */
export async function writeReport(report: Report, folder: string): Promise<string> {
  const files = new Map<string, string | Buffer>();
  const drawings = new Map<string, string>();
  for (const { charts = [], tables = [] } of report.sections) {
    for (const chart of charts) {
      const svg = await toSvg(chart);
      drawings.set(chart.id, svg);
      files
        .set(`charts/${chart.id}.svg`, svg)
        .set(`charts/${chart.id}.pdf`, await toPdf(svg, captionOf(chart)))
        .set(`charts/${chart.id}.vl.json`, `${JSON.stringify(chart.spec, null, 1)}\n`);
    }
    for (const table of tables) {
      files
        .set(`tables/${table.id}.md`, toMarkdown(table))
        .set(`tables/${table.id}.csv`, toCsv(table))
        .set(`tables/${table.id}.tex`, toLatex(table));
    }
  }
  makeFolder(folder);
  removeEarlierFiles(folder);
  writeAtomically(join(folder, MANIFEST), [...files.keys()].join('\n'));
  for (const [name, content] of files) writeOutput(join(folder, name), content);
  const page = join(folder, 'report.html');
  writeAtomically(page, renderPage(report, drawings));
  return page;
}
