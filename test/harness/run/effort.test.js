import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { MAX_ATTEMPTS, searchEffort } from '#dist/harness/run/effort-search.js';
import { runSuite } from 'nucbench';
import { folderWith, nucbench, plugin, recordsIn, SMALL } from '../../support/cli.js';

const COUNT = { option: 'n', from: 1, factor: 2 };

async function search(effort, errorAt, { tooMuch = () => false, hasTime = () => true } = {}) {
  const attempt = async (value) => {
    const error = tooMuch(value) ? undefined : errorAt(value);
    return { error, accepted: error <= 1e-8, tooMuch: tooMuch(value) };
  };
  const { tried, backwards } = await searchEffort(effort, attempt, hasTime);
  return { tried, backwards, least: tried.find(({ accepted }) => accepted)?.value };
}

describe('the search for the least effort', () => {
  it('keeps the first tolerance if looser ones change the error only by rounding', async () => {
    let calls = 0;
    const { least } = await search({ from: 0.1, factor: 0.1 }, () => 1e-13 + (calls++ % 3) * 1e-14);
    expect(least).toBeLessThan(1);
    expect(calls).toBeLessThan(MAX_ATTEMPTS);
  });

  it('comes within 2% for a count, and 10% for a tolerance', async () => {
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 1e7 }), async (needed) => {
        const count = await search(COUNT, (n) => (1e-8 * (needed - 0.5)) / n);
        expect(count.least).toBeGreaterThanOrEqual(needed);
        expect(count.least).toBeLessThanOrEqual(1.02 * needed);
        const loosest = 1e-3 / needed;
        const { least } = await search(
          { from: 1e-2, factor: 0.1 },
          (tol) => (1e-8 * tol) / loosest,
        );
        expect(loosest / least).toBeGreaterThan(0.999999);
        expect(loosest / least).toBeLessThanOrEqual(1.1);
      }),
      { seed: 1 },
    );
  });

  it('searches the other way if the first value passes, or is too much', async () => {
    const fourteen = (n) => (n >= 14 ? 1e-9 : 1 / n);
    const from1000 = { ...COUNT, from: 1000 };
    expect((await search(from1000, fourteen)).least).toBe(14);
    expect((await search(from1000, fourteen, { tooMuch: (n) => n > 100 })).least).toBe(14);
    expect((await search({ ...COUNT, from: 1e9 }, () => 0)).least).toBe(1);
    const { least } = await search({ from: 1e-12, factor: 0.1 }, (tol) => tol / 100);
    expect(least).toBeGreaterThan(1e-6 / 1.1);
    expect(least).toBeLessThanOrEqual(1e-6);
  });

  it.each([
    ['a tolerance that is doubled', COUNT, (tol) => Math.min(tol, 0.5)],
    ['one whose errors vary', COUNT, (tol) => Math.min(tol, 1) * (2 + Math.sin(tol))],
    ['one that starts tight', { from: 1e-9, factor: 2 }, (tol) => tol],
    ['a count that is cut', { from: 10, factor: 0.1 }, (n) => 0.9 ** Math.floor(n)],
  ])('notices that %s works backwards', async (_, effort, errorAt) => {
    const { backwards, tried } = await search(effort, errorAt);
    expect(backwards).toBe(true);
    expect(tried.length).toBeLessThanOrEqual(13);
  });

  it('does not take a slow start for an option that works backwards', async () => {
    const found = await search(COUNT, (n) => (n >= 500 ? 0 : 1 - n / 1e4));
    expect(found.backwards).toBe(false);
    expect(found.least).toBeLessThanOrEqual(550);
  });

  it('does not call a count backwards because a fraction of it is never reached', async () => {
    const found = await search(COUNT, (n) => (n >= 500 || n < 1 ? 0 : 1));
    expect(found.backwards).toBe(false);
    expect(found.least).toBeLessThanOrEqual(510);
  });

  it('does not take rounding for a gain on the way down', async () => {
    const errorAt = (n) => (n < 14 ? 1 : n === 1e5 ? 2e-15 : 0);
    expect((await search({ ...COUNT, from: 1e5 }, errorAt)).least).toBe(14);
  });

  it('finds a dip below a stretch that misses', async () => {
    const rippling = (n) => (n >= 480 || (n >= 290 && n <= 330) ? 1e-9 : 1e-7 * (2 + Math.sin(n)));
    const { least } = await search(COUNT, rippling);
    expect(least).toBeGreaterThanOrEqual(290);
    expect(least).toBeLessThanOrEqual(319);
  });

  it('looks between a miss and a time-out, and past failures at little effort', async () => {
    const errorAt = (n) => (n < 4 ? undefined : (1e-8 * 140) / n);
    const { least } = await search(COUNT, errorAt, { tooMuch: (n) => n > 160 });
    expect(least).toBeGreaterThanOrEqual(140);
    expect(least).toBeLessThanOrEqual(154);
  });

  it('ends when the option does nothing, or the attempts or the time are spent', async () => {
    expect((await search(COUNT, () => 1)).tried).toHaveLength(14);
    expect((await search(COUNT, (n) => 1 + 1 / Math.log(1 + n))).tried).toHaveLength(MAX_ATTEMPTS);
    expect((await search(COUNT, (n) => 1 / n, { hasTime: () => false })).tried).toHaveLength(1);
  });
});

describe('a suite', () => {
  const run = (solvers, files = {}) => {
    const folder = folderWith({ ...files, 's.yaml': { instances: [SMALL], solvers } });
    return runSuite(join(folder, 's.yaml'), { out: join(folder, 'out') });
  };
  const files = {
    'box.mjs': plugin(
      'box',
      'const { n, needs } = context.options; return { X: X.map((x) => n >= needs ? x : x + 0.1 / n) };',
    ),
  };

  it('times a black box at its least effort, with the attempts as its curve', async () => {
    const [record] = await run(
      [{ solver: './box.mjs', effort: 'n', options: { needs: 3 } }],
      files,
    );
    expect(record).toMatchObject({ status: 'solved', effort: 3, effortOption: 'n' });
    expect(record.options).toEqual({ needs: 3 });
    expect(record.trace.map(([n, , error]) => [n, error <= 1e-8])).toEqual([
      [1, false],
      [2, false],
      [3, true],
    ]);
  });

  it('says what was tried when the budget ends first', async () => {
    const effort = { option: 'n', from: 5, budget: '1ms' };
    const [record] = await run([{ solver: './box.mjs', effort, options: { needs: 99 } }], files);
    expect([record.status, record.effort]).toEqual(['inaccurate', undefined]);
    expect(record.message).toMatch(/^tried 1 value of n from 5 to 5; at 5, the error.*cut short/);
  });

  it('says what to write for an option that works backwards, and that works', async () => {
    const loose = {
      'loose.mjs': plugin(
        'loose',
        'return { X: X.map((x) => x + Math.min(1, context.options.tol)) };',
      ),
    };
    const [wrong] = await run([{ solver: './loose.mjs', effort: 'tol' }], loose);
    expect(wrong).toMatchObject({ status: 'inaccurate', caveats: ['effort-backwards'] });
    const { effort } = parse(/write (.*)/.exec(wrong.message)[1]);
    expect(await run([{ solver: './loose.mjs', effort }], loose)).toMatchObject([
      { status: 'solved' },
    ]);
  });

  it('keeps the log and the files of the attempt that the record describes', async () => {
    const body = `const { n } = context.options; console.log('effort', n); fs.writeFileSync('n', String(n));
      return { X: X.map((x) => n >= 3 ? x : x + 1) };`;
    const suite = { instances: [SMALL], solvers: [{ solver: './box.mjs', effort: 'n' }] };
    const folder = folderWith({ 'box.mjs': plugin('box', body), 's.yaml': suite });
    await nucbench(folder, 'run s.yaml --out out --keep-files');
    const [{ log, key }] = recordsIn(join(folder, 'out'));
    const read = (path) => readFileSync(join(folder, 'out', path), 'utf8');
    expect([read(log).match(/effort \d+/g), read(`files/${key}/n`)]).toEqual([['effort 3'], '3']);
  });

  it('multiplies a grid out', async () => {
    const records = await run(
      [
        { solver: './box.mjs', options: { needs: 2 }, grid: { n: [1, 2] } },
        { solver: 'admm', name: 'split', grid: { maxIterations: [500] } },
      ],
      files,
    );
    expect(records.map(({ solver, status, grid }) => [solver, status, grid])).toEqual([
      ['box(n=1 needs=2)', 'inaccurate', { solver: 'box(needs=2)', point: { n: 1 } }],
      ['box(n=2 needs=2)', 'solved', { solver: 'box(needs=2)', point: { n: 2 } }],
      ['split(maxIterations=500)', 'solved', { solver: 'split', point: { maxIterations: 500 } }],
    ]);
  });

  const thousand = Array.from({ length: 1000 }, (_, index) => index);
  it.each([
    [{ solver: 'admm', effort: 'maxIteration' }, /solvers\[0\].*did you mean "maxIterations"/],
    [{ solver: 'admm', effort: { option: 'maxIterations', factor: 1 } }, /at least 1.1/],
    [{ solver: 'admm', effort: { option: 'maxIterations', form: 2 } }, /did you mean "from"/],
    [{ solver: 'admm', effort: 'maxIterations', grid: { maxIterations: [1] } }, /more than one/],
    [{ solver: 'admm', grid: { maxIterations: [5, -1] } }, /-1 is not a valid/],
    [{ solver: 'admm', grid: { a: thousand, b: thousand, c: thousand } }, /the limit is/],
    [{ solver: 'admm', input: 'original' }, /is for plug-ins/],
  ])('refuses entry %#', async (entry, message) => {
    await expect(run([entry])).rejects.toThrow(message);
  });
});
