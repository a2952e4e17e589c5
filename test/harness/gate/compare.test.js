import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compareRecords } from '#dist/harness/gate/compare.js';
import { folderWith, nucbench } from '../../support/cli.js';
import { jsonLines, record } from '../../support/records.js';

const CRITERION = { threshold: 0.1, confidence: 0.95 };

describe('compare', () => {
  const old = record('p', 'A', 0.1);
  const judge = (before, after) => compareRecords(before, after, CRITERION);

  it.each([
    [{}, 'unchanged'],
    [{ status: 'inaccurate' }, 'regression'],
    [{ status: 'unavailable' }, 'regression'],
    [{ iterations: 51 }, 'regression'],
    [{ iterations: 49 }, 'improvement'],
    [{ error: 9e-9 }, 'unchanged'],
    [{ error: 1e-5, tolerance: 1e-4 }, 'regression'],
    [{ seconds: 0.5 }, 'undecided'],
    [{ seconds: 5, peakBytes: 1e9, environment: { cpu: 'two' } }, 'unchanged'],
    [{ iterations: 51, environment: { cpu: 'two' } }, 'regression'],
    [{ iterations: 51, blas: 'other' }, 'unchanged'],
  ])('calls a change of %j %s', (change, verdict) => {
    expect(judge([old], [{ ...old, ...change }]).verdict).toBe(verdict);
  });

  it('judges time and memory over repeats', () => {
    const runs = (time, memory) =>
      [1, 2, 3, 4, 5].map((repeat) =>
        record('p', 'A', time + repeat / 500, { repeat, peakBytes: memory + repeat }),
      );
    expect(
      [runs(1.5, 1e8), runs(1, 2e8), runs(1.05, 1e8), runs(0.5, 1e8), runs(1, 1e8).slice(0, 4)].map(
        (now) => judge(runs(1, 1e8), now).verdict,
      ),
    ).toEqual(['regression', 'regression', 'unchanged', 'improvement', 'regression']);
  });

  describe('on repeats that take twice as long', () => {
    const runs = (seconds, fields) =>
      [1, 2, 3, 4, 5].map((repeat) =>
        record('p', 'A', seconds + repeat / 500, { repeat, timing: 'steady', ...fields }),
      );

    it.each([
      [{}, 'regression', /pairs/],
      [{ reductionKernels: 'BLAS' }, 'regression', /pairs/],
      [{ group: 'one' }, 'undecided', /not timed alike.*without turns/],
      [{ disturbed: true }, 'undecided', /disturbed/],
      [{ timing: 'cold' }, 'undecided', /not timed alike.*steady.*cold/],
      [{ timing: undefined }, 'undecided', /not timed alike.*earlier release/],
      [{ clock: 'process' }, 'undecided', /not timed alike.*process clock/],
    ])('calls %j %s', (fields, verdict, detail) => {
      expect(judge(runs(1), runs(2, fields)).cases[0].findings[0]).toMatchObject({
        metric: 'time',
        verdict,
        detail: expect.stringMatching(detail),
      });
    });

    it('lets a set-up grow a little, but not much', () => {
      const verdicts = [1.3, 3].map(
        (setupSeconds) => judge(runs(1, { setupSeconds: 1 }), runs(1, { setupSeconds })).verdict,
      );
      expect(verdicts).toEqual(['unchanged', 'regression']);
    });
  });

  it('refuses a comparison that could never fire', () => {
    expect(() => judge([old], [record('other', 'A', 1)])).toThrow(/no case in common/);
    expect(() => judge([record('p', 'A')], [old])).toThrow(/never fire/);
  });

  it('puts the worst first, in every format, with its exit code', async () => {
    const [kept, lost] = [record('a', 'A', 1), record('z <&|', 'A', 1)];
    const folder = folderWith({
      'old/results.jsonl': jsonLines([kept, lost]),
      'new/results.jsonl': jsonLines([kept]),
      'slow/results.jsonl': jsonLines([{ ...kept, seconds: 2 }]),
      summary: 'before',
    });
    const { exitCode, stdout } = await nucbench(
      folder,
      'compare old new --junit j.xml --json j.json',
      { env: { GITHUB_STEP_SUMMARY: join(folder, 'summary') } },
    );
    const text = (name) => readFileSync(join(folder, name), 'utf8');
    expect([exitCode, stdout]).toEqual([
      1,
      expect.stringMatching(/\nregression .*went missing\nunchanged /),
    ]);
    expect(text('summary')).toMatch(/^before\n### .*\| z &lt;&amp;\\\| \|/s);
    expect(text('j.xml')).toMatch(/tests="2" failures="1".*name="z &#60;&#38;\|"><failure/s);
    expect(JSON.parse(text('j.json')).cases.map(({ verdict }) => verdict)).toEqual([
      'regression',
      'unchanged',
    ]);
    const codes = [];
    for (const args of [
      'new old',
      'new slow',
      'new slow --exact-only',
      'new missing',
      'new old --threshold 0',
    ])
      codes.push((await nucbench(folder, `compare ${args}`)).exitCode);
    expect(codes).toEqual([0, 3, 0, 2, 2]);
  });
});
