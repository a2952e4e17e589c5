import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { scoped } from '#dist/solvers/linalg/dense.js';
import { SmoothIteration } from '#dist/solvers/smooth/iteration.js';
import smooth from '#dist/solvers/smooth/smooth.js';
import { smoothingFor } from '#dist/solvers/smooth/smoothing.js';
import { distance, ours, prepared, random, theirs } from '../../support/numerics.js';
import { graded, uniform, variedCase } from '../../support/small-problems.js';

const run = (...rest) => graded(smooth, ...rest);

/** The gradient of the smoothed term of (33), from the whole W ∈ Ω₁, whose trace is set by bisection. */
function smoothedGradient(X, lambda, mu) {
  const { rows: p, columns: m } = X;
  const G = Matrix.zeros(p + m, p + m)
    .setSubMatrix(X, m, 0)
    .setSubMatrix(X.transpose(), 0, m);
  const { realEigenvalues, eigenvectorMatrix: V } = new EigenvalueDecomposition(G);
  const spectrum = (shift) =>
    realEigenvalues.map((a) => Math.min(1 / m, Math.exp((lambda * m * a) / mu - shift)));
  let [low, high] = [-1e6, 1e6];
  for (let step = 0; step < 100; step++) {
    const middle = (low + high) / 2;
    if (spectrum(middle).reduce((a, b) => a + b) > 1) low = middle;
    else high = middle;
  }
  const W = V.mmul(Matrix.diag(spectrum(low))).mmul(V.transpose());
  return W.subMatrix(m, p + m - 1, 0, m - 1).mul(2 * lambda * m);
}

it.each([10, 0.5])('follows a literal version of the scheme, in a ball of radius %f', (ball) => {
  const [H, diagonal, lambda] = [random(5, 3, 1), [1, 0.9, 0.7, 0.6, 0.3], 0.4];
  const problem = {
    rows: 5,
    columns: 3,
    n: 8,
    lambda,
    diagonal: Float64Array.from(diagonal),
    H: ours(H).data,
  };
  const { mu, L } = smoothingFor(problem, lambda, 0.05);
  scoped(() => {
    const iteration = new SmoothIteration(problem, lambda, ball, { mu, L });
    let [X, descent] = [Matrix.zeros(5, 3), Matrix.zeros(5, 3)];
    const gradients = Matrix.zeros(5, 3);
    for (let k = 0; k < 300; k++) {
      iteration.step();
      expect(distance(theirs({ ...problem, data: iteration.currentPoint() }), X)).toBeLessThan(
        1e-8,
      );
      const gradient = X.clone().mulColumnVector(diagonal).sub(H).mulColumnVector(diagonal);
      gradients.add(gradient.add(smoothedGradient(X, lambda, mu)).mul((k + 1) / 2));
      const aggregate = Matrix.mul(gradients, -Math.min(1 / L, ball / gradients.norm()));
      const towards = (from, tau) => Matrix.sub(aggregate, from).mul(tau).add(from);
      descent = towards(descent, 2 / (k + 2));
      X = towards(descent, 2 / (k + 3));
    }
  });
});

it('stops only on a gap that the referee confirms, whatever the shape and weight', () => {
  for (let seed = 1; seed <= 84; seed++) {
    const { data, form } = variedCase(
      seed,
      [1e-4, 0.005, 0.05, 0.1, 0.5, 0.9, 0.99],
      [1e-3, 0.01, 0.1, 0.3, 0.5, 1, 2],
    );
    expect(run(prepared(data, form), 1e-3), `seed ${seed}`).toMatchObject({
      status: 'solved',
      verdict: expect.stringMatching(/converged|closed form/),
    });
  }
});

it('reports each iterate, and returns its best point at a limit', () => {
  let reported = 0;
  const onIterate = (k) => (reported = k);
  const { verdict, error } = run(uniform(4), 1e-4, { maxIterations: 500 }, { onIterate });
  expect([verdict, reported]).toEqual(['iteration limit', 500]);
  expect(error).toBeLessThan(0.5);
  expect(run(uniform(4), 1e-8, {}, { secondsLeft: () => 0 }).verdict).toBe('time limit');
});
