// Columns in very different units.
import { join } from 'node:path';
import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { readDataset } from '#dist/formats/read-dataset.js';
import { reduceDataset } from '#dist/harness/instance/prepare.js';
import { grade } from '#dist/harness/referee/grade.js';
import { lacksShared, SHARED, sharedFiles } from '../support/needs.js';
import {
  context,
  distance,
  equivalentForms,
  fraction,
  ours,
  prepared,
  random,
  solveAnyForm,
  SOLVERS,
  theirs,
} from '../support/numerics.js';

const UNITS = {
  'one large predictor': (count, size, seed) => (j) => (j === seed % count ? size : 1),
  'predictors of every size': (count, size, seed) => (j) =>
    size ** (((5 * j + seed) % count) / (count - 1)),
};
const shapes = fc.constantFrom([30, 6, 4], [20, 3, 7], [5, 9, 3], [30, 8, 8]);
const sizes = fc.constantFrom(1e5, 1e7, 1e9, 1e11);

async function expectSolvedInAllForms(dataset, share, solvers, intercept = false) {
  const penalised = prepared(dataset, fraction(share), intercept);
  const others = equivalentForms(penalised).map((form) => prepared(dataset, form, intercept));
  for (const instance of [penalised, ...others]) {
    for (const solver of solvers) {
      const { status, message } = await solveAnyForm(solver, instance);
      const run = `${solver}, ${instance.form.name}`;
      expect([run, status, message]).toEqual([run, 'solved', undefined]);
    }
  }
}

describe.each(Object.entries(UNITS))('with %s', (_, unitsFor) => {
  const unitsOf = (p, size, seed) =>
    Array.from({ length: p }, (_, j) => unitsFor(p, size, seed)(j));

  it('the reduction is exact in the units of every column', () => {
    const property = fc.property(shapes, sizes, fc.nat(99), ([l, p, q], size, seed) => {
      const [A, B, units] = [random(l, p, seed), random(l, q, seed + 1), unitsOf(p, size, seed)];
      const dataset = { A: ours(A.clone().mulRowVector(units)), B: ours(B) };
      const { reduction } = reduceDataset(dataset, false);
      const root = theirs(reduction.Q)
        .mulRowVector([...reduction.diagonal])
        .divColumnVector(units);
      const H = theirs({ ...reduction, data: reduction.H });
      expect(distance(root.mmul(root.transpose()), A.transpose().mmul(A))).toBeLessThan(1e-9);
      expect(distance(root.mmul(H), A.transpose().mmul(B))).toBeLessThan(1e-9);
    });
    fc.assert(property, { seed: 6, numRuns: 60 });
  });

  it('all three forms are solved, whichever predictors are active', async () => {
    const property = fc.asyncProperty(
      shapes,
      sizes,
      fc.nat(99),
      fc.constantFrom(0, 0.5, 1),
      async ([l, p, q], size, seed, depth) => {
        const A = random(l, p, seed).mulRowVector(unitsOf(p, size, seed));
        const dataset = { A: ours(A), B: ours(random(l, q, seed + 1)) };
        await expectSolvedInAllForms(dataset, 0.3 / size ** depth, ['ipm', 'admm']);
      },
    );
    await fc.assert(property, { seed: 7, numRuns: 20 });
  });
});

describe('uneven units', () => {
  it('of the responses are solved in all three forms', async () => {
    for (const size of [1e-9, 1e4, 1e9]) {
      const dataset = { A: ours(random(20, 5, 1)), B: ours(random(20, 4, 2).mulColumn(2, size)) };
      await expectSolvedInAllForms(dataset, 0.01, ['ipm', 'admm', 'fista']);
    }
  });

  it('cost nothing when a residual is too large by a rounding error', () => {
    // The second row stays unfitted, so the optimum is (3 − √(17 − 16))/1e9.
    const dataset = { A: ours(Matrix.diag([1e9, 1])), B: ours(Matrix.columnVector([3, 4])) };
    const instance = prepared(dataset, { name: 'residual', value: 17 });
    const X = Float64Array.of(instance.reference.X[0] * (1 - 1e-13), 0);
    const { status, objective } = grade(instance, X, { tolerance: 1e-10 }).fields;
    expect(status).toBe('solved');
    expect(objective / 2e-9).toBeCloseTo(1, 12);
  });

  it.each([
    [1e9, 1e-7, 2e-10],
    [1, 0.9999999, 0.5],
  ])('do not stall a warm start of ipm from a tiny X (%d, %d)', (size, from, to) => {
    const dataset = { A: ours(random(30, 8, 1).mulColumn(2, size)), B: ours(random(30, 8, 51)) };
    const start = prepared(dataset, fraction(from)).reference.X;
    const instance = prepared(dataset, fraction(to));
    const allowed = context(1e-8 * instance.reference.scale, {}, { start });
    const { X } = SOLVERS.ipm.solve(instance.problem, allowed);
    expect(grade(instance, X, { tolerance: 1e-8 }).fields.status).toBe('solved');
  });
});

describe.skipIf(lacksShared())('uneven units in the shared data', () => {
  it.each(['ipm', 'admm', 'fista'])('%s solves residual-uneven.csv', async (solver) => {
    const data = join(SHARED, 'faults/residual-uneven.csv');
    const dataset = readDataset({ data, responses: ['y1', 'y2'] });
    const result = await solveAnyForm(
      solver,
      prepared(dataset, { name: 'residual', value: 3495.7 }),
    );
    expect(result).toMatchObject({ status: 'solved', rank: 1 });
    expect(result.objective / 4.02749814783501e-10).toBeCloseTo(1, 8);
  });

  it.each(['stock04', 'yeast', 'nir'])('%s is solved with one predictor rescaled', async (name) => {
    const { A, B } = readDataset(sharedFiles(name));
    const dataset = { A: ours(theirs(A).mulColumn(4, 1e8)), B };
    await expectSolvedInAllForms(dataset, 0.3, ['ipm', 'admm'], true);
    await expectSolvedInAllForms(dataset, 1e-9, ['ipm'], true);
  });
});
