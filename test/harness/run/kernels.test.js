// The choice of kernels and threads, from the flag to the record.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { compareRecords } from '#dist/harness/gate/compare.js';
import { resolveSolver } from '#dist/harness/registry/resolve.js';
import { workOf } from '#dist/harness/run/kernels.js';
import { threadsFor } from '#dist/solvers/native/choose.js';
import { folderWith, nucbench, recordsIn } from '../../support/cli.js';
import { steady } from '../../support/records.js';

const suiteOf = (q, solvers, rest) => ({
  'suite.yaml': { instances: [{ generator: 'uniform', q, lambda: 1 }], solvers, ...rest },
});
const builtIn = (solver) => resolveSolver({ solver }, { folder: '.' }, {});
const paperSizes = (q) => ({ l: 10 * q, p: 2 * q, q });

afterEach(() => void vi.unstubAllEnvs());

it('a fit takes every core only on a large problem', async () => {
  const ipm = await builtIn('ipm');
  expect(threadsFor(workOf(ipm, paperSizes(60)))).toBe(1);
  expect(threadsFor(workOf(ipm, paperSizes(500)))).toBe(availableParallelism());
});

it('compare judges iterations only between runs that round alike', () => {
  const metrics = (old, now) =>
    compareRecords(
      [steady('p', 'ipm', 1, { iterations: 10, ...old })],
      [steady('p', 'ipm', 1, { iterations: 11, ...now })],
      { threshold: 0.1, confidence: 0.95 },
      true,
    ).cases[0].findings.map(({ metric }) => metric);
  expect(metrics({}, { kernels: 'wasm', reductionKernels: 'wasm' })).toContain('iterations');
  expect(metrics({ kernels: 'BLAS' }, { kernels: 'BLAS' })).toContain('iterations');
  expect(metrics({}, { kernels: 'BLAS' })).not.toContain('iterations');
  expect(metrics({}, { reductionKernels: 'BLAS' })).not.toContain('iterations');
});

it('native kernels without a library are an error, before any run', async () => {
  vi.stubEnv('NUCBENCH_BLAS', '/no/such/blas.so');
  const cwd = folderWith(suiteOf(3, ['ipm']));
  const { exitCode, stderr } = await nucbench(cwd, 'run suite.yaml --out out --kernels native');
  expect(exitCode).toBe(2);
  expect(stderr).toMatch(/^error: native kernels were asked for, but [^\n]+$/);
  expect(recordsIn(join(cwd, 'out'))).toEqual([]);
});

it('auto warns once of a library that is set aside, and goes on without it', async () => {
  vi.stubEnv('NUCBENCH_BLAS', '/no/such/blas.so');
  const cwd = folderWith(suiteOf(9, ['conic'], { repeats: 2 }));
  const { stderr } = await nucbench(cwd, 'run suite.yaml --out out');
  expect(stderr.match(/set aside|NUCBENCH_BLAS is unused/g)).toHaveLength(1);
  for (const record of recordsIn(join(cwd, 'out'))) {
    expect(record).toMatchObject({ status: 'solved', kernels: 'wasm' });
  }
  expect.assertions(3);
});
