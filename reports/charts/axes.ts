// Scales, ticks and tick labels.
import { largest } from '../../harness/support/statistics.js';
import { textWidth } from './chart.js';

export interface Axis {
  readonly title: string;
  readonly scale: 'log' | 'linear';
  /** A d3 format. Without one, a logarithmic axis shows decimals or powers of ten, as suits it. */
  readonly format?: string;
  readonly domain?: [number, number];
  readonly ticks?: readonly number[];
  readonly reversed?: boolean;
  /** For an x axis of names. Points then give an index into them. */
  readonly categories?: readonly string[];
}

export const TIME_AXIS: Axis = { title: 'Time (s)', scale: 'log' };

const MAX_TICKS = 8;
/** Names are set upright once they are this many pixels long in all. */
const CROWDED_PIXELS = 320;
const MAX_NAME_PIXELS = 120;
/** Keeps the plots of a report equally wide, and leaves the legend room to start under the labels. */
const Y_LABEL_PIXELS = 36;

/** Powers of ten around the values, thinned out if they are many, or with 2 and 5 between if few. */
function logTicks(values: readonly number[]): { domain: [number, number]; ticks: number[] } {
  const [least, most] = [-largest(values.map((value) => -value)), largest(values)];
  const [first, last] = [Math.floor(Math.log10(least)), Math.ceil(Math.log10(most))];
  const stride = Math.ceil((last - first + 1) / MAX_TICKS);
  const mantissas = most / least > 200 ? [1] : [1, 2, 5];
  const ticks: number[] = [];
  for (let power = stride * Math.floor(first / stride); power <= last + stride; power += stride) {
    ticks.push(...mantissas.map((mantissa) => Number(`${mantissa}e${power}`)));
  }
  const below = ticks.findLast((tick) => tick <= least)!;
  const above = ticks.find((tick) => tick >= most && tick > below)!;
  // An axis runs on to the next tick, unless that would leave much of the plot empty.
  const slack = Math.max(2.5, (most / least) ** 0.08);
  const margin = Math.max(1.3, (most / least) ** 0.03);
  const domain: [number, number] = [
    least / below > slack ? least / margin : below,
    above / most > slack ? most * margin : above,
  ];
  return { domain, ticks: ticks.filter((tick) => tick >= domain[0] && tick <= domain[1]) };
}

/** Such as "10⁻⁸" or "2×10⁵". */
export function powerOfTen(value: number): string {
  const [mantissa, power] = Number(value.toPrecision(3)).toExponential().split('e');
  const raised = [...`${Number(power)}`].map((sign) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(sign)] ?? '⁻').join('');
  return `${mantissa === '1' ? '' : `${mantissa}×`}10${raised}`;
}

function tickLabels(ticks: readonly number[]): object {
  const decimal = ticks.every((tick) => tick >= 1e-3 && tick < 1e5);
  const labels = ticks.map((tick) =>
    decimal ? tick.toLocaleString('en-US', { maximumSignificantDigits: 4 }) : powerOfTen(tick),
  );
  return { labelExpr: `${JSON.stringify(labels)}[indexof(${JSON.stringify(ticks)}, datum.value)]` };
}

/** How much more room than usual the labels of an x axis take below the plot. */
export function extraDepth({ categories = [] }: Axis): number {
  if (textWidth(categories.join('  ')) <= CROWDED_PIXELS) return 0;
  return Math.min(MAX_NAME_PIXELS, largest(categories.map((name) => textWidth(name))));
}

/** The Vega-Lite encoding of one direction, for a chart of `values`. */
export function channel(field: 'x' | 'y', axis: Axis, values: readonly number[]): object {
  const { title, format } = axis;
  if (axis.categories) {
    const upright = { labelAngle: -90, labelOverlap: true, labelLimit: MAX_NAME_PIXELS };
    const labels = extraDepth(axis) > 0 ? upright : { labelAngle: 0 };
    return { field, type: 'ordinal', title, scale: { domain: axis.categories }, axis: labels };
  }
  const automatic = axis.scale === 'log' && values.length > 0 ? logTicks(values) : undefined;
  const ticks = axis.ticks ?? automatic?.ticks;
  return {
    field,
    type: 'quantitative',
    title,
    scale: {
      type: axis.scale,
      domain: axis.domain ?? automatic?.domain,
      nice: axis.scale === 'linear' && !axis.domain,
      reverse: axis.reversed,
    },
    axis: {
      ...(ticks && !format ? tickLabels(ticks) : { format }),
      ...(field === 'y' ? { minExtent: Y_LABEL_PIXELS } : { labelFlush: false }),
      values: ticks,
      tickCount: ticks ? 10 * ticks.length : 6,
      labelOverlap: 'greedy',
      labelSeparation: 4,
    },
  };
}
