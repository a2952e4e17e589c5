import { createRequire } from 'node:module';
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { generate } from '#dist/generators/generators.js';
import { InstanceCache } from '#dist/harness/instance/cache.js';
import { identifyGenerated } from '#dist/harness/instance/identity.js';
import { grade } from '#dist/harness/referee/grade.js';
import { disputeSingularValues } from '#dist/harness/referee/second-opinion.js';
import { spectrumOf } from '#dist/harness/referee/spectrum.js';
import { fraction, ours, prepared, random } from '../../support/numerics.js';

const mlMatrix = createRequire(import.meta.url)('ml-matrix');

/** The referee's arithmetic is sound, so a disagreement has to be put in from the other side. */
function disagreeInTheTenthDigit() {
  const { prototype } = mlMatrix.SingularValueDecomposition;
  vi.spyOn(prototype, 'diagonal', 'get').mockImplementation(function () {
    return Array.from(this.s, (value) => value * (1 + 1e-10));
  });
}
afterEach(() => vi.restoreAllMocks());

const data = { generator: 'uniform', q: 6, seed: 1 };
const instance = { data, identity: identifyGenerated(data), intercept: false, form: fraction(0.1) };
const gradeOptimum = (ready) => grade(ready, ready.reference.X, { tolerance: 1e-8 }).fields;

describe("ml-matrix's second opinion", () => {
  it('fails a benchmark run whose spectrum it disputes', () => {
    const ready = new InstanceCache().prepared(instance);
    expect(gradeOptimum(ready).status).toBe('solved');
    disagreeInTheTenthDigit();
    expect(gradeOptimum(ready)).toMatchObject({
      status: 'failed',
      message: expect.stringMatching(/referee: X's singular value 1 is .*ml-matrix finds/),
    });
  });

  it('refuses a bound whose spectral norm it disputes', () => {
    disagreeInTheTenthDigit();
    expect(() => new InstanceCache().prepared(instance)).toThrow(/lower bound is in doubt/);
  });

  it('is not asked in a fit', () => {
    disagreeInTheTenthDigit();
    expect(gradeOptimum(prepared(generate(data), instance.form)).status).toBe('solved');
  });

  it('agrees with a sound referee at any rank, shape and scale', () => {
    const size = fc.integer({ min: 1, max: 14 });
    const unit = fc.constantFrom(1e-200, 1, 1e200);
    const decay = fc.constantFrom(1, 0.1, 1e-12);
    const agrees = (rows, columns, rank, unit, decay, seed) => {
      const M = random(rows, rank, seed).mmul(random(rank, columns, seed + 1));
      const graded = ours(M.mulRowVector(M.getRow(0).map((_, j) => decay ** j)).mul(unit));
      expect(disputeSingularValues(graded, spectrumOf(graded).values)).toBeUndefined();
    };
    fc.assert(fc.property(size, size, size, unit, decay, fc.nat(), agrees), {
      seed: 1,
      numRuns: 500,
    });
  });
});
