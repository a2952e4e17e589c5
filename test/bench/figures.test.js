import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { outdatedFigures } from '../../bench/figures/outdated.ts';
import { tableOf } from '../../bench/findings.ts';
import { folderWith, ROOT, write } from '../support/cli.js';
import { jsonLines, paperRun, steady } from '../support/records.js';

const outdated = async (root) => [...(await outdatedFigures(root)).files.keys()];

it('the docs agree with the published records; if not, run npm run docs:figures', async () => {
  for (const page of ['README.md', 'docs/table1.md', 'docs/study.md']) {
    expect(readFileSync(join(ROOT, page), 'utf8')).toContain('<!-- figure: ');
  }
  expect(await outdated(ROOT)).toEqual([]);
});

describe('drawing figures', () => {
  const figure = (marker) => `<!-- figure: ${marker} -->\nstale\n<!-- /figure -->\n`;
  const table1 = (seconds) =>
    jsonLines(
      [10, 20].flatMap((q) => [
        paperRun(q, 'vns', q / 100, 50),
        paperRun(q, 'conic', seconds * q, 200),
      ]),
    );
  const suite = (a, b) => jsonLines([steady('p', 'A', a), steady('p', 'B', b, { timing: 'cold' })]);
  const project = (pages) =>
    folderWith({
      'published/table1/results.jsonl': table1(1),
      'published/low/results.jsonl': suite(1, 1.01),
      'published/low-rank/results.jsonl': suite(3, 1),
      ...pages,
    });

  it('fills the markers, draws the charts, and notices any change on either side', async () => {
    const root = project({
      'README.md': `Before.\n\n${figure('table1 table1-compact bare')}\n${figure('table1 finding')}\n![](docs/charts/table1-time.svg)\n`,
      'docs/study.md': `${figure('low,low-rank summary')}\n![](charts/low-rank-profile.svg)\n`,
      'docs/other.md': '*  Left alone: ![](charts/sketch.svg)',
    });
    const redraw = async () => write(root, Object.fromEntries((await outdatedFigures(root)).files));
    const read = (name) => readFileSync(join(root, name), 'utf8');
    await redraw();
    expect(await outdated(root)).toEqual([]);
    expect(read('README.md')).toMatch(
      /^Before.*\| \(40, 20\) \| 200 ms, 50 MB \| +20 s, 200 MB \|.*main claim/s,
    );
    expect(read('README.md')).not.toMatch(/stale|Memory is the peak/);
    expect(read('docs/study.md')).toMatch(
      /low +\|.*tie: A and B.*low-rank \|.*B, by 3×.*\\\* cold/s,
    );
    expect(read('docs/charts/low-rank-profile.svg')).toContain('Performance profile');

    write(root, {
      'docs/study.md': read('docs/study.md').replace('3 s', '2 s'),
      'docs/charts/low-profile.svg': '<svg/>',
    });
    expect(await outdated(root)).toEqual(['docs/study.md', 'docs/charts/low-profile.svg']);
    await redraw();
    write(root, { 'published/table1/results.jsonl': table1(1.5) });
    expect(await outdated(root)).toEqual(['README.md', 'docs/charts/table1-time.svg']);
  });

  it("draws a benchmark's table, and counts the gate's verdicts", async () => {
    const table = tableOf('speed', 'Speed', ['Solver', 'Ratio'], [['ours', 12.345]]);
    const outcome = (change, verdict, ratio) =>
      JSON.stringify({ kind: 'm', machine: 'busy', change, verdict, ratio, seconds: 2 });
    const root = project({
      'README.md': figure('bench speed') + figure('bench gate'),
      'bench/records/speed.json': JSON.stringify({ tables: [table] }),
      'bench/records/gate.jsonl': [
        outcome('identical', 'unchanged', 1),
        outcome('identical', 'undecided', 1),
        outcome('identical', 'regression', 1.1),
        outcome('8% more work', 'regression', 1.08),
        outcome('8% more work', 'error'),
        '{"kind":"m","mach',
      ].join('\n'),
    });
    const page = (await outdatedFigures(root)).files.get('README.md').replace(/ +/g, ' ');
    expect(page).toContain('| ours | 12.3 |');
    expect(page).toContain('| .m file, busy | 1 of 3 | 1 of 3 | 1 of 2 | 1.080 | 2 |');
  });

  it.each([
    [figure('bench speed'), /line 1: bench\/records\/ has no table "speed"/],
    [figure('lost ranking'), /README.md, line 1: published\/ has no folder "lost"; there are low,/],
    [figure('low table1'), /has no table "table1"; there are ranking,/],
    [figure('low,low-rank ranking'), /a marker names/],
    [figure('low ranking brief'), /a marker names/],
    [
      `<!-- figure: low ranking -->\nProse.\n${figure('low ranking')}`,
      /line 1: .* needs a <!-- \/figure/,
    ],
    [
      `${figure('low ranking')}<!-- figures: x -->\n<!-- /figure -->`,
      /line 5: this closes no figure/,
    ],
    [
      `${figure('low ranking')}![](docs/charts/low-time.svg)`,
      /no chart "low-time"; there are low-ranking, low-profile/,
    ],
    [`${figure('low ranking')}![](docs/charts/sketch.svg)`, /must begin with the name of a folder/],
  ])('refuses %j', async (page, message) => {
    await expect(outdatedFigures(project({ 'README.md': page }))).rejects.toThrow(message);
  });
});
