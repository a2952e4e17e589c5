import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { afterEach, expect, it, vi } from 'vitest';
import { crossValidate, solve } from '#dist/index.js';
import { folderWith, plugin, processesWith, ROOT, until, write } from '../support/cli.js';

const predictors = Array.from({ length: 12 }, (_, i) => [i % 7, i % 5]);
const responses = predictors.map(([a, b], i) => [a + b + Math.sin(i), a - Math.cos(i)]);
// With a limit of their own, these fits are never served by a process that another file left.
const data = { predictors, responses, lambda: 1, memoryLimit: '999MB' };

/** The start of a process is timed once, so this tells one process from another. */
const processOf = ({ record }) => (expect(record.status).toBe('solved'), record.setupSeconds);

/** The workers, and their wrappers, that were started while NUCBENCH_TEST had this value. */
function workersMarked(mark) {
  return processesWith('worker/main.js').filter((pid) => {
    try {
      return readFileSync(`/proc/${pid}/environ`, 'utf8').includes(`NUCBENCH_TEST=${mark}\0`);
    } catch {
      return false;
    }
  });
}

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

it('serves later calls from the same process, with the same results', async () => {
  const first = await solve(data);
  const validated = await crossValidate({ ...data, lambda: [1, 0.1], folds: 2 });
  const again = await solve(data);
  expect([validated, again].map(processOf)).toEqual([processOf(first), processOf(first)]);
  expect(again.coefficients).toEqual(first.coefficients);
});

it('gives each of two calls at once its own answer', async () => {
  const lambdas = [2, 30];
  const together = await Promise.all(lambdas.map((lambda) => solve({ ...data, lambda })));
  for (const [k, lambda] of lambdas.entries()) {
    expect(together[k].coefficients).toEqual((await solve({ ...data, lambda })).coefficients);
  }
});

it("applies each call's own limits", async () => {
  await solve(data);
  expect((await solve({ ...data, memoryLimit: '10MB' })).record.status).toBe('out-of-memory');
});

it('replaces a process that died while it waited', async () => {
  const mark = `dies-${process.pid}`;
  vi.stubEnv('NUCBENCH_TEST', mark);
  const before = await solve({ ...data, solver: 'admm' });
  for (const pid of workersMarked(mark)) process.kill(Number(pid), 'SIGKILL');
  expect(processOf(await solve({ ...data, solver: 'admm' }))).not.toBe(processOf(before));
});

it('ends a process that has waited for long', async () => {
  const mark = `waits-${process.pid}`;
  vi.stubEnv('NUCBENCH_TEST', mark);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  await solve({ ...data, solver: 'fista' });
  expect(workersMarked(mark)).not.toEqual([]);
  vi.runOnlyPendingTimers();
  vi.useRealTimers();
  await until(() => workersMarked(mark).length === 0);
});

it('sees an edit to a plug-in between calls', async () => {
  const folder = folderWith();
  for (const iterations of [3, 4]) {
    write(folder, { 'own.mjs': plugin('own', `return { X, iterations: ${iterations} };`) });
    const { record } = await solve({ ...data, solver: join(folder, 'own.mjs') });
    expect(record.iterations).toBe(iterations);
  }
});

it("lets the caller's program end, with its signals its own, and leaves nothing behind", async () => {
  const mark = `ends-${process.pid}`;
  // The program's last act is to see that the worker is still there, so it did not wait for that to end.
  const program = `
    import { solve } from ${JSON.stringify(pathToFileURL(join(ROOT, 'dist/index.js')))};
    const fit = async () => (await solve(${JSON.stringify(data)})).record.setupSeconds;
    const first = await fit();
    console.log(process.listenerCount('SIGINT'));
    process.once('beforeExit', async () => console.log(first === (await fit())));`;
  const { stdout } = await execa(process.execPath, ['--input-type=module', '-e', program], {
    env: { NUCBENCH_TEST: mark, NO_COLOR: '1', FORCE_COLOR: undefined },
  });
  expect(stdout).toBe('0\ntrue');
  await until(() => workersMarked(mark).length === 0);
});
