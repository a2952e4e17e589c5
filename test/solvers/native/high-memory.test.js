// At the last size of Table 1, the Schur complement of `conic` reaches past 2³¹ bytes.
import { expect, it } from 'vitest';
import { generate } from '#dist/generators/generators.js';
import { grade } from '#dist/harness/referee/grade.js';
import conic from '#dist/solvers/conic/conic.js';
import { estimate } from '#dist/solvers/conic/estimate.js';
import { reserve, scoped } from '#dist/solvers/linalg/dense.js';
import { withKernels } from '#dist/solvers/native/active.js';
import { chooseKernels } from '#dist/solvers/native/choose.js';
import { lacksNative } from '../../support/native.js';
import { context, prepared } from '../../support/numerics.js';

it('does not refuse the last size of Table 1', () => {
  expect(estimate({ rows: 120, columns: 60, lambda: 1 }).refusal).toBeUndefined();
});

it.each(lacksNative() ? ['wasm'] : ['wasm', 'native'])('%s kernels work across 2³¹', (kernels) => {
  const data = generate({ generator: 'uniform', q: 10, seed: 1 });
  const instance = prepared(data, { name: 'penalised', value: 1 });
  const { X } = withKernels(chooseKernels({ kernels }, 0), () =>
    scoped(() => {
      // Memory that is never touched costs nothing.
      reserve((2 ** 31 - 2 ** 20 - reserve(1).address) / 8);
      return conic.solve(instance.problem, context(1e-8));
    }),
  );
  expect(grade(instance, X, { tolerance: 1e-8, absolute: true }).fields.status).toBe('solved');
});
