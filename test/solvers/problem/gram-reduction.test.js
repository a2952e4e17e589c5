// The reduction through AᵀA, against the one that never forms it.
import { describe, expect, it } from 'vitest';
import { generate } from '#dist/generators/generators.js';
import { column, times } from '#dist/solvers/linalg/matrix.js';
import { activeKernels } from '#dist/solvers/native/active.js';
import { reduceByGram } from '#dist/solvers/problem/gram-reduction.js';
import { leastSquares } from '#dist/solvers/problem/objective.js';
import { expand, reduce, reduceBySvd } from '#dist/solvers/problem/reduction.js';

const shape = { l: 301, p: 203, q: 5, seed: 1 };
const uniform = () => generate({ generator: 'uniform', ...shape });
const correlated = (condition, noise = 0.5) =>
  generate({ generator: 'correlated', condition, noise, ...shape });
const edited = (edit) => () => {
  const data = uniform();
  edit(data.A);
  return data;
};
const worst = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

describe('the reduction through the Gram matrix', () => {
  it.each([
    ["the paper's data", uniform],
    ['a condition number near its limit', () => correlated(280)],
  ])('agrees with the stable one on %s', (_, make) => {
    const { A, B } = make();
    const [quick, stable] = [reduceByGram(A, B), reduceBySvd(A, B)];
    expect(worst(quick.diagonal.map((d, i) => d / stable.diagonal[i] - 1))).toBeLessThan(1e-11);
    expect(quick.constant / stable.constant).toBeCloseTo(1, 11);
    const [U, expected] = [quick, stable].map((each) => expand(each, leastSquares(each)).data);
    expect(worst(U.map((u, at) => u - expected[at])) / worst(expected)).toBeLessThan(1e-10);
  });

  it.each([
    ['a condition number just past its limit', () => correlated(350)],
    ['a condition number of 1e8', () => correlated(1e8)],
    ['a repeated predictor', edited((A) => column(A, 7).set(column(A, 3)))],
    [
      'a predictor in other units',
      edited((A) => column(A, 7).set(column(A, 7).map((a) => a * 1e4))),
    ],
    ['squares that overflow', edited((A) => A.data.set(times(1e170, A).data))],
    ['squares that underflow', edited((A) => A.data.set(times(1e-160, A).data))],
    ['a nearly exact fit', () => correlated(2, 1e-6)],
  ])('gives way to it with %s, and progress still rises to 1', (_, make) => {
    const { A, B } = make();
    expect(reduceByGram(A, B)).toBeUndefined();
    const shares = [];
    expect(reduce(A, B, (share) => shares.push(share)).constant).toBeGreaterThan(0);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    // LAPACK tells nothing of its progress within a call.
    if (!activeKernels().library) expect(shares.length).toBeGreaterThan(100);
    expect(shares.at(-1)).toBe(1);
  });
});
