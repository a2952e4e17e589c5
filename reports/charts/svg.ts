// Draws charts with Vega. It needs no browser and no canvas.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { compileFunction } from 'node:vm';
import type * as Vega from 'vega';
import type * as VegaLite from 'vega-lite';
import { type Chart, textWidth } from './chart.js';

/** The path of a Vega package's one-file build, which the page embeds too. */
export function bundlePath(name: string): string {
  return join(dirname(createRequire(import.meta.url).resolve(name)), `${name}.min.js`);
}

/**
 * Importing Vega opens several hundred files, which takes longer than drawing a report. Its bundle
 * is CommonJS, but Node would take it for a module because of its package, so it is run here.
 */
function loadBundle(name: string, dependency?: unknown): unknown {
  const [filename, exports] = [bundlePath(name), {}];
  const parameters = ['exports', 'module', 'require'];
  const run = compileFunction(readFileSync(filename, 'utf8'), parameters, { filename });
  Reflect.apply(run, undefined, [exports, { exports }, () => dependency]);
  return exports;
}

const vega = loadBundle('vega') as typeof Vega & { textMetrics: { width: unknown } };
const { compile } = loadBundle('vega-lite', vega) as typeof VegaLite;

// Without a canvas, Vega takes every letter to be as wide as an "m".
vega.textMetrics.width = ({ fontSize, fontWeight, limit }: TextItem, text: unknown): number => {
  const width = textWidth(String(text), fontSize) * (fontWeight === 'bold' ? 1.1 : 1);
  // Vega asks this both to shorten a text to its limit, and for the room that it then takes.
  return limit ? Math.min(limit + 1, width) : width;
};

interface TextItem {
  readonly fontSize?: number;
  readonly fontWeight?: string;
  readonly limit?: number;
}

export async function toSvg({ spec }: Chart): Promise<string> {
  const view = new vega.View(vega.parse(compile(spec).spec), { renderer: 'none' });
  try {
    return await view.toSVG();
  } finally {
    view.finalize();
  }
}
