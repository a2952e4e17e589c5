import fc from 'fast-check';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { generate } from '#dist/generators/generators.js';
import { expand } from '#dist/solvers/problem/reduction.js';
import { solveResidualForm } from '#dist/solvers/problem/residual-search.js';
import { grade } from '#dist/harness/referee/grade.js';
import { EntropyWeights } from '#dist/solvers/vns/entropy-weights.js';
import { auditPoint, auditReduction } from '#dist/harness/referee/audit.js';
import { literalVns } from '../support/literal-vns.js';
import {
  context,
  distance,
  fraction,
  orthonormal,
  ours,
  prepared,
  random,
  solveAndGrade,
  SOLVERS,
  theirs,
  withSpectrum,
} from '../support/numerics.js';

const NAMES = Object.keys(SOLVERS);
const data = (A, B) => ({ A: ours(A), B: ours(B) });
const tall = (seed) => [random(30, 5, seed), random(30, 4, seed + 1)];
const edited = (edit) => (seed) => {
  const [A, B] = tall(seed);
  edit(A, B);
  return [A, B];
};
const CASES = {
  'q > p': (seed) => [random(20, 3, seed), random(20, 7, seed + 1)],
  'p > l': (seed) => [random(5, 14, seed), random(5, 3, seed + 1)],
  'one response': (seed) => [random(20, 4, seed), random(20, 1, seed + 1)],
  'one predictor': (seed) => [random(20, 1, seed), random(20, 4, seed + 1)],
  'one row': (seed) => [random(1, 3, seed), random(1, 2, seed + 1)],
  'a duplicate predictor': edited((A) => A.setColumn(1, A.getColumn(0))),
  'a duplicate response': edited((A, B) => B.setColumn(1, B.getColumn(0))),
  'a constant column': edited((A) => A.setColumn(2, Array(30).fill(0.3))),
  'zero columns': edited((A, B) => [A, B].forEach((M) => M.mulColumn(0, 0))),
  'B = 0': edited((A, B) => B.mul(0)),
  'A = 0': edited((A) => A.mul(0)),
  'repeated singular values': (seed) => [
    orthonormal(8, 8, seed),
    withSpectrum(8, 4, [2, 2, 2, 1], seed),
  ],
  'units of 1e-6': edited((A, B) => [A, B].forEach((M) => M.mul(1e-6))),
  'units of 1e6': edited((A, B) => [A, B].forEach((M) => M.mul(1e6))),
  'A in 1e6 and B in 1e-6': edited((A, B) => [A.mul(1e6), B.mul(1e-6)]),
};

function normOf({ problem, reference }) {
  if (problem.rows === 0) return 0;
  const X = theirs({ ...problem, data: reference.X });
  return new SingularValueDecomposition(X, { autoTranspose: true }).diagonal
    .slice(0, Math.min(X.rows, X.columns))
    .reduce((a, b) => a + b);
}

describe.each(Object.entries(CASES))('with %s', (_, make) => {
  it('the solvers agree, and the three forms agree with each other', () => {
    const property = fc.property(
      fc.nat(),
      fc.constantFrom(0, 0.01, 0.3, 0.9, 1, 2),
      fc.boolean(),
      (seed, share, intercept) => {
        const dataset = data(...make(seed));
        const penalised = prepared(dataset, fraction(share), intercept);
        const norm = normOf(penalised);
        const squares =
          penalised.referee.appraise(penalised.reference.X).squares +
          2 * penalised.reduction.constant;
        // M = 0 comes with λ past the threshold, and a slack radius with λ = 0.
        const radius = prepared(
          dataset,
          { name: 'radius', value: share === 0 ? 2 * norm : norm },
          intercept,
        );
        for (const instance of [penalised, radius]) {
          for (const name of NAMES) {
            const result = solveAndGrade(name, instance, {
              tolerance: name === 'vns' ? 1e-6 : 1e-9,
            });
            expect([name, result.status, result.message]).toEqual([name, 'solved', undefined]);
            const expected = squares / 2 + (instance.problem.lambda ?? 0) * norm;
            expect(Math.abs(result.objective - expected)).toBeLessThanOrEqual(
              2e-6 * instance.reference.scale,
            );
          }
        }
        const residual = prepared(dataset, { name: 'residual', value: squares }, intercept);
        const result = solveAndGrade('ipm', residual);
        expect([result.status, result.message]).toEqual(['solved', undefined]);
        expect(Math.abs(result.objective - norm)).toBeLessThanOrEqual(
          1e-5 * (residual.referee.naturalSize() || 1),
        );
      },
    );
    fc.assert(property, { seed: 2, numRuns: 10 });
  });
});

describe.each(NAMES)('%s', (name) => {
  it('soft-thresholds the singular values of AᵀB when A is orthonormal', () => {
    const [A, B] = [orthonormal(12, 5, 1), random(12, 4, 2)];
    const { diagonal, leftSingularVectors, rightSingularVectors } = new SingularValueDecomposition(
      A.transpose().mmul(B),
    );
    const lambda = (diagonal[1] + diagonal[2]) / 2;
    const shrunk = diagonal.map((sigma) => Math.max(0, sigma - lambda));
    const expected = leftSingularVectors
      .mulRowVector(shrunk)
      .mmul(rightSingularVectors.transpose());
    for (const form of [
      { name: 'penalised', value: lambda },
      { name: 'radius', value: shrunk[0] + shrunk[1] },
    ]) {
      const instance = prepared(data(A, B), form);
      const { X, rank } = solveAndGrade(name, instance, { tolerance: 1e-10 });
      expect(distance(theirs(expand(instance.reduction, X)), expected)).toBeLessThan(2e-5);
      expect(rank).toBe(2);
    }
  });

  const hard = () =>
    prepared(generate({ generator: 'correlated', q: 4, condition: 1e5, seed: 1 }), fraction(1e-4));
  it('hands back a point no worse than zero at an iteration limit', () => {
    const instance = hard();
    const result = solveAndGrade(name, instance, { options: { maxIterations: 3 } });
    expect(result).toMatchObject({
      status: 'inaccurate',
      iterations: 3,
      verdict: 'iteration limit',
    });
    expect(result.reducedObjective).toBeLessThanOrEqual(instance.referee.naturalSize());
  });

  it('stops when the time is up', () => {
    expect(
      SOLVERS[name].solve(hard().problem, context(1e-10, {}, { secondsLeft: () => 0 })).verdict,
    ).toBe('time limit');
  });

  it.each(['penalised', 'radius'])(
    'solves the residual form by root-finding over its %s form',
    async (form) => {
      const [A, B] = tall(3);
      const instance = prepared(data(A, B), { name: 'residual', value: 0.93 * B.norm() ** 2 });
      const { X } = await solveResidualForm(
        instance.problem,
        context(1e-6 * instance.reference.scale),
        [form],
        SOLVERS[name].solve,
      );
      expect(grade(instance, X, { tolerance: 1e-6 }).fields).toMatchObject({ status: 'solved' });
    },
  );
});

describe('ipm', () => {
  it('solves ill-conditioned and low-rank problems in all forms, cold and warm', () => {
    const property = fc.property(
      fc.nat(),
      fc.constantFrom(1, 1e3, 1e7),
      fc.constantFrom(0.9, 0.1, 1e-3, 1e-6),
      fc.constantFrom(1, 1.001, 1.3, 20),
      (seed, condition, share, step) => {
        const dataset = generate({ generator: 'correlated', q: 6, rank: 2, condition, seed });
        const instance = prepared(dataset, fraction(share));
        const { squares, objective } = instance.referee.appraise(instance.reference.X);
        expect(objective - instance.reference.bound).toBeLessThan(1e-11 * instance.reference.scale);
        for (const form of [
          { name: 'radius', value: normOf(instance) },
          { name: 'residual', value: squares + 2 * instance.reduction.constant },
        ]) {
          expect(solveAndGrade('ipm', prepared(dataset, form))).toMatchObject({ status: 'solved' });
        }
        const start = prepared(dataset, fraction(share * step)).reference.X;
        const { X } = SOLVERS.ipm.solve(
          instance.problem,
          context(1e-9 * instance.reference.scale, {}, { start }),
        );
        expect(grade(instance, X, { tolerance: 1e-9 }).fields).toMatchObject({ status: 'solved' });
      },
    );
    fc.assert(property, { seed: 3, numRuns: 80 });
  });
});

describe('vns', () => {
  it('takes the steps of sections 4.1 and 4.2 as written, with W as a full matrix', () => {
    // At the larger λ the ball of (59) is active; the last shape is wide.
    for (const [p, q, share] of [
      [4, 2, 0.05],
      [4, 2, 0.8],
      [2, 3, 0.3],
    ]) {
      const { problem } = prepared(
        generate({ generator: 'uniform', p, q, seed: 1 }),
        fraction(share),
      );
      const expected = literalVns(problem, 1e-3);
      const { X, iterations, iterationBound } = SOLVERS.vns.solve(problem, context(1e-3));
      expect([iterations, iterationBound]).toEqual([expected.iterations, expected.bound]);
      expect(distance(theirs({ ...problem, data: X }), expected.X)).toBeLessThan(1e-9);
      if (share === 0.8) expect(expected.ballWasActive).toBe(true);
    }
  });

  it('keeps its weights feasible when the exponents are huge', () => {
    const sigmas = fc.array(
      fc.oneof(fc.constant(0), fc.constant(1), fc.double({ min: 0, max: 1, noNaN: true })),
      { minLength: 1, maxLength: 8 },
    );
    const property = fc.property(
      sigmas,
      fc.integer({ min: -3, max: 14 }),
      fc.nat(5),
      (sigma, power, extra) => {
        const weights = new EntropyWeights(sigma.length, 2 * sigma.length + extra);
        weights.solve(Float64Array.from(sigma), 10 ** power);
        expect(Math.min(...weights.spread)).toBeGreaterThanOrEqual(0);
        expect(Math.max(...weights.spread)).toBeLessThanOrEqual(1);
      },
    );
    fc.assert(property, { seed: 4, numRuns: 1000 });
  });

  it("needs far fewer iterations with its own γ than with the paper's", () => {
    const instance = prepared(generate({ generator: 'uniform', q: 5, seed: 1 }), {
      name: 'radius',
      value: 1.5,
    });
    const [own, paper] = [{}, { gamma: 'paper' }].map((options) =>
      solveAndGrade('vns', instance, { tolerance: 1e-5, options }),
    );
    expect([own.status, paper.status]).toEqual(['solved', 'solved']);
    expect(paper.iterations).toBeLessThanOrEqual(paper.iterationBound);
    expect(own.iterations).toBeLessThan(paper.iterations / 5);
  });
});

describe('the referee', () => {
  const dataset = generate({ generator: 'uniform', q: 3, seed: 1 });
  const accuracy = { tolerance: 1e-8 };
  const FORMS = [
    { name: 'penalised', value: 0.5 },
    { name: 'radius', value: 1 },
    { name: 'residual', value: 8 },
  ];

  it.each(FORMS)('proves no bound above the optimum, from any T, in the $name form', (form) => {
    const { referee, reference, problem } = prepared(dataset, form);
    const optimum = referee.appraise(reference.X).objective;
    for (let seed = 0; seed < 100; seed++) {
      const near = reference.X.map((x, index) => x + 1e-3 * random(1, 18, seed).get(0, index));
      expect(referee.boundFrom(ours(random(problem.rows, 3, seed)).data)).toBeLessThanOrEqual(
        optimum,
      );
      expect(referee.boundFromResidualOf(near)).toBeLessThanOrEqual(optimum);
    }
  });

  it.each(FORMS)('never passes a multiple of the optimum in the $name form', (form) => {
    const instance = prepared(dataset, form);
    for (const factor of [0, 0.99, 1.01, 100, -1, 1e200]) {
      expect(
        grade(
          instance,
          instance.reference.X.map((x) => x * factor),
          accuracy,
        ).fields.status,
      ).not.toBe('solved');
    }
  });

  it('reports an objective below its bound as a bug', () => {
    const instance = prepared(dataset, FORMS[0]);
    const reference = { ...instance.reference, bound: instance.reference.bound * 1.001 };
    expect(grade({ ...instance, reference }, reference.X, accuracy).fields).toMatchObject({
      status: 'failed',
      message: expect.stringContaining('below the proven bound'),
    });
  });

  it('counts a factor that is tiny only because of its units', () => {
    const A = orthonormal(10, 2, 1);
    const instance = prepared(data(A.clone().mulColumn(0, 1e8), A), {
      name: 'penalised',
      value: 0.01,
    });
    expect(solveAndGrade('ipm', instance)).toMatchObject({ status: 'solved', rank: 2 });
  });

  it('catches a faulty reduction', () => {
    const { original, reduction, reference, referee } = prepared(dataset, FORMS[0]);
    const nudged = (values) => values.with(2, values[2] * 1.0001);
    const { squares } = referee.appraise(reference.X);
    expect([
      auditReduction(original, reduction),
      auditPoint(original, reduction, reference.X, squares),
    ]).toEqual([undefined, undefined]);
    expect(auditReduction(original, { ...reduction, H: nudged(reduction.H) })).toMatch(/AᵀB/);
    expect(
      auditReduction(original, { ...reduction, diagonal: nudged(reduction.diagonal) }),
    ).toMatch(/AᵀA/);
    expect(
      auditReduction(original, {
        ...reduction,
        Q: { ...reduction.Q, data: nudged(reduction.Q.data) },
      }),
    ).toMatch(/orthonormal/);
    expect(
      auditPoint(
        original,
        { ...reduction, constant: reduction.constant * (1 + 1e-8) },
        reference.X,
        squares,
      ),
    ).toMatch(/original data/);
  });

  it('states the least-squares residual when τ is below it', () => {
    const dataset = data(new Matrix([[1], [0]]), new Matrix([[1], [2]]));
    expect(() => prepared(dataset, { name: 'residual', value: 3.9 })).toThrow(
      /minimum of ‖B − AU‖² is 4$/,
    );
  });
});
