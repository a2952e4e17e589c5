import { parse, View } from 'vega';
import { compile } from 'vega-lite';
import type { Chart } from './line-chart.js';

/** Needs no browser and no canvas. */
export async function toSvg({ spec }: Chart): Promise<string> {
  const view = new View(parse(compile(spec).spec), { renderer: 'none' });
  try {
    return await view.toSVG();
  } finally {
    view.finalize();
  }
}
