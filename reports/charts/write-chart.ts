import { writeOutput } from '../../harness/support/files.js';
import { captionOf, type Chart, withTitle } from './chart.js';
import { toSvg } from './svg.js';

/** Writes one chart: for a paper if the file ends in .pdf, and otherwise as an SVG with its title. */
export async function writeChart(path: string, chart: Chart): Promise<void> {
  if (!/\.pdf$/i.test(path)) return writeOutput(path, await toSvg(withTitle(chart)));
  const { toPdf } = await import('./pdf.js');
  writeOutput(path, await toPdf(await toSvg(chart), captionOf(chart)));
}
