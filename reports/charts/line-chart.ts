// A chart of lines. Users' names appear only as data, never in a Vega expression.
import type { TopLevelSpec } from 'vega-lite';
import { largest } from '../../harness/support/statistics.js';
import { keyOf, type Mark, symbolsOf } from '../tables/marks.js';
import { plain } from '../tables/table.js';
import { type Axis, channel, extraDepth } from './axes.js';
import { type Chart, frame, SHOWN } from './chart.js';
import { legendLayers } from './legend.js';
import { HOLLOW, type Style } from './palette.js';

type Point = readonly [x: number, y: number];

export interface Line {
  readonly label: string;
  /** The page hides a line with its solver. */
  readonly solver: string;
  readonly style: Style;
  /** Not a measurement of ours. It is drawn dashed, with hollow markers. */
  readonly reference?: boolean;
  /** Overrides the chart's choice. */
  readonly markers?: Markers;
  /** Places on the line for its markers, which then do not stand on its points. */
  readonly markersAt?: readonly Point[];
  /** Joins the points in the order given, not from left to right. */
  readonly asGiven?: boolean;
  /** Shown after the label, and explained under the legend. */
  readonly marks?: readonly Mark[];
  readonly points: readonly Point[];
}

/** A curve of many points gets only a few markers, which tell it from the others in grey. */
type Markers = 'all' | 'few' | 'none';

export interface LineChart {
  readonly id: string;
  readonly title: string;
  readonly subtitle: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly lines: readonly Line[];
  /** Draws each line as a staircase. */
  readonly steps?: boolean;
  readonly markers?: Markers;
  readonly legend?: boolean;
}

export const PLOT_HEIGHT = 250;
export const MARKER = { type: 'point', size: 48, strokeWidth: 1.2, opacity: 1 };
const REFERENCE_DASH = [4, 3];
const NUMBER = { type: 'quantitative', format: '.4~g' };
/** The distance between a curve's few markers, where the plot's width is 1. */
const MARKER_SPACING = 0.17;

/** Maps an axis to the interval from 0 to 1. */
function unitScale({ scale }: Axis, values: readonly number[]): (value: number) => number {
  const linear = scale === 'log' ? Math.log : (value: number): number => value;
  const [low, high] = [-largest(values.map((value) => -linear(value))), linear(largest(values))];
  return (value) => (linear(value) - low) / (high - low || 1);
}

/**
 * Which points carry a curve's few markers. `phase` shifts them along the curve, so that those of
 * curves that coincide do not cover each other.
 */
function fewMarkers(points: readonly Point[], phase: number): boolean[] {
  let travelled = phase * MARKER_SPACING;
  return points.map(([x, y], index) => {
    const [lastX, lastY] = points[index - 1] ?? [x, y];
    travelled += Math.hypot(x - lastX, 0.6 * (y - lastY));
    if (travelled < MARKER_SPACING) return index === points.length - 1;
    travelled %= MARKER_SPACING;
    return true;
  });
}

/** The encodings that give each series its looks. */
export function looksOf(
  series: readonly string[],
  styles: readonly Style[],
): Record<'line' | 'marker', object> {
  const by = (part: keyof Style): object => ({
    field: 'series',
    type: 'nominal',
    scale: { domain: series, range: styles.map((style) => style[part]) },
    legend: null,
  });
  return {
    line: { stroke: by('colour'), strokeDash: by('dash') },
    marker: { stroke: by('colour'), fill: by('fill'), shape: by('shape') },
  };
}

export function lineChart(chart: LineChart): Chart {
  const { id, title, subtitle, x, y, steps, legend = true } = chart;
  const drawable = (value: number, { scale }: Axis): boolean =>
    Number.isFinite(value) && (scale === 'linear' || value > 0);
  const lines = chart.lines
    .map((line) => ({
      ...line,
      series: plain(line.label) + symbolsOf(line.marks),
      markers: line.markers ?? chart.markers ?? 'all',
      points: line.points.filter((point) => drawable(point[0], x) && drawable(point[1], y)),
    }))
    .filter(({ points }) => points.length > 0);
  const [xs, ys] = ([0, 1] as const).map((index) =>
    lines.flatMap(({ points }) => points.map((point) => point[index])),
  ) as [number[], number[]];
  const [across, up] = [unitScale(x, xs), unitScale(y, ys)];
  const values = lines.flatMap(({ series, solver, markers, markersAt, asGiven, points }, slot) => {
    const places = points.map(([a, b]) => [across(a), up(b)] as const);
    const few = markers === 'few' ? fewMarkers(places, slot / lines.length) : [];
    return [...points, ...(markersAt ?? [])].map((point, index) => ({
      series,
      solver,
      marker: markersAt ? index >= points.length : (few[index] ?? markers === 'all'),
      order: asGiven ? index : point[0],
      x: x.categories?.[point[0]] ?? point[0],
      y: point[1],
    }));
  });

  const looks = looksOf(
    lines.map(({ series }) => series),
    lines.map(({ style, reference }) =>
      reference ? { ...style, fill: HOLLOW, dash: REFERENCE_DASH } : style,
    ),
  );
  const line = { mark: { type: 'line', strokeWidth: 1.6 }, encoding: looks.line };
  const marker = { mark: MARKER, encoding: looks.marker };
  const tooltip = [
    { field: 'series', type: 'nominal', title: 'Series' },
    { field: 'x', title: x.title, ...(x.categories ? { type: 'ordinal' } : NUMBER) },
    { field: 'y', title: y.title, ...NUMBER },
  ];
  const plot = {
    transform: [{ filter: SHOWN }],
    encoding: { x: channel('x', x, xs), y: channel('y', y, ys) },
    layer: [
      {
        mark: { ...line.mark, strokeJoin: 'round', interpolate: steps ? 'step-after' : 'linear' },
        encoding: { ...line.encoding, order: { field: 'order', type: 'quantitative' } },
      },
      {
        // On the page, the points without a marker stay unseen, to carry the tooltips.
        transform: [{ filter: 'datum.marker || live' }],
        mark: { ...MARKER, opacity: { expr: 'datum.marker ? 1 : 0' } },
        encoding: { ...marker.encoding, tooltip },
      },
    ],
  };
  const entries = lines.map(({ series, solver, markers }) => ({
    series,
    solver,
    marker: markers !== 'none',
  }));
  const below = legendLayers(
    legend ? entries : [],
    keyOf(lines.flatMap(({ marks = [] }) => marks)),
    { line, marker },
    extraDepth(x),
  );
  const spec = { ...frame(PLOT_HEIGHT), data: { values }, layer: [plot, ...below] };
  return { id, title, subtitle, spec: spec as TopLevelSpec, empty: lines.length === 0 };
}
