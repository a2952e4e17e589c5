import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { SingularValueDecomposition } from 'ml-matrix';
import { expect, it } from 'vitest';
import { readDataset } from '#dist/formats/read-dataset.js';
import { generate, GENERATOR_NAMES } from '#dist/generators/generators.js';
import { gaussian, portableExp, portableLog, streamFor } from '#dist/generators/random.js';
import { folderWith, nucbench } from '../support/cli.js';
import { theirs } from '../support/numerics.js';

const spectrum = (matrix) => new SingularValueDecomposition(theirs(matrix)).diagonal;

// These digests are a promise to users, and must never be updated.
it('gives the same instance for the same seed, for ever', () => {
  const digests = GENERATOR_NAMES.map((generator) => {
    const { A, B } = generate({ generator, q: 7, seed: 1 });
    return [
      generator,
      createHash('sha256').update(A.data).update(B.data).digest('hex').slice(0, 16),
    ];
  });
  expect(Object.fromEntries(digests)).toMatchInlineSnapshot(`
    {
      "correlated": "741921b95a0f8d55",
      "factor": "27c027d5d51a42ed",
      "uniform": "814c813d5d1fb953",
      "wide": "faabd5a83dccaf03",
    }
  `);
});

it("draws the paper's instances: uniform on [0, 1], p = 2q, l = 10q", () => {
  const { A, B } = generate({ generator: 'uniform', q: 30, seed: 5 });
  expect([A.rows, A.columns, B.rows, B.columns]).toEqual([300, 60, 300, 30]);
  for (const M of [A, B].map(theirs)) {
    expect(M.min()).toBeGreaterThanOrEqual(0);
    expect(M.max()).toBeLessThanOrEqual(1);
    expect(M.mean()).toBeCloseTo(1 / 2, 1);
    expect(M.variance()).toBeCloseTo(1 / 12, 2);
  }
  expect(generate({ generator: 'uniform', q: 30, seed: 6 }).A.data[0]).not.toBe(A.data[0]);
});

it('honours the rank, the condition number and p > l', () => {
  expect(
    spectrum(generate({ generator: 'factor', q: 8, rank: 3, noise: 0, seed: 1 }).B).filter(
      (sigma) => sigma > 1e-10,
    ),
  ).toHaveLength(3);
  const sigma = spectrum(generate({ generator: 'correlated', q: 5, condition: 1e6, seed: 1 }).A);
  expect(sigma[0] / sigma.at(-1) / 1e6).toBeCloseTo(1, 7);
  expect(generate({ generator: 'wide', q: 3, seed: 1 }).A).toMatchObject({ rows: 6, columns: 30 });
});

it('has a log, an exp and a normal distribution of its own that are right', () => {
  const property = fc.property(fc.double({ min: -40, max: 40, noNaN: true }), (x) => {
    expect(portableExp(x) / Math.exp(x)).toBeCloseTo(1, 13);
    expect(portableLog(Math.exp(x))).toBeCloseTo(x, 13);
  });
  fc.assert(property, { seed: 1 });
  const draws = Array.from({ length: 1e5 }, gaussian(streamFor('test')));
  expect(draws.filter((value) => value > 1.96).length / 1e5).toBeCloseTo(0.025, 2);
});

it('refuses what is too large or makes no sense', () => {
  expect(() => generate({ generator: 'uniform', q: 1e6, seed: 1 })).toThrow(/too large/);
  expect(() => generate({ generator: 'uniform', q: 2, rank: 1, seed: 1 })).toThrow(/has no rank/);
  expect(() => generate({ generator: 'factor', q: 2, rank: 3, seed: 1 })).toThrow(/more than min/);
});

it('writes CSV files that read back to the last bit', async () => {
  const folder = folderWith();
  await nucbench(folder, 'generate factor --q 4 --seed 9 --out .');
  const read = readDataset({
    predictors: `${folder}/predictors.csv`,
    responses: `${folder}/responses.csv`,
  });
  expect(read).toMatchObject(generate({ generator: 'factor', q: 4, seed: 9 }));
});
