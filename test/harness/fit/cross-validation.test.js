import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { crossValidate, InputError, predict, solve } from 'nucbench';
import { curveAdvice } from '#dist/harness/fit/advice.js';
import { errorCurve } from '#dist/harness/fit/error-curve.js';
import { drawFolds } from '#dist/harness/fit/folds.js';
import { folderWith, plugin, ROOT } from '../../support/cli.js';
import { lacksNumpy, PYTHON } from '../../support/needs.js';
import { distance, random } from '../../support/numerics.js';

const ROWS = 23;
const signal = random(ROWS, 5, 1);
const A = signal.clone().add(0.5).mulRowVector([1, 4, 0.5, 1, 2]);
const B = signal
  .mmul(random(5, 1, 2))
  .mmul(random(1, 3, 3))
  .add(random(ROWS, 3, 4).mul(0.5))
  .add(1);
const data = { predictors: A.to2DArray(), responses: B.to2DArray() };
const uneven = Array.from({ length: ROWS }, (_, i) => ['b', 'a', 'c', 'a', 'a'][i % 5]);
const W = [
  [2, 0.6, 0],
  [0.6, 1, -0.3],
  [0, -0.3, 0.5],
];

describe.skipIf(lacksNumpy())('agrees with numpy', () => {
  const both = { intercept: true, standardise: true };
  // The last column varies only within fold "c".
  const rare = data.predictors.map((row, i) => [...row, i === 2 ? 0.7 : 0.1]);
  it.each([
    ['plainly', { folds: 4 }],
    ['with an intercept, on uneven folds', { intercept: true, folds: uneven }],
    ['standardised', { ...both, folds: uneven, solver: 'admm' }],
    ['standardised with no intercept', { standardise: true, folds: 3 }],
    ['where a column is constant in a fold', { ...both, predictors: rare, folds: uneven }],
    ['leaving one out', { ...both, folds: ROWS, path: 4 }],
    [
      'with more predictors than rows',
      {
        ...both,
        predictors: random(ROWS, 30, 5).setSubMatrix(A, 0, 0).to2DArray(),
        folds: 3,
        path: 4,
      },
    ],
    ['with weights', { ...both, weights: W, folds: uneven }],
    ['with a weighted error', { weights: W, weightedError: true, folds: 3, solver: 'fista' }],
  ])('%s', async (_, options) => {
    const task = { ...data, path: 7, tolerance: 1e-12, ...options };
    const newRows = random(4, task.predictors[0].length, 6).to2DArray();
    const { cv, folds, record, coefficients, gamma, omega, model } = await crossValidate(task);
    const { stdout } = await execa(PYTHON, [join(ROOT, 'test/support/estimator.py')], {
      input: JSON.stringify({ ...task, folds, newRows }),
      env: { OPENBLAS_NUM_THREADS: '1' },
    });
    const theirs = JSON.parse(stdout);

    for (const key of ['lambdas', 'errors', 'standardErrors', 'best', 'oneStandardError']) {
      const ratios = [cv[key]].flat().map((value, k) => value / [theirs[key]].flat()[k]);
      expect(ratios, key).toEqual([theirs[key]].flat().map(() => expect.closeTo(1, 4)));
    }
    expect(record).toMatchObject({ status: 'solved', cv, instance: { lambda: cv.best, l: ROWS } });
    const U = new Matrix(theirs.coefficients);
    expect(distance(new Matrix(coefficients), U)).toBeLessThan(1e-5);
    expect(distance(new Matrix(gamma).mmul(new Matrix(omega)), U)).toBeLessThan(1e-5);
    expect(
      distance(new Matrix(predict(model, newRows)), new Matrix(theirs.predictions)),
    ).toBeLessThan(1e-5);
  });
});

it('standardised, the units and origin of a predictor change no prediction', async () => {
  // The last column differs from a constant by rounding alone.
  const moved = (row, i) => [
    row[0] * 1e-9,
    row[1] * 1e9,
    row[2] + 1e6,
    row[3],
    row[4],
    i % 2 ? 0.3 : 0.1 + 0.2,
  ];
  const options = { ...data, intercept: true, standardise: true, lambdaFraction: 0.3 };
  const plain = await solve(options);
  const predictors = data.predictors.map(moved);
  const { model, record, gamma, omega, coefficients } = await solve({ ...options, predictors });
  const expected = new Matrix(predict(plain.model, data.predictors));
  expect(distance(new Matrix(predict(model, predictors)), expected)).toBeLessThan(1e-7);
  expect([record.instance.standardised, record.rank, coefficients[5].map(Math.abs)]).toEqual([
    true,
    1,
    [0, 0, 0],
  ]);
  const factored = {
    ...model,
    coefficients: new Matrix(gamma).mmul(new Matrix(omega)).to2DArray(),
  };
  const centred = predictors.map((row) => row.with(2, row[2] - 1e6));
  expect(
    distance(new Matrix(predict(factored, centred)), new Matrix(predict(model, centred))),
  ).toBeLessThan(1e-5);
});

describe('a fit that fails', () => {
  const folder = folderWith({
    // Of two folds with 11 and 12 rows, only the second trains on 11.
    'picky.mjs': plugin(
      'picky',
      `if (Math.abs(problem.lambda - ${(0.5 * 11) / ROWS}) < 1e-9) throw new Error('not this one'); return { X };`,
    ),
    'shy.mjs': plugin('shy', 'return { X: context.start ?? X };'),
    'absent.mjs': plugin('absent', undefined, "installed: () => 'get it',"),
  });
  const folds = Array.from({ length: ROWS }, (_, i) => (i < 11 ? 1 : 2));

  it('in one fold removes its λ, and leaves the errors of the others', async () => {
    const options = { ...data, intercept: true, folds };
    const chart = join(folder, 'cv.svg');
    const solver = join(folder, 'picky.mjs');
    const { cv, warnings, record } = await crossValidate({
      ...options,
      lambda: [0.5, 30],
      solver,
      chart,
    });
    const alone = await crossValidate({ ...options, lambda: 30 });
    expect([record.status, record.solver]).toEqual(['solved', 'picky']);
    expect(cv).toMatchObject({
      lambdas: [30],
      unsolved: [0.5],
      errors: [expect.closeTo(alone.cv.errors[0], 6)],
    });
    expect(warnings.join('\n')).toMatch(
      /0.5 cannot be chosen.*without fold 2.*not this one.*smallest λ that was solved/s,
    );
    expect(readFileSync(chart, 'utf8')).toMatch(/Best: λ = 30, rank 0.*1 unsolved/s);
  });

  it('from a warm start is tried again without it', async () => {
    const solver = join(folder, 'shy.mjs');
    const { cv } = await crossValidate({ ...data, folds, lambda: [2, 1], solver });
    expect([cv.lambdas, cv.unsolved]).toEqual([[2, 1], undefined]);
  });

  it('at every λ leaves no model, and one warning', async () => {
    const { record, cv, model, warnings } = await crossValidate({
      ...data,
      intercept: true,
      solver: join(folder, 'absent.mjs'),
    });
    expect([record.status, cv, model, warnings]).toEqual([
      'unavailable',
      undefined,
      undefined,
      [expect.stringContaining('get it')],
    ]);
  });
});

it('copes with two rows, and with responses that do not vary', async () => {
  const options = { predictors: [[1], [2]], intercept: true, standardise: true, folds: 2, path: 2 };
  expect((await crossValidate({ ...options, responses: [[1], [4]] })).cv.errors).toEqual([9, 9]);
  const { cv } = await crossValidate({ ...options, responses: [[3], [3]] });
  expect(cv).toMatchObject({ errors: [0, 0], standardErrors: [0, 0], best: 0 });
});

it('draws balanced folds, the same for ever', () => {
  expect(drawFolds(11, 3, 1).join('')).toBe('21321121332');
  expect(drawFolds(11, 3, 2)).not.toEqual(drawFolds(11, 3, 1));
  expect(drawFolds(11, 3, 2).sort().join('')).toBe('11112222333');
});

it.each([
  [[3, 1, 2], [1, 1, 2], 2, undefined],
  [[3, 2, 1], [0, 1, 2], 1, /smallest λ that was tried/],
  [[1, 2, 3], [1, 2, 2], 3, /largest λ that was tried/],
  [[1, 1, 3], [0, 0, 2], 3, /every coefficient is zero/],
])('with errors %j and ranks %j chooses λ = %d', (errors, ranks, best, advice) => {
  const cv = errorCurve(
    errors.map((squares, k) => ({
      lambda: 3 - k,
      rank: ranks[k],
      results: Array(2).fill({ entries: 1, squares }),
    })),
  );
  expect([cv.best, curveAdvice(cv, { spell: String })]).toEqual([
    best,
    advice && expect.stringMatching(advice),
  ]);
});

it.each([
  [{ folds: ROWS + 1 }, /24 folds need at least 24 rows/],
  [{ folds: 1 }, /folds is 1/],
  [{ folds: 2.5 }, /whole number/],
  [{ folds: [1, 2] }, /23 labels/],
  [{ folds: Array(ROWS).fill('a') }, /same fold label/],
  [{ folds: uneven.with(3, NaN) }, /folds\[3\] is NaN/],
  [{ radius: [1, 2] }, /chooses λ, not a radius/],
  [{ lambda: [] }, /give one of/],
  [{ lambda: [1, -1] }, /is -1/],
  [{ lambda: 1, path: 3 }, /at most one/],
  [{ pathEnd: 2 }, /between 0 and 1/],
  [{ weightedError: true }, /needs weights/],
  [{ weights: [1, 2] }, /3 rows of 3/],
  [{ weights: [1, -2, 1] }, /not positive definite/],
  [{ predictorNames: ['a'] }, /5 names/],
])('refuses %j', async (options, message) => {
  const error = await crossValidate({ ...data, ...options }).catch((thrown) => thrown);
  expect([error instanceof InputError, error.message]).toEqual([
    true,
    expect.stringMatching(message),
  ]);
});
