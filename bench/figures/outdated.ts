// Which pages and charts disagree with the published records.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { withTitle } from '#dist/reports/charts/chart.js';
import { toSvg } from '#dist/reports/charts/svg.js';
import { hasFigures, withFigures } from './markers.js';
import { Published } from './published.js';

const CHARTS = 'docs/charts';
const CHART_LINK = /\((?:docs\/)?charts\/([\w.-]+)\.svg\)/g;

export interface Outdated {
  /** What each file should hold, by its path from the root. */
  readonly files: ReadonlyMap<string, string>;
  readonly warnings: readonly string[];
}

function filesIn(folder: string, extension: string): string[] {
  return existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith(extension)) : [];
}

/** The last digits of a position differ from one version of Node to the next. */
function rounded(svg: string): string {
  return svg.replace(/ (transform|d|[xy]2?)="[^"]*"/g, (attribute) =>
    attribute.replace(/\d+\.\d{3,}(e-\d+)?/g, (number) => `${Number(Number(number).toFixed(2))}`),
  );
}

/**
 * Covers every page with a marker, the charts that those pages show, and any other chart that is
 * named after a published folder. Nothing is written.
 */
export async function outdatedFigures(root: string): Promise<Outdated> {
  const published = new Published(root);
  const read = (name: string): string =>
    existsSync(join(root, name)) ? readFileSync(join(root, name), 'utf8') : '';
  const pages = ['README.md', ...filesIn(join(root, 'docs'), '.md').map((name) => `docs/${name}`)];
  const charts = new Set(
    filesIn(join(root, CHARTS), '.svg')
      .map((name) => basename(name, '.svg'))
      .filter((name) => published.folderOfChart(name)),
  );

  const wanted = new Map<string, string>();
  for (const name of pages.filter((page) => hasFigures(read(page)))) {
    const page = withFigures(name, read(name), published);
    const style = await resolveConfig(join(root, name));
    wanted.set(name, await format(page, { ...style, parser: 'markdown' }));
    for (const [, chart] of page.matchAll(CHART_LINK)) charts.add(chart!);
  }
  for (const name of charts) {
    wanted.set(`${CHARTS}/${name}.svg`, rounded(await toSvg(withTitle(published.chart(name)))));
  }
  const files = new Map([...wanted].filter(([name, content]) => content !== read(name)));
  return { files, warnings: published.warnings };
}
