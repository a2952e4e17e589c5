import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { readDataset } from '#dist/formats/read-dataset.js';
import { generate } from '#dist/generators/generators.js';
import { grade } from '#dist/harness/referee/grade.js';
import { isWithin } from '#dist/solvers/factored/complement.js';
import factored from '#dist/solvers/factored/factored.js';
import { copyOf, scoped } from '#dist/solvers/linalg/dense.js';
import { lacksShared, SHARED, sharedFiles } from '../../support/needs.js';
import {
  context,
  equivalentForms,
  orthonormal,
  ours,
  prepared,
  theirs,
  withSpectrum,
} from '../../support/numerics.js';

const singularValues = (M) =>
  new SingularValueDecomposition(M, {
    computeLeftSingularVectors: false,
    computeRightSingularVectors: false,
  }).diagonal;
const total = (values) => values.reduce((a, b) => a + b, 0);

/**
 * A problem with λ = 1, built backwards from its optimum. X has `rank` singular values from 1 down
 * to `weakest`, and Z's other singular values fall from `nearest`.
 */
function planted({
  rows = 110,
  columns = 90,
  rank,
  weakest = 0.5,
  nearest = 0.5,
  condition = 2,
  seed = 1,
}) {
  const [U, V] = [orthonormal(rows, columns, seed), orthonormal(columns, columns, seed + 1)];
  const withValues = (values) => U.clone().mulRowVector(values).mmul(V.transpose());
  const spectrum = (value) => Array.from({ length: columns }, (_, j) => value(j));
  const s = spectrum((j) => (j < rank ? weakest ** (j / Math.max(1, rank - 1)) : 0));
  const d = Array.from({ length: rows }, (_, i) => 10 * condition ** (-i / rows));
  const X = withValues(s);
  const T = withValues(
    spectrum((j) => (j < rank ? 1 : nearest * 0.99 ** (j - rank))),
  ).divColumnVector(d);
  const H = X.clone().mulColumnVector(d).add(T);
  const problem = { rows, columns, diagonal: Float64Array.from(d), H: ours(H).data, lambda: 1 };
  return { problem, X: ours(X).data, optimum: T.norm() ** 2 / 2 + total(s) };
}

function objectiveOf(problem, data) {
  const X = theirs({ ...problem, data });
  const residual = X.clone()
    .mulColumnVector(Array.from(problem.diagonal))
    .sub(theirs({ ...problem, data: problem.H }));
  return residual.norm() ** 2 / 2 + problem.lambda * total(singularValues(X));
}

/** Checks X against the optimum, and T against the claim that the gap is closed. */
function expectCertified({ problem, optimum }, tolerance, rest) {
  const solution = factored.solve(
    problem,
    context(tolerance * optimum, {}, { ...rest, wantsDual: true }),
  );
  expect(solution.verdict).toBe('converged');
  const objective = objectiveOf(problem, solution.X);
  expect(Math.abs(objective / optimum - 1)).toBeLessThan(tolerance);
  const T = theirs({ ...problem, data: solution.T });
  const bound = Matrix.mul(T, theirs({ ...problem, data: problem.H })).sum() - T.norm() ** 2 / 2;
  expect((objective - bound) / optimum).toBeLessThan(tolerance + 1e-13);
  const norm = singularValues(T.mulColumnVector(Array.from(problem.diagonal)))[0];
  expect(norm / problem.lambda).toBeLessThan(1 + 1e-11);
  return solution;
}
const rankOf = (problem, data) =>
  singularValues(theirs({ ...problem, data })).filter((value) => value > 1e-10).length;

describe('factored, on planted optima', () => {
  it.each([0, 1, 10, 15, 16, 17, 32, 60, 90])('finds rank %i', (rank) => {
    const instance = planted({ rank });
    expect(rankOf(instance.problem, expectCertified(instance, 1e-10).X)).toBe(rank);
  });

  it('proves its gap whatever the rank, the condition and the margins', () => {
    const shapes = fc.record({
      rows: fc.constant(73),
      columns: fc.constantFrom(13, 65),
      rank: fc.integer({ min: 1, max: 13 }),
      weakest: fc.constantFrom(1, 1e-2, 1e-5),
      nearest: fc.constantFrom(0, 0.2, 0.9, 0.999, 1),
      condition: fc.constantFrom(1, 3, 100, 1e4),
      seed: fc.nat(),
    });
    const property = fc.property(shapes, fc.constantFrom(1e-4, 1e-8, 1e-10), (shape, tolerance) => {
      expectCertified(planted(shape), tolerance);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('ends when a factor is so weak that the rank wavers', () =>
    void expectCertified(
      planted({
        rows: 73,
        columns: 65,
        rank: 9,
        weakest: 1e-5,
        nearest: 0,
        condition: 3,
        seed: 37,
      }),
      1e-8,
    ));

  it('does not settle for a subspace that is one vector short', () => {
    // The weakest factor sits in a column of its own, which no sweep mixes with the others. It
    // exceeds λ by 0.7%, and hides from the spare directions among many that fall just short.
    const [q, rank] = [96, 12];
    const values = Array.from({ length: q }, (_, j) => (j < rank - 1 ? 50 : 0.999));
    values[q - 1] = 1.007;
    const problem = {
      rows: q,
      columns: q,
      diagonal: new Float64Array(q).fill(1),
      H: ours(Matrix.diag(values)).data,
      lambda: 1,
    };
    const shrunk = values.map((value) => Math.max(0, value - 1));
    const optimum = total(values.map((value, j) => (value - shrunk[j]) ** 2 / 2 + shrunk[j]));
    const short = ours(Matrix.diag(shrunk.with(q - 1, 0))).data;
    for (const start of [undefined, short]) {
      expect(rankOf(problem, expectCertified({ problem, optimum }, 1e-10, { start }).X)).toBe(rank);
    }
  });

  it.each([1e-120, 1e120])('takes the same steps in units of %d', (size) => {
    const unit = 2 ** Math.round(Math.log2(size));
    const { problem, optimum } = planted({ rank: 5 });
    const scaled = { ...problem, H: problem.H.map((h) => h * unit), lambda: unit };
    const { X } = factored.solve(scaled, context(1e-8 * optimum * unit * unit));
    expect(X.map((x) => x / unit)).toEqual(factored.solve(problem, context(1e-8 * optimum)).X);
  });

  it.each([5, 90])('leaves the dual point out unless it is wanted, at rank %i', (rank) => {
    const { problem, optimum } = planted({ rank });
    const certified = factored.solve(problem, context(1e-8 * optimum, {}, { wantsDual: true }));
    expect(certified.T).toHaveLength(problem.H.length);
    expect(factored.solve(problem, context(1e-8 * optimum))).toEqual({
      ...certified,
      T: undefined,
    });
  });

  it('gives zero for H = 0', () => {
    const { problem } = planted({ rank: 0, nearest: 0 });
    expect(factored.solve(problem, context(1e-8))).toMatchObject({
      X: problem.H.map(() => 0),
      verdict: 'converged',
    });
  });

  describe.each([8, 70])('at rank %i', (rank) => {
    const instance = planted({ rank, condition: 30, weakest: 0.05 });
    const { problem, optimum } = instance;

    it('profits from a good start, and survives a bad one', () => {
      const { iterations } = expectCertified(instance, 1e-8);
      expect(expectCertified(instance, 1e-8, { start: instance.X }).iterations).toBeLessThan(
        iterations,
      );
      for (const other of [3, 90])
        expectCertified(instance, 1e-8, { start: planted({ rank: other, seed: 5 }).X });
    });

    it('reports every iterate, ending with its answer', () => {
      const seen = [];
      const onIterate = (iteration, X) => seen.push([iteration, X()]);
      const { X, iterations } = expectCertified(instance, 1e-8, { onIterate });
      expect(seen.map(([iteration]) => iteration)).toEqual(
        Array.from({ length: iterations }, (_, k) => k + 1),
      );
      expect(seen.at(-1)[1]).toEqual(X);
    });

    it('stops at its limits, with a point no worse than zero', () => {
      const cut = factored.solve(problem, context(1e-10 * optimum, { maxIterations: 3 }));
      const late = factored.solve(problem, context(1e-10 * optimum, {}, { secondsLeft: () => 0 }));
      expect(cut).toMatchObject({ verdict: 'iteration limit', iterations: 3 });
      expect(late).toMatchObject({ verdict: 'time limit', iterations: 1 });
      const atZero = objectiveOf(
        problem,
        problem.H.map(() => 0),
      );
      for (const { X } of [cut, late]) expect(objectiveOf(problem, X)).toBeLessThanOrEqual(atZero);
    });

    it('ends when asked for more digits than there are', () => {
      const { X } = factored.solve(problem, context(1e-30));
      expect(objectiveOf(problem, X) / optimum).toBeCloseTo(1, 11);
    });
  });
});

describe('the test of the spectral norm', () => {
  it('is exact, however wrong the guess', () => {
    const M = withSpectrum(40, 33, [1, 0.3, 0.1], 1);
    for (const guess of [0, 0.1, 0.5, 1, 9]) {
      const within = (limit) => scoped(() => isWithin(limit, copyOf(ours(M)), guess));
      expect([0.5, 1 - 1e-9, 1 + 1e-9, 5].map(within)).toEqual([false, false, true, true]);
    }
  });
});

describe('factored, before the referee', () => {
  function expectSolved(instance, tolerance = 1e-9) {
    const solution = factored.solve(
      instance.problem,
      context(tolerance * instance.reference.scale),
    );
    const { fields } = grade(instance, solution.X, { tolerance });
    expect([fields.status, fields.message]).toEqual(['solved', undefined]);
    return { ...solution, ...fields };
  }
  function expectSolvedInAllForms(dataset, form, intercept) {
    const penalised = prepared(dataset, form, intercept);
    const result = expectSolved(penalised);
    for (const other of equivalentForms(penalised)) {
      expectSolved(prepared(dataset, other, intercept), 1e-8);
    }
    return { ...result, scale: penalised.reference.scale };
  }
  const fraction = (value) => ({ name: 'penalised', value, fraction: true });

  it('solves tall, wide and ill-conditioned problems in all forms', () => {
    const specs = fc.record({
      generator: fc.constant('correlated'),
      l: fc.constant(40),
      p: fc.integer({ min: 1, max: 12 }),
      q: fc.integer({ min: 1, max: 12 }),
      rank: fc.constant(1),
      condition: fc.constantFrom(1, 1e3, 1e7),
      seed: fc.nat(),
    });
    const property = fc.property(specs, fc.constantFrom(0.9, 0.1, 1e-3, 1e-6), (spec, share) => {
      expectSolvedInAllForms(generate(spec), fraction(share));
    });
    fc.assert(property, { seed: 2, numRuns: 40 });
  });

  it.each([
    [80, 66],
    [66, 80],
  ])('solves a factor model with p = %i and q = %i in all forms', (p, q) => {
    const dataset = generate({ generator: 'factor', l: 300, p, q, rank: 4, seed: 1 });
    expect(expectSolvedInAllForms(dataset, fraction(0.1)).rank).toBe(4);
  });

  it("takes a handful of steps on the paper's instances", () => {
    for (const q of [10, 30, 60]) {
      const instance = prepared(generate({ generator: 'uniform', q, seed: 1 }), {
        name: 'penalised',
        value: 1,
      });
      expect(expectSolved(instance, 1e-8).iterations).toBeLessThanOrEqual(6);
    }
  });

  const absent = lacksShared();
  const optima = absent ? [] : JSON.parse(readFileSync(join(SHARED, 'data/optima.json'), 'utf8'));
  const datasets = {};
  describe.skipIf(absent)('reaches the certified optimum', () => {
    it.each(optima)(
      'of $data, intercept $intercept, λ = $lambda',
      ({ data, intercept, lambda, objective, constant }) => {
        const dataset = (datasets[data] ??= readDataset(sharedFiles(data)));
        const result = expectSolvedInAllForms(
          dataset,
          { name: 'penalised', value: lambda },
          intercept,
        );
        expect(Math.abs(result.objective - objective)).toBeLessThan(
          1e-8 * Math.max(objective - constant, result.scale),
        );
      },
    );
  });
});
