// What all charts share: their size and lettering, which suit the page of a paper.
import type { TopLevelSpec } from 'vega-lite';
import { helveticaWidth } from '../text-width.js';

export interface Chart {
  /** Its file name. */
  readonly id: string;
  /** The title and subtitle are not drawn, since a paper puts them in a caption. */
  readonly title: string;
  readonly subtitle: string;
  readonly spec: TopLevelSpec;
  /** Whether there is nothing to draw. */
  readonly empty: boolean;
}

/** In pixels. Scaled to the text width of an `article`, a chart has lettering of 9 pt. */
export const CHART_WIDTH = 480;
export const FONT_SIZE = 12.5;
export const FAINT = '#555555';
export const SCHEMA = 'https://vega.github.io/schema/vega-lite/v6.json';

export const CONFIG = {
  font: 'Helvetica, Arial, Arimo, "Liberation Sans", sans-serif',
  aria: false,
  view: { stroke: null },
  title: { anchor: 'start', fontSize: 14, subtitleFontSize: 12, subtitleColor: FAINT, limit: 640 },
  axis: {
    gridColor: '#e6e6e6',
    gridWidth: 0.75,
    domainColor: '#333333',
    tickColor: '#333333',
    labelFontSize: FONT_SIZE,
    labelPadding: 3,
    titleFontSize: FONT_SIZE + 1,
    titleFontWeight: 'normal',
    titlePadding: 7,
  },
  text: { fontSize: FONT_SIZE },
  legend: { orient: 'bottom', direction: 'vertical', labelFontSize: FONT_SIZE },
};

/**
 * The top level of a chart's specification. The page changes its parameters: `room` is the width
 * in pixels, `hidden` lists the solvers to leave out, and `live` adds the points for tooltips.
 */
export function frame(height: number): object {
  return {
    $schema: SCHEMA,
    width: CHART_WIDTH,
    height,
    autosize: { type: 'fit-x', contains: 'padding' },
    params: [
      { name: 'room', value: CHART_WIDTH },
      { name: 'hidden', value: [] },
      { name: 'live', value: false },
    ],
    config: CONFIG,
  };
}

/** A Vega expression: whether a datum's solver is shown. */
export const SHOWN = 'indexof(hidden, datum.solver) < 0';

export function captionOf({ title, subtitle }: Chart): string {
  return `${title}: ${subtitle}`;
}

/** For a chart that is seen without a caption. */
export function withTitle(chart: Chart): Chart {
  const title = { text: chart.title, subtitle: chart.subtitle, frame: 'bounds' } as const;
  return { ...chart, spec: { ...chart.spec, title } };
}

/** In pixels. */
export function textWidth(text: string, fontSize = FONT_SIZE): number {
  return fontSize * helveticaWidth(text);
}
