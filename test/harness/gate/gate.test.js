import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { gaussian, streamFor } from '#dist/generators/random.js';
import { compareRecords } from '#dist/harness/gate/compare.js';
import { errorRates, estimateRatio, trimmedRatio } from '#dist/harness/gate/judge/ratio-test.js';
import { MOST_LOOKS, SequentialTest } from '#dist/harness/gate/judge/sequential-test.js';
import { folderWith, nucbench, plugin, SMALL, write } from '../../support/cli.js';
import { jsonLines, record } from '../../support/records.js';

const CRITERION = { threshold: 0.1, confidence: 0.95 };

describe('the statistics', () => {
  it("give the ratio of the means, with Student's interval", () => {
    // Over their mean, the new times are 0.9, 1 and 1.1, and t(0.975, 2) is 4.302653.
    const samples = [1.8, 2, 2.2].map((now) => [1, now]);
    const { ratio, high } = estimateRatio(samples, 0.1, 0.05);
    expect([ratio, Math.log(high / 2)]).toEqual([
      expect.closeTo(2, 12),
      expect.closeTo(0.4302653 / Math.sqrt(3), 6),
    ]);
  });

  it('count the slow pairs in full', () => {
    const samples = Array.from({ length: 50 }, (_, index) => [1, index % 10 < 3 ? 10 : 1]);
    expect(estimateRatio(samples, 0.1, 0.001)).toMatchObject({
      ratio: expect.closeTo(3.7, 12),
      verdict: 'regression',
    });
  });

  it('pass over a stray peak of memory', () => {
    const samples = Array.from({ length: 11 }, (_, index) => [40, index ? 40 + index / 100 : 80]);
    expect(estimateRatio(samples, 0.1, 0.001, trimmedRatio).verdict).toBe('unchanged');
  });

  /** Verdicts of 1000 sequential tests, on a machine whose speed moves by half from pair to pair. */
  function verdicts(truth, cases) {
    const normal = gaussian(streamFor(`${truth}`));
    const counts = { regression: 0, undecided: 0, improvement: 0, unchanged: 0 };
    for (let trial = 0; trial < 1000; trial++) {
      const test = new SequentialTest(0.1, errorRates(CRITERION, cases, MOST_LOOKS).time);
      while (test.open) {
        const old = Math.exp(0.4 * normal());
        test.add(old, old * truth * Math.exp(0.06 * normal()), true);
      }
      counts[test.estimate.verdict]++;
    }
    return counts;
  }

  it('pass identical code', () =>
    expect(verdicts(1, 8)).toMatchObject({
      regression: 0,
      improvement: 0,
      unchanged: expect.toSatisfy((count) => count >= 990),
    }));
  it('catch 25% more work', () => expect(verdicts(1.25, 8).regression).toBeGreaterThanOrEqual(990));
  it('notice an improvement', () =>
    expect(verdicts(0.7, 8).improvement).toBeGreaterThanOrEqual(990));
  it('keep their error rate at the threshold itself, over all the looks', () =>
    expect(verdicts(1.1, 1).regression).toBeLessThanOrEqual(1000 * 0.025 * 0.7));
});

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

describe('check', () => {
  async function repository() {
    const root = folderWith({
      '.gitignore': 'node_modules',
      'node_modules/count/index.js': 'module.exports = 7;',
      'project/bench/s.yaml': { instances: [SMALL], solvers: ['../mine.mjs'] },
      'project/mine.mjs': `import count from 'count';\n${plugin('mine', 'return { X, iterations: count };')}`,
    });
    const git = async (...args) =>
      (
        await execa(
          'git',
          ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args],
          { cwd: root },
        )
      ).stdout;
    for (const args of [['init'], ['add', '.'], ['commit', '-m', 'base']]) await git(...args);
    const folder = join(root, 'project');
    const check = async (flags) => nucbench(folder, `check bench/s.yaml --json ${flags}`);
    return { root, folder, git, check };
  }

  it('finds more iterations in the working tree, and leaves the repository as it was', async () => {
    const { root, folder, git, check } = await repository();
    expect((await check('--base HEAD --exact-only')).exitCode).toBe(0);
    write(folder, { 'mine.mjs': plugin('mine', 'return { X, iterations: 8 };'), staged: '' });
    await git('add', 'project/staged');
    const snapshot = async () => (await execa('find', [root, '-printf', '%p %s %T@\n'])).stdout;
    const before = await snapshot();
    const { exitCode, stdout } = await check('--base HEAD --exact-only');
    expect([exitCode, JSON.parse(stdout).cases[0].findings[0].detail]).toEqual([
      1,
      'iterations 7 → 8',
    ]);
    expect(await snapshot()).toBe(before);
  });

  it('samples pairs against a folder until it finds more memory', async () => {
    const { check } = await repository();
    const base = folderWith({ 'mine.mjs': plugin('mine'), 'bench/.keep': '' });
    const heavy = await repository();
    write(heavy.folder, {
      'mine.mjs': plugin(
        'mine',
        'globalThis.held ??= Buffer.alloc(5e7, 1); return { X, iterations: 7 };',
      ),
    });
    const { exitCode, stdout } = await heavy.check(`--base ${base}`);
    expect(exitCode).toBe(1);
    expect(JSON.parse(stdout).cases[0].findings).toMatchObject([
      { metric: 'time' },
      { metric: 'memory', verdict: 'regression' },
    ]);
    expect((await check(`--base ${base} --budget 1ms`)).stderr).toMatch(/could never fire/);
  });

  it.each(['for (;;);', 'process.exit(0);'])(
    'calls a working tree that does %s a regression',
    async (body) => {
      const { folder, check } = await repository();
      write(folder, { 'mine.mjs': plugin('mine', body) });
      const { exitCode, stdout } = await check('--base HEAD --time-limit 2s');
      expect([exitCode, JSON.parse(stdout).cases[0].findings[0].detail]).toEqual([
        1,
        expect.stringMatching(/^solved → (timeout|failed)/),
      ]);
    },
  );

  it.each(['export default {', plugin('mine', 'throw new Error();')])(
    'ends when the base is broken and the working tree is not (%#)',
    async (source) => {
      const { check } = await repository();
      const { exitCode, stderr } = await check(`--base ${folderWith({ 'mine.mjs': source })}`);
      expect([exitCode, stderr]).toEqual([2, expect.stringContaining('the base solved none')]);
    },
  );

  it('refuses a base that is unknown, lacks the solver, or would run the same files', async () => {
    const { folder, check } = await repository();
    expect((await check('--base nowhere')).stderr).toMatch(/neither a folder nor a git revision/);
    expect((await check(`--base ${folderWith()}`)).stderr).toMatch(/no case in common/);
    write(folder, { 'bench/s.yaml': { instances: [SMALL], solvers: ['ipm'] } });
    expect(await check('--base HEAD')).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('could never fire'),
    });
  });
});
