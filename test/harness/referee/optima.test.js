// Real data with optima that were certified elsewhere.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readDataset } from '#dist/formats/read-dataset.js';
import { lacksShared, SHARED, sharedFiles } from '../../support/needs.js';
import { prepared, solveAndGrade } from '../../support/numerics.js';

const absent = lacksShared();
const optima = absent ? [] : JSON.parse(readFileSync(join(SHARED, 'data/optima.json'), 'utf8'));
const datasets = {};
const load = (name) => (datasets[name] ??= readDataset(sharedFiles(name)));

describe.skipIf(absent)('the certified optima', () => {
  it.each(optima)(
    '$data, intercept $intercept, λ = $lambda',
    ({ data, intercept, lambda, objective, constant, nuclearNorm, residualSumOfSquares }) => {
      const instance = (name, value) => prepared(load(data), { name, value }, intercept);
      const [penalised, radius] = [instance('penalised', lambda), instance('radius', nuclearNorm)];
      for (const solver of ['ipm', 'admm', 'fista']) {
        const [first, second] = [penalised, radius].map((form) => solveAndGrade(solver, form));
        expect([solver, first.status, second.status]).toEqual([solver, 'solved', 'solved']);
        expect(Math.abs(first.objective - objective)).toBeLessThan(
          1e-8 * Math.max(objective - constant, penalised.reference.scale),
        );
        expect(first.lowerBound).toBeLessThanOrEqual(objective * (1 + 1e-11));
        expect(second.objective / (residualSumOfSquares / 2)).toBeCloseTo(1, 5);
      }
      const third = solveAndGrade('ipm', instance('residual', residualSumOfSquares));
      expect(third.status).toBe('solved');
      expect(third.objective / nuclearNorm).toBeCloseTo(1, 5);
    },
  );

  it.each([
    ['uniform10', 37139, 4.0636059005],
    ['uniform20', 39428, 8.7838030077],
  ])('vns on %s takes %i iterations', (data, iterations, objective) => {
    const result = solveAndGrade('vns', prepared(load(data), { name: 'penalised', value: 1 }), {
      absolute: true,
    });
    expect(result).toMatchObject({ status: 'solved', iterations });
    expect(result.reducedObjective).toBeCloseTo(objective, 9);
  });

  it("vns takes 55,218 iterations for 1e-4 with the paper's γ", () => {
    const instance = prepared(load('uniform10'), { name: 'radius', value: 3.3094018 });
    expect(
      solveAndGrade('vns', instance, {
        tolerance: 1e-4,
        absolute: true,
        options: { gamma: 'paper' },
      }),
    ).toMatchObject({ status: 'solved', iterations: 55218 });
  });

  it.each(optima.filter(({ data }) => data === 'stock04'))(
    'vns solves stock04 at λ = $lambda in both forms',
    ({ intercept, lambda, nuclearNorm }) => {
      for (const [name, value] of [
        ['penalised', lambda],
        ['radius', nuclearNorm],
      ]) {
        expect(
          solveAndGrade('vns', prepared(load('stock04'), { name, value }, intercept)).status,
        ).toBe('solved');
      }
    },
  );
});
