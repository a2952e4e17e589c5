// The system's library, from the flag to the record.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { resolveSolver } from '#dist/harness/registry/resolve.js';
import { kernelsOf } from '#dist/harness/run/kernels.js';
import { solve } from '#dist/index.js';
import { folderWith, nucbench, plugin, recordsIn } from '../../support/cli.js';
import { lacksNative, libraryWith, regardLibraryAsQuick } from '../../support/native.js';
import { lacks } from '../../support/needs.js';
import { distance, random } from '../../support/numerics.js';

const suiteOf = (q, solvers, rest) => ({
  'suite.yaml': { instances: [{ generator: 'uniform', q, lambda: 1 }], solvers, ...rest },
});
const builtIn = (solver) => resolveSolver({ solver }, { folder: '.' }, {});
const paperSizes = (q) => ({ l: 10 * q, p: 2 * q, q });

afterEach(() => void vi.unstubAllEnvs());

describe.skipIf(lacksNative())('with a good library', () => {
  it("auto gives it to conic at Table 1's sizes, and to vns at none of them", async () => {
    regardLibraryAsQuick();
    expect(kernelsOf(await builtIn('conic'), paperSizes(10), {}).library).toBeDefined();
    expect(kernelsOf(await builtIn('vns'), paperSizes(60), {}).library).toBeUndefined();
  });

  it('records name their kernels, and a change of them makes runs stale', async () => {
    const files = suiteOf(3, ['ipm', './mine.mjs'], { kernels: 'native' });
    const cwd = folderWith({ ...files, 'mine.mjs': plugin('mine') });
    await nucbench(cwd, 'run suite.yaml --out out');
    const [ours, theirs] = recordsIn(join(cwd, 'out'));
    expect(ours).toMatchObject({ status: 'solved', kernels: ours.reductionKernels });
    expect(ours.kernels).toMatch(/BLAS|Accelerate/);
    expect([theirs.kernels, theirs.reductionKernels]).toEqual([undefined, ours.kernels]);
    const plan = async (kernels) =>
      (await nucbench(cwd, `run suite.yaml --out out --dry-run --kernels ${kernels}`)).stdout;
    expect(await plan('native')).toContain('0 to do');
    expect(await plan('wasm')).toContain('2 to do');
  });

  it.skipIf(lacks('cc', 'gcc'))("threads reach the library in a solver's process", async () => {
    // The trial asks for 1 and 2 threads, so this library passes it.
    const source = `#include <stdio.h>
      void openblas_set_num_threads(int n) { if (n > 2) fprintf(stderr, "%d threads\\n", n); }`;
    vi.stubEnv('XDG_CACHE_HOME', folderWith());
    vi.stubEnv('NUCBENCH_BLAS', libraryWith(source));
    const cwd = folderWith(suiteOf(9, ['conic'], { threads: 3, kernels: 'native' }));
    await nucbench(cwd, 'run suite.yaml --out out');
    const [{ log, status }] = recordsIn(join(cwd, 'out'));
    expect(status).toBe('solved');
    expect(readFileSync(join(cwd, 'out', log), 'utf8')).toContain('3 threads');
  });

  it('a fit has the same coefficients on either kernels', async () => {
    const [predictors, responses] = [60, 40].map((columns) => random(90, columns, columns));
    const request = { predictors, responses, lambda: 3, solver: 'factored', tolerance: 1e-12 };
    const wasm = await solve({ ...request, kernels: 'wasm' });
    const native = await solve({ ...request, kernels: 'native', threads: 2 });
    expect(wasm.record).toMatchObject({ status: 'solved', kernels: 'wasm' });
    expect(native.record).toMatchObject({ status: 'solved', environment: { threads: 2 } });
    expect(native.record.kernels).not.toBe('wasm');
    expect(distance(native.coefficients, wasm.coefficients)).toBeLessThan(1e-6);
  });
});
