import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { readResults } from '#dist/harness/records/read-results.js';
import { finding } from '#dist/reports/analysis/finding.js';
import { medianInterval } from '#dist/reports/analysis/medians.js';
import { performanceProfiles } from '#dist/reports/analysis/profile.js';
import { fitExponent, sizeSeries } from '#dist/reports/analysis/scaling.js';
import { shiftedGeometricMean, standings } from '#dist/reports/analysis/standings.js';
import { studyOf } from '#dist/reports/analysis/study.js';
import { renderReport } from 'nucbench';
import { folderWith, nucbench, ROOT } from '../support/cli.js';
import { jsonLines, record } from '../support/records.js';

const grid = (rows) =>
  rows.flatMap((times, index) =>
    times.map((seconds, solver) => record(`p${index}`, 'AB'[solver], seconds)),
  );

describe('analysis, against cases worked out on paper', () => {
  // The ratios are (1, 2), (4, 1), (1, failed) and (failed, failed).
  const study = studyOf(
    grid([
      [1, 2],
      [8, 2],
      [3, undefined],
      [undefined, undefined],
    ]),
  );

  it('keeps failures in the denominator of a profile', () => {
    expect(Object.fromEntries(performanceProfiles(study))).toEqual({
      A: [
        { within: 1, share: 0.5 },
        { within: 4, share: 0.75 },
      ],
      B: [
        { within: 1, share: 0.25 },
        { within: 2, share: 0.5 },
      ],
    });
  });

  it('charges failures the limit in the shifted geometric mean', () => {
    expect(shiftedGeometricMean([1, 7], 1)).toBeCloseTo(3, 12);
    const [a, b] = standings(study);
    expect(a).toMatchObject({
      solver: 'A',
      solved: 3,
      seconds: expect.closeTo((1.001 * 8.001 * 3.001 * 10.001) ** 0.25 - 0.001, 12),
    });
    expect(b).toMatchObject({
      solver: 'B',
      solved: 2,
      seconds: expect.closeTo(Math.sqrt(2.001 * 10.001) - 0.001, 12),
    });
  });

  it('counts a fast wrong answer, and an occasional failure, as failures', () => {
    const records = [
      record('p', 'wrong', 1e-4, { status: 'inaccurate' }),
      record('p', 'flaky', 1e-3),
      record('p', 'flaky'),
      record('p', 'sound', 1),
    ];
    expect(finding(studyOf(records))).toMatch(/^Only sound solved/);
  });

  it('takes the order statistics of the sign test for the median', () => {
    const upTo = (n) => Array.from({ length: n }, (_, index) => n - index);
    expect(medianInterval(upTo(3))).toEqual({
      low: 1,
      high: 3,
      coverage: expect.closeTo(0.75, 12),
    });
    expect(medianInterval(upTo(10))).toEqual({
      low: 2,
      high: 9,
      coverage: expect.closeTo(1 - 22 / 1024, 12),
    });
    expect(medianInterval(upTo(100))).toMatchObject({ low: 40, high: 61 });
    expect(medianInterval(upTo(10000))).toMatchObject({ low: 4902, high: 5099 });
  });

  it('fits exponents along whichever size varies', () => {
    expect(fitExponent([1, 2, 5].map((x) => [x, 7 * x ** 3])).exponent).toBeCloseTo(3, 12);
    const records = [100, 1000].map((l) =>
      record('', 'A', l, { instance: { name: `f l=${l}`, family: `f l=${l} λ=1`, l, p: 2, q: 1 } }),
    );
    expect(sizeSeries(studyOf(records))).toMatchObject([{ axis: 'l', family: 'f λ=1 q=1' }]);
  });
});

describe('report', () => {
  const NAMES = ['</script>', 'a_b&c%', '=1+1', '[x] \\input{y} $~^#', '求解器 é'];
  const hostile = NAMES.flatMap((name, index) => [
    record(name, name, index + 1),
    record('other', name, undefined, { message: name }),
  ]);

  it('keeps names as text in CSV and Markdown', async () => {
    const out = folderWith();
    await renderReport(hostile, out);
    const names = parse(readFileSync(join(out, 'tables/ranking.csv')))
      .slice(1)
      .map(([name]) => name);
    expect(names).toEqual(NAMES.with(2, "'=1+1"));
    expect(readFileSync(join(out, 'tables/ranking.md'), 'utf8')).toContain('| &lt;/script&gt; |');
  });

  it("warns of mixed machines, and replaces its own files but not the user's", async () => {
    const folder = folderWith({
      'a/results.jsonl': jsonLines([record('p', 'A')]),
      'a/tables/mine.tex': '',
      'b/results.jsonl': jsonLines([record('p', 'B', 1, { environment: { cpu: 'two' } })]),
    });
    expect((await nucbench(folder, 'report a b')).stderr).toMatch(/2 different machines/);
    const present = () =>
      [
        'tables/failures.csv',
        'tables/mine.tex',
        'charts/profile.svg',
        'charts/profile.vl.json',
      ].map((name) => existsSync(join(folder, 'a', name)));
    expect(present()).toEqual([true, true, true, true]);
    await nucbench(folder, 'report b --out a');
    expect(present()).toEqual([false, true, true, true]);
  });

  // The fixture is what a release stored, and must never be edited.
  it('opens the records of format version 1, whole', () => {
    const folder = join(ROOT, 'test/fixtures/version-1');
    expect(readResults(folder)).toEqual(
      readFileSync(join(folder, 'results.jsonl'), 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    );
  });
});
