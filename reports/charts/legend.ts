// A legend whose samples show each line as it is drawn. Vega's own shows either a dash or a marker.
import { largest } from '../../harness/support/statistics.js';
import { FAINT, FONT_SIZE, SHOWN, textWidth } from './chart.js';

export interface LegendEntry {
  readonly series: string;
  readonly solver: string;
  readonly marker: boolean;
}

/** In pixels from the plot's lower left corner. */
const LEFT = -36;
const TOP = 58;
const ROW = 17;
const SAMPLE = 30;
const LABEL_START = SAMPLE + 6;
const GAP = 16;
/** What the legend cannot use of a chart's width. */
const MARGINS = 36;

/** Lines of small print, from `top` (a Vega expression) downwards. */
export function keyLayer(key: readonly string[], left: number, top: string): object[] {
  if (key.length === 0) return [];
  return [
    {
      data: { values: key.map((text, index) => ({ text, index })) },
      mark: {
        type: 'text',
        align: 'left',
        color: FAINT,
        fontSize: FONT_SIZE - 1.5,
        limit: { expr: `room - ${MARGINS}` },
        x: left,
        y: { expr: `${top} + ${ROW - 2} * datum.index` },
      },
      encoding: { text: { field: 'text' } },
    },
  ];
}

/**
 * Layers that draw the legend, and under it the `key` to the marks. `line` and `marker` are the
 * chart's own layers, whose looks the samples take. `depth` moves it all further down.
 */
export function legendLayers(
  entries: readonly LegendEntry[],
  key: readonly string[],
  { line, marker }: Record<'line' | 'marker', { mark: object; encoding: object }>,
  depth: number,
): object[] {
  const top = `height + ${TOP + depth}`;
  if (entries.length === 0) return keyLayer(key, LEFT, top);
  const longest = largest(entries.map(({ series }) => textWidth(series)));
  const pitch = Math.ceil(LABEL_START + longest + GAP);
  const rows = `ceil(${entries.length} / max(1, floor((room - ${MARGINS - GAP}) / ${pitch})))`;
  const at = (offset: number): object => ({ expr: `datum.left + ${offset}` });
  const common = { y: { expr: `${top} + datum.down` }, opacity: { expr: `${SHOWN} ? 1 : 0.25` } };
  const label = { align: 'left', limit: { expr: `room - ${MARGINS + LABEL_START}` } };
  return [
    {
      data: { values: entries.map((entry, index) => ({ ...entry, index })) },
      transform: [
        { calculate: `${LEFT} + ${pitch} * floor(datum.index / ${rows})`, as: 'left' },
        { calculate: `${ROW} * (datum.index % ${rows})`, as: 'down' },
      ],
      layer: [
        {
          mark: { ...line.mark, ...common, type: 'rule' },
          encoding: { ...line.encoding, x: { value: at(0) }, x2: { value: at(SAMPLE) } },
        },
        {
          ...marker,
          transform: [{ filter: 'datum.marker' }],
          mark: { ...marker.mark, ...common, x: at(SAMPLE / 2) },
        },
        {
          mark: { ...common, ...label, type: 'text', x: at(LABEL_START) },
          encoding: { text: { field: 'series' } },
        },
      ],
    },
    ...keyLayer(key, LEFT, `${top} + 2 + ${ROW} * ${rows}`),
  ];
}
