import { expect, it } from 'vitest';
import { blasWarning } from '#dist/harness/records/environment.js';
import { askProgram } from '#dist/solvers/external/inspect.js';
import { saysOutOfMemory } from '#dist/solvers/external/program-solver.js';

const blasOf = async (...kernels) => (await askProgram('printf', ['Core: %s\\n', ...kernels])).blas;

it('records every copy of OpenBLAS, and warns if any is slow', async () => {
  const mixed = await blasOf('Haswell', 'Haswell', 'Barcelona');
  expect([await blasOf('Zen', 'Zen'), mixed]).toEqual([
    'OpenBLAS Zen',
    'OpenBLAS Haswell + Barcelona',
  ]);
  expect(blasWarning('s', mixed)).toMatch(/several copies .* Barcelona, a kernel without AVX/);
  expect(blasWarning('s', 'OpenBLAS Haswell + Zen')).toBeUndefined();
});

it.each([
  ["terminate called after throwing an instance of 'std::bad_alloc'", true],
  ['Error: cannot allocate vector of size 74.5 Gb', true],
  ['ERROR: LoadError: OutOfMemoryError()', true],
  ['Traceback\nnumpy._core._exceptions._ArrayMemoryError: Unable to allocate 7.11 PiB', true],
  ['peak memory: 12 MB\nallocation of tasks failed', false],
])('knows whether %j means a lack of memory', (output, expected) => {
  expect(saysOutOfMemory(output)).toBe(expected);
});
