import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { asFlag } from '#dist/formats/spelling.js';
import { generate } from '#dist/generators/generators.js';
import { fit } from '#dist/harness/fit/fit.js';
import { RunnerPool } from '#dist/harness/fit/runner-pool.js';
import { SharedRunner } from '#dist/harness/fit/runner.js';
import { trainingOf } from '#dist/harness/fit/training.js';
import { prepare } from '#dist/harness/instance/prepare.js';
import { resolveSolver } from '#dist/harness/registry/resolve.js';
import { MB } from '#dist/harness/support/units.js';
import { folderWith, nucbench, plugin, processesWith } from '../../support/cli.js';

const dataset = generate({ generator: 'uniform', q: 3, seed: 1 });
const accuracy = { tolerance: 1e-8, absolute: false };
const limits = { seconds: 60, bytes: 300 * MB };

// λ says how to misbehave, and the verdict tells which process answered.
const MOODS = {
  crash: 0.11,
  throws: 0.12,
  hang: 0.13,
  hog: 0.14,
  wrong: 0.15,
  leak: 0.16,
  caches: 0.17,
  fine: 0.2,
};
const folder = folderWith({
  'moody.mjs': plugin(
    'moody',
    `const is = (mood) => problem.lambda === ${JSON.stringify(MOODS)}[mood];
     const take = (megabytes) => (globalThis.kept ??= []).push(Buffer.alloc(megabytes * 2 ** 20, 1));
     if (is('crash')) process.abort();
     if (is('throws')) throw new Error('no luck');
     while (is('hang'));
     if (is('hog')) take(400);
     if (is('leak')) take(150);
     const first = (globalThis.first ??= X);
     if (is('caches')) return { X: first, verdict: String(process.pid) };
     return { X: is('wrong') ? X.map((x) => x + 1) : X, verdict: String(process.pid) };`,
  ),
});
const moody = await resolveSolver({ solver: './moody.mjs' }, { folder }, limits);

async function runAll(moods, own = limits, { together = false } = {}) {
  const { identity, reduced } = trainingOf(dataset, 'data', { intercept: false });
  const runner = new SharedRunner(moody, own);
  const outcomes = [];
  for (const mood of moods) {
    const form = { name: 'penalised', value: MOODS[mood] };
    const instance = prepare({ identity, intercept: false, form }, reduced);
    const settings = { ...accuracy, limits: own, threads: 1, repeat: 1 };
    outcomes.push(runner.run(instance, settings));
    if (!together) await outcomes.at(-1);
  }
  const records = (await Promise.all(outcomes)).map(({ record }) => record);
  await runner.close();
  const living = processesWith('worker/main.js');
  expect(records.filter(({ verdict }) => living.includes(verdict))).toEqual([]);
  return records;
}

describe('the shared process', () => {
  it('serves fit after fit, and the referee grades each', async () => {
    const records = await runAll(['wrong', 'fine', 'fine']);
    expect(records.map(({ status }) => status)).toEqual(['inaccurate', 'solved', 'solved']);
    expect(new Set(records.map(({ verdict }) => verdict)).size).toBe(1);
  });

  it.each([
    ['crash', 'failed', /SIGABRT/, limits],
    ['throws', 'failed', /no luck/, limits],
    ['hang', 'timeout', /time limit/, { ...limits, seconds: 2 }],
    ['hog', 'out-of-memory', /memory limit/, limits],
  ])('loses one fit to a %s', async (mood, status, message, own) => {
    const [before, lost, after] = await runAll(['fine', mood, 'fine'], own);
    expect([before.status, lost.status, after.status]).toEqual(['solved', status, 'solved']);
    expect(lost.message).toMatch(message);
    expect(after.verdict).not.toBe(before.verdict);
  });

  it('lets fits that are asked for together take turns, each with its own fate', async () => {
    const records = await runAll(['fine', 'crash', 'fine', 'wrong'], limits, { together: true });
    expect(records.map(({ status }) => status)).toEqual([
      'solved',
      'failed',
      'solved',
      'inaccurate',
    ]);
  });

  it("does not hold an earlier fit's memory against a later one", async () => {
    const [first, second] = await runAll(['leak', 'leak']);
    expect([first.status, second.status]).toEqual(['solved', 'solved']);
    expect(second.verdict).not.toBe(first.verdict);
  });

  it('gives a fresh process to a plug-in that an earlier fit has misled', async () => {
    const [first, second] = await runAll(['fine', 'caches']);
    expect([first.status, second.status]).toEqual(['solved', 'solved']);
    expect(second.verdict).not.toBe(first.verdict);
  });

  it("serves a plug-in's whole path, and keeps what it prints", async () => {
    const own = folderWith({
      'd.csv': 'a,b,y,z\n1,2,3,5\n4,5,7,1\n2,8,1,1\n',
      'loud.mjs': plugin('loud', 'console.log(problem.lambda, process.pid); return { X };'),
    });
    const { stdout } = await nucbench(
      own,
      'solve --data d.csv --responses y,z --lambda 3,2,1 --solver ./loud.mjs --out out --json',
    );
    const logs = new Set(stdout.split('\n').map((line) => JSON.parse(line).log));
    expect(logs.size).toBe(1);
    expect(readFileSync(join(own, 'out', ...logs), 'utf8')).toMatch(
      /^(?:loud on .*\n){3}3 (\d+)\n2 \1\n1 \1\n$/,
    );
  });

  it('keeps the log of a warm attempt whose repeat without a start crashed', async () => {
    const own = folderWith({
      'd.csv': 'a,b,y,z\n1,2,3,5\n4,5,7,1\n2,8,1,1\n',
      'shaky.mjs': plugin(
        'shaky',
        `if (problem.lambda === 2) return { X };
         console.log(context.start ? 'warm' : 'cold');
         if (!context.start) process.exit(3);
         return { X: X.map((x) => x + 1) };`,
      ),
    });
    const { stdout } = await nucbench(
      own,
      'solve --data d.csv --responses y,z --lambda 2,1 --solver ./shaky.mjs --out out --json',
    );
    const { status, log } = JSON.parse(stdout.split('\n')[1]);
    expect(status).toBe('inaccurate');
    expect(readFileSync(join(own, 'out', log), 'utf8')).toMatch(/^shaky on .*\nwarm\n/);
  });

  it('gives the fits that fresh processes give, also by root-finding', async () => {
    const request = {
      ...accuracy,
      dataset,
      name: 'data',
      intercept: true,
      limits,
      solver: { solver: 'admm' },
      progress() {},
      spell: asFlag,
    };
    const fitAlone = (own) =>
      new RunnerPool().lend(own, (runner) => fit(own, runner).finally(() => runner.close()));
    const [{ record: zero }] = await fitAlone({
      ...request,
      forms: [{ name: 'penalised', value: 1e3 }],
    });
    const forms = [1.95, 1.9].map((share) => ({ name: 'residual', value: share * zero.objective }));
    const [, { record: shared }] = await fitAlone({ ...request, forms });
    const [{ record: fresh }] = await fitAlone({ ...request, forms: forms.slice(1) });
    expect(shared).toMatchObject({
      status: 'solved',
      timing: 'cold',
      instance: fresh.instance,
      objective: expect.closeTo(fresh.objective, 7),
    });
    expect([fresh.timing, fresh.samples]).toEqual(['cold', 1]);
  });
});
