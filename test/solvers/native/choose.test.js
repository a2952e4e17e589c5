import { expect, it, vi } from 'vitest';
import { WASM } from '#dist/solvers/native/active.js';
import { chooseKernels, workOfPreparation } from '#dist/solvers/native/choose.js';

it("does not even look for a library at Table 1's sizes, or when told not to", () => {
  vi.stubEnv('NUCBENCH_BLAS', '/no/such/library.so');
  const warn = vi.fn();
  const largest = workOfPreparation({ l: 600, p: 120, q: 60 });
  expect(chooseKernels({ kernels: 'auto' }, largest, warn)).toEqual(WASM);
  expect(chooseKernels({ kernels: 'wasm' }, 1e12, warn)).toEqual(WASM);
  expect(warn).not.toHaveBeenCalled();
});
