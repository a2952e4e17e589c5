// The weight matrix W of (3), checked in the user's own coordinates.
import { execaSync } from 'execa';
import fc from 'fast-check';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { reduceDataset } from '#dist/harness/instance/prepare.js';
import { auditPoint, auditReduction } from '#dist/harness/referee/audit.js';
import { grade } from '#dist/harness/referee/grade.js';
import { InputError } from '#dist/solvers/input-error.js';
import { coefficientsOf } from '#dist/solvers/problem/weights.js';
import { lacksNumpy, PYTHON } from '../../support/needs.js';
import {
  context,
  distance,
  equivalentForms,
  fraction,
  orthonormal,
  ours,
  prepared,
  random,
  solveAndGrade,
  solveAnyForm,
  SOLVERS,
  theirs,
} from '../../support/numerics.js';

const WEIGHTED = ['ipm', 'admm', 'fista'];
const SHAPES = { tall: [25, 6, 4], wide: [20, 3, 6], 'p > l': [5, 9, 3], 'q = 1': [12, 3, 1] };

function weightMatrix(q, condition, seed) {
  const E = orthonormal(q, q, seed);
  const values = Array.from({ length: q }, (_, j) => 3 * condition ** (j / (q - 1 || 1)));
  return E.clone().mulRowVector(values).mmul(E.transpose());
}

function example([l, p, q], seed, condition = 30) {
  const [A, B, W] = [random(l, p, seed), random(l, q, seed + 1), weightMatrix(q, condition, seed)];
  return { A, B, W };
}

function instanceOf({ A, B, W }, form, intercept = false) {
  return prepared({ A: ours(A), B: ours(B) }, form, intercept, { weights: W && ours(W) });
}

function nuclearNorm(U) {
  const { diagonal } = new SingularValueDecomposition(U, { autoTranspose: true });
  return diagonal.slice(0, Math.min(U.rows, U.columns)).reduce((a, b) => a + b);
}

describe.each(Object.entries(SHAPES))('a %s weighted problem', (_, shape) => {
  it('is solved in all forms, and its figures are those of U on the data', async () => {
    const property = fc.asyncProperty(
      fc.nat(),
      fc.constantFrom(0, 0.02, 0.4, 1.5),
      fc.boolean(),
      async (seed, share, intercept) => {
        const { A, B, W } = example(shape, seed);
        const penalised = instanceOf({ A, B, W }, fraction(share), intercept);
        const others = equivalentForms(penalised).map((f) => instanceOf({ A, B, W }, f, intercept));
        for (const instance of [penalised, ...others]) {
          for (const solver of WEIGHTED) {
            const { status, message, objective, X } = await solveAnyForm(solver, instance);
            expect([solver, status, message]).toEqual([solver, 'solved', undefined]);
            const U = theirs(coefficientsOf(instance.reduction, X));
            const R = Matrix.sub(B, A.mmul(U));
            if (intercept) R.center('column');
            const loss = R.mmul(W).mmul(R.transpose()).trace() / 2;
            const { lambda = 0, residual } = instance.problem;
            const direct = residual === undefined ? loss + lambda * nuclearNorm(U) : nuclearNorm(U);
            expect(Math.abs(objective - direct)).toBeLessThan(1e-8 * (1 + direct));
          }
        }
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 6 });
  });
});

// Proximal gradient steps on U itself, with no reduction and no factor of W.
const NUMPY = `
import json, sys, numpy as np
A, B, W, lam = map(np.array, json.load(sys.stdin))
step = 1 / (np.linalg.norm(A, 2) ** 2 * np.linalg.norm(W, 2))
U = np.zeros((A.shape[1], B.shape[1]))
for _ in range(4000):
    P, s, Qt = np.linalg.svd(U + step * A.T @ (B - A @ U) @ W, full_matrices=False)
    s = np.maximum(s - step * lam, 0)
    U = P * s @ Qt
R = B - A @ U
print(json.dumps([np.trace(R @ W @ R.T) / 2 + float(lam) * s.sum(), U.tolist(), int((s > 0).sum())]))`;

describe('weights', () => {
  it.skipIf(lacksNumpy()).each(['tall', 'wide'])("give numpy's optimum on %s data", (shape) => {
    const { A, B, W } = example(SHAPES[shape], 1);
    const instance = instanceOf({ A, B, W }, fraction(0.2));
    const input = JSON.stringify([A, B, W, instance.problem.lambda]);
    const [optimum, U, rank] = JSON.parse(execaSync(PYTHON, ['-c', NUMPY], { input }).stdout);
    for (const solver of WEIGHTED) {
      const result = solveAndGrade(solver, instance, { tolerance: 1e-11 });
      expect(result).toMatchObject({ status: 'solved', rank });
      expect(result.objective / optimum).toBeCloseTo(1, 10);
      expect(result.lowerBound).toBeLessThanOrEqual(optimum * (1 + 1e-14));
      const found = theirs(coefficientsOf(instance.reduction, result.X));
      expect(distance(found, new Matrix(U))).toBeLessThan(1e-5);
    }
  });

  it.each([1e-40, 1, 1e40])('of %d·I only multiply the objective', (size) => {
    const { A, B } = example(SHAPES.tall, 2);
    const plain = solveAndGrade('ipm', instanceOf({ A, B }, fraction(0.1)));
    const instance = instanceOf({ A, B, W: Matrix.eye(4).mul(size) }, fraction(0.1));
    for (const solver of WEIGHTED) {
      expect(solveAndGrade(solver, instance).objective / size / plain.objective).toBeCloseTo(1, 7);
    }
  });

  it.each(['tall', 'wide'])('may undo responses whose units differ by 1e8, on %s data', (shape) => {
    const { A, B, W } = example(SHAPES[shape], 3);
    const units = Array.from({ length: B.columns }, (_, j) => [1, 1e8, 1e3][j % 3]);
    const data = { A, B: B.mulRowVector(units), W: W.divRowVector(units).divColumnVector(units) };
    for (const share of [0.5, 1e-4, 1e-9]) {
      const penalised = instanceOf(data, fraction(share));
      for (const instance of [
        penalised,
        ...equivalentForms(penalised).map((f) => instanceOf(data, f)),
      ]) {
        expect(solveAndGrade('ipm', instance)).toMatchObject({ status: 'solved' });
      }
    }
  });

  it.each(['ipm', 'fista'])('leave %s its warm start', (solver) => {
    const instance = instanceOf(example(SHAPES.wide, 4), fraction(0.1));
    const solve = (start) =>
      SOLVERS[solver].solve(
        instance.problem,
        context(1e-8 * instance.reference.scale, {}, { start }),
      );
    const warm = solve(instance.reference.X);
    expect(grade(instance, warm.X, { tolerance: 1e-8 }).fields.status).toBe('solved');
    expect(warm.iterations).toBeLessThan(solve().iterations / 2);
  });

  it('fail a solver that ignores them', () => {
    const instance = instanceOf(example(SHAPES.tall, 5), fraction(0.1));
    const { X } = SOLVERS.ipm.solve({ ...instance.problem, weights: undefined }, context(1e-10));
    expect(grade(instance, X, { tolerance: 1e-4 }).fields.status).toBe('inaccurate');
  });

  it('are named in the record by their digest', () => {
    const { A, B, W } = example(SHAPES.tall, 6);
    const digestOf = (W) => instanceOf({ A, B, W }, fraction(2)).record.weights;
    expect(digestOf(undefined)).toBeUndefined();
    expect(digestOf(W)).toMatch(/^[0-9a-f]{20}$/);
    expect(digestOf(W.clone())).toBe(digestOf(W));
    expect(digestOf(Matrix.mul(W, 2))).not.toBe(digestOf(W));
  });

  it('are audited', () => {
    const { original, reduction, reference, referee } = instanceOf(
      example(SHAPES.tall, 7),
      fraction(0.1),
    );
    const weights = reduction.weights.with(3, reduction.weights[3] * 1.000001);
    const E = { ...reduction.E, data: reduction.E.data.with(1, 0) };
    expect(auditReduction(original, { ...reduction, weights })).toMatch(/is not W/);
    expect(auditReduction(original, { ...reduction, E })).toMatch(/not orthogonal/);
    expect(auditReduction(original, { ...reduction, weights: undefined })).toMatch(/lost/);
    const { squares } = referee.appraise(reference.X);
    expect(auditPoint(original, { ...reduction, weights }, reference.X, squares)).toMatch(
      /original/,
    );
  });

  it.each([
    ['1 0 0; 0 1 0; 0 0 1', 'is 3 × 3, but must be 2 × 2'],
    ['1 2', 'is 1 × 2, but must be 2 × 2'],
    ['2 1; 0 2', 'not symmetric: row 1, column 2 is 1, but row 2, column 1 is 0'],
    ['1 0; 0 -1', 'not positive definite: row 2, column 2 is -1'],
    ['0 0; 0 0', 'not positive definite: row 1, column 1 is 0'],
    ['1 2; 2 1', 'not positive definite'],
    ['1 1; 1 1', 'not positive definite'],
    ['0.1 0.3; 0.3 0.9', 'not positive definite'],
    ['1 NaN; NaN 1', 'must be finite'],
    ['1 0; 0 1e-30', 'too near to singular'],
  ])('[%s] are refused', (text, message) => {
    const weights = ours(new Matrix(text.split('; ').map((row) => row.split(' ').map(Number))));
    const attempt = () =>
      reduceDataset({ A: ours(random(5, 2, 1)), B: ours(random(5, 2, 2)) }, false, { weights });
    expect(attempt).toThrow(InputError);
    expect(attempt).toThrow(message);
  });

  it('may be a little asymmetric, as a computed inverse is', () => {
    const { A, B, W } = example(SHAPES.tall, 8);
    W.set(0, 1, W.get(0, 1) * (1 + 1e-7));
    expect(solveAndGrade('ipm', instanceOf({ A, B, W }, fraction(0.1))).status).toBe('solved');
  });
});
