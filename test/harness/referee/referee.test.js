// The referee's own arithmetic, its ranks, and what it makes of suggestions.
import { join } from 'node:path';
import fc from 'fast-check';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it, vi } from 'vitest';
import { generate } from '#dist/generators/generators.js';
import { reduceDataset } from '#dist/harness/instance/prepare.js';
import { auditPoint } from '#dist/harness/referee/audit.js';
import { errorUnit, grade } from '#dist/harness/referee/grade.js';
import { Referee } from '#dist/harness/referee/referee.js';
import { nuclearNorm, spectralNorm, spectrumOf } from '#dist/harness/referee/spectrum.js';
import { solveWithCertificate } from '#dist/solvers/ipm/ipm.js';
import { leastSquares } from '#dist/solvers/problem/objective.js';
import { folderWith, nucbench } from '../../support/cli.js';
import { lacks, lacksShared, SHARED } from '../../support/needs.js';
import {
  context,
  equivalentForms,
  fraction,
  ours,
  prepared,
  random,
  solveAndGrade,
  SOLVERS,
  withSpectrum,
} from '../../support/numerics.js';

const accuracy = { tolerance: 1e-8 };
const total = (values) => values.reduce((a, b) => a + b, 0);

describe("the referee's singular values", () => {
  const SPECTRA = {
    narrow: (j, n) => 2 - j / n,
    equal: () => 1,
    graded: (j, n) => 1e-18 ** (j / n),
    'low rank': (j) => (j < 3 ? 3 - j : 0),
    'one tiny': (j, n) => (j === n - 1 && j > 0 ? 1e-9 : 1),
  };

  it.each(Object.entries(SPECTRA))('match a %s spectrum', (_, valueAt) => {
    for (const [rows, columns] of [
      [1, 1],
      [7, 1],
      [2, 9],
      [12, 12],
      [90, 71],
      [66, 80],
    ]) {
      const n = Math.min(rows, columns);
      const sigma = Array.from({ length: n }, (_, j) => valueAt(j, n));
      const M = withSpectrum(rows, columns, sigma, 1);
      for (const unit of [1e-200, 1, 1e200]) {
        const scaled = ours(Matrix.mul(M, unit));
        const spectrum = spectrumOf(scaled);
        sigma.forEach((value, j) =>
          expect((spectrum.values[j] ?? 0) / unit).toBeCloseTo(value, 13),
        );
        expect(nuclearNorm(spectrum) / unit / total(sigma)).toBeCloseTo(1, 13);
        expect(spectralNorm(scaled) / unit / sigma[0]).toBeCloseTo(1, 14);
      }
    }
  });

  it("match ml-matrix's on matrices full of zeros and ties", () => {
    const size = fc.integer({ min: 1, max: 7 });
    const entries = fc.array(fc.constantFrom(0, 0, 0, 1, -1, 2, 1e-17), {
      minLength: 49,
      maxLength: 49,
    });
    const property = fc.property(size, size, entries, (rows, columns, values) => {
      const M = Matrix.from1DArray(rows, columns, values.slice(0, rows * columns));
      const { diagonal } = new SingularValueDecomposition(M, { autoTranspose: true });
      expect(nuclearNorm(spectrumOf(ours(M)))).toBeCloseTo(total(diagonal), 12);
      expect(spectralNorm(ours(M))).toBeCloseTo(diagonal[0], 13);
    });
    fc.assert(property, { seed: 8, numRuns: 1000 });
  });

  it('stop at the rank', () => {
    const M = random(120, 4, 1).mmul(random(4, 90, 2));
    expect(spectrumOf(ours(M)).values.length).toBeLessThan(10);
  });
});

describe('rank', () => {
  const tied = { A: ours(Matrix.eye(5)), B: ours(withSpectrum(5, 5, [4, 3, 2, 1, 0.5], 1)) };
  const penalised = () => prepared(tied, { name: 'penalised', value: 1 });

  it.each([1e-9, 1e-7, 1e-5, 1e-4])(
    'leaves out a value of %d that costs almost nothing',
    (extra) => {
      for (const form of [
        penalised().form,
        { name: 'radius', value: 6 },
        { name: 'residual', value: 4.25 },
      ]) {
        const instance = prepared(tied, form);
        const { Q } = instance.reduction;
        const shrink = form.name === 'penalised' ? 0 : extra / 3;
        const U = withSpectrum(5, 5, [3 - shrink, 2 - shrink, 1 - shrink, extra, 0], 1);
        const X = ours(Matrix.from1DArray(5, 5, Q.data).mmul(U)).data;
        expect(grade(instance, X, accuracy).fields).toMatchObject({ status: 'solved', rank: 3 });
      }
    },
  );

  it('counts a small value that the run does resolve', () => {
    const instance = prepared(tied, { name: 'penalised', value: 1 - 1e-5 });
    expect(solveAndGrade('admm', instance, { tolerance: 1e-13 }).rank).toBe(4);
  });

  it("is never above the optimum's, however poor the point", () => {
    const instance = penalised();
    const noise = ours(random(5, 5, 3)).data;
    for (const size of [1e-12, 1e-6, 1e-2, 1, 100]) {
      const X = instance.reference.X.map((x, at) => x + size * noise[at]);
      expect(grade(instance, X, accuracy).fields.rank).toBeLessThanOrEqual(3);
    }
  });

  it.skipIf(lacksShared() || lacks('csdp', 'coinor-csdp'))(
    'is 3 for csdp on the shared tie',
    async () => {
      const [A, B] = ['A', 'B'].map((name) => join(SHARED, `faults/tie_${name}.csv`));
      const flags = ['--predictors', A, '--responses', B, '--lambda', '1', '--solver', 'csdp'];
      const { stdout } = await nucbench(folderWith(), ['solve', ...flags, '--json']);
      expect(JSON.parse(stdout)).toMatchObject({ status: 'solved', rank: 3 });
    },
  );
});

describe('suggestions', () => {
  const dataset = generate({ generator: 'factor', q: 5, rank: 2, seed: 1 });
  const exact = prepared(dataset, fraction(0.05));
  const forms = [exact.form, ...equivalentForms(exact)];
  const LIES = {
    'scaled up': (T) => T.map((t) => 1e6 * t),
    negated: (T) => T.map((t) => -t),
    'a little infeasible': (T) => T.with(0, 1.01 * T[0]),
    'near underflow': (T) => T.map((t) => 1e-161 * t),
    'near overflow': (T) => T.map((t) => 1e153 * t),
    'H itself': (_, { H }) => H,
    'too short': (T) => T.subarray(1),
    'not a number': (T) => T.with(3, NaN),
    zero: (T) => T.map(() => 0),
  };

  describe.each(forms)('in the $name form', (form) => {
    const truth = prepared(dataset, form);
    const optimum = truth.referee.appraise(truth.reference.X).objective;
    const wrong = truth.reference.X.map((x, at) => x + (at === 7 ? 1e-2 : 0));

    it.each(Object.entries(LIES))('pass no wrong answer when T is %s', (_, lie) => {
      const liar = vi.fn((problem, allowed) => {
        const { T } = solveWithCertificate(problem, allowed);
        return { X: wrong, T: lie(T, problem), verdict: 'converged' };
      });
      const dual = liar(truth.problem, context(1e-9)).T;
      for (const options of [{}, { rough: true }, { rough: true, start: wrong }]) {
        liar.mockClear();
        const instance = prepared(dataset, form, false, { ...options, suggesters: [liar] });
        const { status, lowerBound, objective, reducedObjective } = grade(
          instance,
          wrong,
          accuracy,
          { dual },
        ).fields;
        expect(status).toBe('inaccurate');
        expect(liar).toHaveBeenCalled();
        expect(lowerBound - (objective - reducedObjective)).toBeLessThanOrEqual(
          optimum * (1 + 1e-13),
        );
      }
    });

    it('give the same verdicts from a rough reference as from a tight one', () => {
      const start = prepared(dataset, fraction(0.07)).reference.X;
      for (const options of [{ rough: true }, { rough: true, start }]) {
        const instance = prepared(dataset, form, false, options);
        const share = errorUnit(instance, accuracy) / errorUnit(truth, accuracy);
        expect(share).toBeGreaterThan(0.5);
        expect(share).toBeLessThan(1 + 1e-12);
        for (const size of [0, 1e-9, 1e-7, 1e-5, 1e-3, 1]) {
          const X = truth.reference.X.map((x, at) => x + (at === 7 ? size : 0));
          const [cheap, tight] = [instance, truth].map((each) => grade(each, X, accuracy).fields);
          expect(cheap.status).toBe(tight.status);
          if (tight.status !== 'solved') expect(cheap.error / tight.error).toBeCloseTo(1, 1);
        }
      }
    });
  });

  it("from the solver spare a path's point every reference solve", () => {
    const start = prepared(dataset, fraction(0.07)).reference.X;
    const solve = vi.fn(solveWithCertificate);
    const instance = prepared(dataset, exact.form, false, {
      rough: true,
      start,
      suggesters: [solve],
    });
    const { X, T } = SOLVERS.ipm.solve(instance.problem, context(1e-8 * instance.reference.scale));
    expect(grade(instance, X, accuracy, { dual: T }).fields.status).toBe('solved');
    expect(solve).not.toHaveBeenCalled();
  });
});

it('never faults a sound reduction of a small problem by probes, as a fold is audited', () => {
  for (let seed = 1; seed <= 200; seed++) {
    const [l, p, q] = [1 + (seed % 11), 1 + (seed % 7), 1 + (seed % 13)];
    const scaled = (M, step) =>
      M.mulRowVector(Array.from({ length: M.columns }, (_, j) => 10 ** (((j * step) % 9) - 4)));
    const A = ours(scaled(random(l, p, seed), seed % 4));
    const B = ours(scaled(random(l, q, seed + 1000), seed % 5));
    const weights = seed % 3 === 0 ? ours(Matrix.eye(q).add(10)) : undefined;
    const { original, reduction } = reduceDataset({ A, B }, seed % 2 === 0, { weights });
    const X = leastSquares(reduction).map((x) => x / (1 + (seed % 6)));
    const { squares } = new Referee(reduction, { name: 'penalised', value: 1 }).appraise(X);
    expect(auditPoint(original, reduction, X, squares, true), `seed ${seed}`).toBeUndefined();
  }
});

describe('a large problem', () => {
  it.each([false, true])('is audited by probes (weights: %s)', (weighted) => {
    const [A, B] = [ours(random(6000, 100, 1)), ours(random(6000, 90, 2))];
    const weights = weighted ? ours(Matrix.eye(90).add(0.1)) : undefined;
    const { original, reduction } = reduceDataset({ A, B }, false, { weights });
    const X = leastSquares(reduction).map((x) => x / 2);
    const { squares } = new Referee(reduction, { name: 'penalised', value: 1 }).appraise(X);
    const audit = (change) => auditPoint(original, { ...reduction, ...change }, X, squares);
    expect(audit({})).toBeUndefined();
    expect(audit({ constant: reduction.constant * (1 + 1e-8) })).toMatch(/^‖B‖²/);
    expect(audit({ H: reduction.H.with(5, -reduction.H[5]) })).toMatch(/random w/);
    expect(audit({ diagonal: reduction.diagonal.map((d) => d * 1.00001) })).toMatch(/random w/);
  });

  it('gets a verdict at any tolerance, and in the closed forms', () => {
    const dataset = generate({ generator: 'factor', l: 800, p: 400, q: 130, rank: 3, seed: 1 });
    const instance = prepared(dataset, fraction(0.2));
    const { X } = SOLVERS.admm.solve(instance.problem, context(1e-13 * instance.reference.scale));
    const gradeAt = (point, tolerance) => grade(instance, point, { tolerance }).fields;
    expect(instance.reference.final).toBe(false);
    expect(gradeAt(X, 1e-12)).toMatchObject({ status: 'solved', rank: 3 });
    expect(gradeAt(X.with(0, X[0] + 1e-2), 1e-8).status).toBe('inaccurate');
    const zero = prepared(dataset, fraction(1.1));
    expect(
      grade(
        zero,
        X.map(() => 0),
        accuracy,
      ).fields,
    ).toMatchObject({ status: 'solved', rank: 0 });
  });

  it('says where it is once it has taken seconds, and not before', () => {
    const dataset = generate({ generator: 'uniform', q: 6, seed: 1 });
    const notesOfOneJob = () => {
      const notes = [];
      const progress = ({ text }) => notes.push(text);
      reduceDataset(dataset, false, { progress });
      const instance = prepared(dataset, fraction(0.01), false, { progress });
      grade(instance, instance.reference.X, accuracy, { progress });
      return notes.join('\n');
    };
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
    const quick = notesOfOneJob();
    clock.mockImplementation(() => (now += 10_000));
    const slow = notesOfOneJob();
    clock.mockRestore();
    expect(quick).toBe('');
    expect(slow).toMatch(
      /reducing the data, \d+%[^]*solving for a lower bound[^]*grading the answer, \d+%/,
    );
  });
});
