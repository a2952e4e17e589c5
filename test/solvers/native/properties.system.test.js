// The tests of the numerics once more, with even the smallest matrix sent to the system's library.
import { describe, expect, it } from 'vitest';
import { lapackFor, useKernels } from '#dist/solvers/native/active.js';
import { chooseKernels } from '#dist/solvers/native/choose.js';
import { lacksNative } from '../../support/native.js';

const isMissing = lacksNative();
if (!isMissing) useKernels({ ...chooseKernels({ kernels: 'native' }, 0), smallestCall: 1 });

describe.skipIf(isMissing)('on native kernels', async () => {
  await import('../linalg/linalg.test.js');
  await import('../linalg/large-linalg.test.js');
  await import('../problem/gram-reduction.test.js');
  await import('../factored/factored.test.js');
  await import('../conic/conic.test.js');
  await import('../uneven.test.js');
  await import('../../harness/referee/referee.test.js');

  it('has kept to the library throughout', () => expect(lapackFor(1)).toBeDefined());
});
