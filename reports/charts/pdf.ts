// Turns the SVG of a chart into a PDF with the same lines, real text and an embedded font.
// It knows only the few elements and attributes that Vega writes for our charts.
import { createRequire } from 'node:module';
import { buffer } from 'node:stream/consumers';
import { type Font, openSync } from 'fontkit';
import PDFDocument from 'pdfkit';
import { type Attributes, walkXml } from '../../formats/xlsx/xml.js';
import { CHART_WIDTH } from './chart.js';

/** Arimo has the widths of Helvetica, for which the charts are laid out. */
const FONT = openSync(
  createRequire(import.meta.url).resolve(
    '@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf',
  ),
) as Font;
/** Points to a pixel. A chart is then just narrower than the text of an `article`, at 345 pt. */
const SCALE = 343 / CHART_WIDTH;
/** Reading the font's tables for kerning and ligatures would take longer than all the drawing. */
const features = Object.fromEntries(
  ['kern', 'mark', 'mkmk', 'ccmp', 'liga', 'locl'].map((feature) => [feature, false]),
) as unknown as PDFKit.Mixins.OpenTypeFeatures[];
const ANCHORS: Readonly<Record<string, number>> = { middle: 0.5, end: 1 };

function numbersIn(text = ''): number[] {
  return (text.match(/-?[\d.]+(e[-+]?\d+)?/g) ?? []).map(Number);
}

function transform(pdf: PDFKit.PDFDocument, steps = ''): void {
  for (const [, kind, list] of steps.matchAll(/(translate|rotate)\((.*?)\)/g)) {
    const [first = 0, second = 0] = numbersIn(list);
    if (kind === 'rotate') pdf.rotate(first);
    else pdf.translate(first, second);
  }
}

function drawPath(pdf: PDFKit.PDFDocument, path: string | undefined, get: Attributes): void {
  const [fill, stroke] = [get('fill'), get('stroke')].map((colour) =>
    colour === 'none' || colour === 'transparent' ? undefined : colour,
  );
  if (!path || (!fill && !stroke) || get('opacity') === '0') return;
  const dash = numbersIn(get('stroke-dasharray'));
  if (dash.length > 0 && !dash.includes(0)) pdf.dash(dash as unknown as number, {});
  pdf.lineWidth(Number(get('stroke-width') ?? 1)).lineJoin(get('stroke-linejoin') ?? 'miter');
  // A PDF wants its colours before the path begins.
  if (fill) pdf.fillColor(fill);
  if (stroke) pdf.strokeColor(stroke);
  pdf.path(path);
  if (fill && stroke) pdf.fillAndStroke();
  else if (fill) pdf.fill();
  else pdf.stroke();
}

function drawText(pdf: PDFKit.PDFDocument, text: string, get: Attributes): void {
  if (get('opacity') === '0') return;
  // A letter that the font lacks would be an empty box, so it is named, as in the LaTeX tables.
  const known = text.replace(/[^ -~]/gu, (letter) => {
    const code = letter.codePointAt(0)!;
    return FONT.hasGlyphForCodePoint(code) ? letter : `(U+${code.toString(16).toUpperCase()})`;
  });
  pdf.fontSize(parseFloat(get('font-size')!)).fillColor(get('fill') ?? 'black');
  const x = -(ANCHORS[get('text-anchor') ?? ''] ?? 0) * pdf.widthOfString(known, { features });
  pdf.text(known, x, 0, { features, lineBreak: false, baseline: 'alphabetic' });
}

/** The caption goes into the file's properties. The same chart always gives the same bytes. */
export function toPdf(svg: string, caption: string): Promise<Buffer> {
  const pdf = new PDFDocument({
    autoFirstPage: false,
    font: FONT as unknown as string,
    info: { Title: caption, Creator: 'nucbench', CreationDate: new Date(0) },
  });
  let current: Attributes;
  walkXml('a chart', svg, {
    open(name, get) {
      if (name === 'svg') {
        const size = [get('width'), get('height')].map((pixels) => SCALE * Number(pixels));
        pdf.addPage({ size, margin: 0 }).scale(SCALE).miterLimit(4);
      }
      transform(pdf.save(), get('transform'));
      if (name === 'path') drawPath(pdf, get('d'), get);
      if (name === 'line') drawPath(pdf, `M0,0L${get('x2')},${get('y2')}`, get);
      if (name === 'text') {
        // The parser's attributes last only until the next tag.
        const names = ['opacity', 'font-size', 'fill', 'text-anchor'];
        const kept = new Map(names.map((key) => [key, get(key)]));
        current = (key) => kept.get(key);
      }
    },
    close(name, text) {
      if (name === 'text') drawText(pdf, text, current);
      pdf.restore();
    },
  });
  pdf.end();
  return buffer(pdf);
}
