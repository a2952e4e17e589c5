import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { stylesFor } from '#dist/reports/charts/palette.js';
import { toPdf } from '#dist/reports/charts/pdf.js';
import { toSvg } from '#dist/reports/charts/svg.js';
import { renderReport } from 'nucbench';
import { folderWith } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { madeUpStudy, record, steady, TEN_SOLVERS } from '../support/records.js';
import { linesOf, reportOf } from '../support/reports.js';

describe("a solver's line", () => {
  const styles = stylesFor(TEN_SOLVERS);

  it('keeps its colour and marker in any company', () => {
    for (const solver of TEN_SOLVERS) {
      const { colour, shape, fill } = stylesFor(['another', solver]).get(solver);
      expect(styles.get(solver)).toMatchObject({ colour, shape, fill });
    }
  });

  it('differs from the others in grey', () => {
    const inGrey = [...styles.values()].map(({ shape, fill, colour, dash }) =>
      [shape, fill === colour, dash].join(),
    );
    expect(new Set(inGrey).size).toBe(TEN_SOLVERS.length);
  });

  it('is drawn in the legend as in the plot', async () => {
    const svg = await toSvg(reportOf(madeUpStudy()).charts.profile);
    const strokes = (tag) =>
      [...svg.matchAll(new RegExp(`<${tag} [^>]*stroke-dasharray[^>]*>`, 'g'))]
        .map(([element]) => element.match(/stroke(-dasharray)?="[^"]*"/g).join())
        .sort();
    expect(strokes('line')).toHaveLength(TEN_SOLVERS.length);
    expect(strokes('line')).toEqual(strokes('path'));
  });
});

it('draws no growth from one data set to another', () => {
  const records = [5, 10, 20].map((q) =>
    record('', 'A', q, { instance: { name: `set ${q}`, family: `set ${q}`, l: 99, p: q, q } }),
  );
  const unnamed = records.map((run) => ({
    ...run,
    instance: { ...run.instance, family: undefined },
  }));
  for (const runs of [records, unnamed])
    expect(Object.keys(reportOf(runs).charts)).toEqual(['profile']);
});

it('gives the share solved within a budget of time, over all tolerances', () => {
  const records = [
    steady('p', 'A', 1, { tolerance: 1e-4 }),
    steady('p', 'A', 4),
    steady('p', 'B', 2, { tolerance: 1e-4 }),
    steady('p', 'B'),
  ];
  const { A, B } = linesOf(reportOf(records).charts.budget);
  expect([A.slice(0, 4), B.slice(0, 3)].map((line) => line.join(' '))).toEqual([
    '0.5,0 1,0.5 4,1 8,1',
    '0.5,0 2,0.5 8,0.5',
  ]);
});

describe('a PDF', () => {
  it.skipIf(lacks('pdftotext', 'poppler-utils'))(
    'has real text in an embedded font, no title, and the width of an article',
    async () => {
      const out = folderWith();
      await renderReport([steady('p', 'λ×ρ', 1, { disturbed: true }), steady('p', '求', 3)], out);
      const read = async (program, ...more) =>
        (await execa(program, [join(out, 'charts/profile.pdf'), ...more])).stdout;
      const text = await read('pdftotext', '-');
      for (const words of ['λ×ρ†', '(U+6C42)', 'Share of problems solved'])
        expect(text).toContain(words);
      expect(text).not.toContain('Performance profile');
      expect(await read('pdffonts')).toMatch(/Arimo.* yes +yes +yes/);
      expect(await read('pdfinfo')).toMatch(/Page size: +343 x/);
    },
  );

  it('has the same bytes each time', async () => {
    const svg = await toSvg(reportOf(madeUpStudy(['A', 'B'])).charts.ranking);
    expect(await toPdf(svg, 'caption')).toEqual(await toPdf(svg, 'caption'));
  });
});
