import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { generate } from '#dist/generators/generators.js';
import { grade } from '#dist/harness/referee/grade.js';
import { encode } from '#dist/solvers/cone/encodings.js';
import { ConeProgram, CONSTANT } from '#dist/solvers/cone/program.js';
import conic from '#dist/solvers/conic/conic.js';
import { estimate, panelWidth } from '#dist/solvers/conic/estimate.js';
import { solveConeProgram } from '#dist/solvers/conic/path-following.js';
import { SchurComplement } from '#dist/solvers/conic/schur.js';
import { allocate, scoped } from '#dist/solvers/linalg/dense.js';
import { lacksShared, SHARED } from '../../support/needs.js';
import { context, orthonormal, ours, prepared, random } from '../../support/numerics.js';
import { readSdpa } from '../../support/sdpa.js';
import { graded, uniform, variedCase } from '../../support/small-problems.js';

const run = (instance, options, rest) => graded(conic, instance, 1e-8, options, rest);

function optimumOf(program) {
  const { x, verdict } = solveConeProgram(program, context(1e-8));
  if (verdict !== 'converged') return verdict;
  return x.reduce((total, value, i) => total + value * program.cost[i], 0);
}

/** Each cone is its kind, then its constant term and each variable's term, as vectors or matrices. */
function programOf(cost, ...cones) {
  const program = new ConeProgram();
  for (const value of cost) program.addVariable(value);
  for (const [kind, ...terms] of cones) {
    const cone = program.addCone(kind, terms[0].length);
    terms.forEach((term, k) =>
      term.forEach((row, i) => {
        if (kind !== 'semidefinite') return program.add(CONSTANT + k, cone, i, i, row);
        for (let j = i; j < row.length; j++) program.add(CONSTANT + k, cone, i, j, row[j]);
      }),
    );
  }
  return program;
}

describe('the Schur complement', () => {
  function filled(order, entry) {
    const schur = new SchurComplement(order);
    schur.columns.forEach((column, j) => column.forEach((_, i) => (column[i] = entry(i, j))));
    return schur;
  }

  it.each([1, 7, 9, 70, 131])("of order %i has ml-matrix's Cholesky factor", (order) => {
    const B = random(order + 3, order, order);
    const M = B.transpose().mmul(B);
    const L = new CholeskyDecomposition(M).lowerTriangularMatrix;
    scoped(() => {
      const schur = filled(order, (i, j) => M.get(i, j));
      expect(schur.factorise(() => false)).toBe(true);
      const misses = schur.columns.flatMap((column, j) =>
        Array.from(column, (value, i) => Math.abs(value - L.get(j, i))),
      );
      expect(Math.max(...misses)).toBeLessThan(1e-11);
    });
  });

  it.each([panelWidth(0), 2 * panelWidth(0) + 13])('of order %i solves a system', (order) => {
    const entry = (i, j) => 1 / (1 + Math.abs(i - j)) + Math.sin(i) * Math.sin(j);
    const x = random(order, 1, 1).to1DArray();
    const b = Float64Array.from(x, (_, i) => x.reduce((sum, xj, j) => sum + entry(i, j) * xj, 0));
    const found = scoped(() => {
      const schur = filled(order, entry);
      schur.factorise(() => false);
      return schur.solve(b);
    });
    expect(Math.max(...found.map((value, i) => Math.abs(value - x[i])))).toBeLessThan(1e-11);
  });

  it('takes the memory that was estimated', () => {
    const { problem } = uniform(12);
    const taken = scoped(() => {
      const { address } = allocate(0);
      new SchurComplement(encode(problem, 'native').cost.length);
      return allocate(0).address - address;
    });
    expect(taken / estimate(problem).bytes).toBeGreaterThanOrEqual(1);
    expect(taken / estimate(problem).bytes).toBeLessThan(1.01);
  });
});

describe('on cone programs of any origin', () => {
  it.skipIf(lacksShared()).each([
    ['truss1', expect.closeTo(-8.999996, 6)],
    ['control1', expect.closeTo(17.78463, 5)],
    ['theta1', expect.closeTo(23, 5)],
    ['arch0', expect.closeTo(0.566517, 6)],
    ['infp1', 'primal infeasible'],
    ['infd1', 'dual infeasible'],
  ])("gives SDPLIB's %s its published answer", (name, expected) => {
    const text = readFileSync(join(SHARED, `sdplib/${name}.dat-s`), 'utf8');
    expect(optimumOf(readSdpa(text))).toEqual(expected);
  });

  it("finds ml-matrix's largest eigenvalue", () => {
    const B = random(12, 12, 1);
    const A = Matrix.add(B, B.transpose());
    const cone = ['semidefinite', Matrix.mul(A, -1).to2DArray(), Matrix.eye(12).to2DArray()];
    expect(optimumOf(programOf([1], cone))).toBeCloseTo(
      Math.max(...new EigenvalueDecomposition(A).realEigenvalues),
      6,
    );
  });

  // S and Z are complementary in every cone, so x is optimal for the cost AᵀZ.
  it.each([1, 2, 3, 4, 5, 6, 7, 8])('reaches a planted optimum on mixed cones, seed %i', (seed) => {
    const x = random(2 + 2 * seed, 1, `${seed}x`).to1DArray();
    const u = orthonormal(4, 1, seed).to1DArray();
    const Q = orthonormal(5, 5, seed);
    const spectral = (values) => Q.mmul(Matrix.diag(values)).mmul(Q.transpose());
    const pairs = [
      ['linear', Matrix.rowVector([0, 2, 0]), Matrix.rowVector([1, 0, 3])],
      ['second-order', Matrix.rowVector([1, ...u]), Matrix.rowVector([-1, ...u]).mul(-2)],
      ['second-order', Matrix.rowVector([3, ...u]), Matrix.zeros(1, 5)],
      ['semidefinite', spectral([1, 2, 0, 0, 0]), spectral([0, 0, 3, 1, 2])],
    ];
    const cost = x.map(() => 0);
    const cones = pairs.map(([kind, S, Z], k) => {
      const terms = x.map((_, i) => random(S.rows, S.columns, `${seed} ${k} ${i}`));
      if (kind === 'semidefinite') terms.forEach((F) => F.add(F.transpose()));
      terms.forEach((F, i) => (cost[i] += F.dot(Z)));
      const C = terms.reduce((rest, F, i) => rest.sub(Matrix.mul(F, x[i])), S.clone());
      return [kind, ...[C, ...terms].map((F) => (F.rows > 1 ? F.to2DArray() : F.to1DArray()))];
    });
    expect(optimumOf(programOf(cost, ...cones))).toBeCloseTo(
      x.reduce((total, value, i) => total + value * cost[i], 0),
      6,
    );
  });

  it('copes with variables that are dependent, or appear nowhere', () => {
    expect(optimumOf(programOf([1, 1, 0], ['linear', [-3], [1], [1]]))).toBeCloseTo(3, 6);
  });

  it.each([
    ['primal infeasible', [1], ['linear', [-1, -1], [1, -1]]],
    ['primal infeasible', [1], ['second-order', [1, 2, 0], [0, 0, 1]]],
    ['dual infeasible', [-1], ['linear', [1], [1]]],
    ['dual infeasible', [-1], ['second-order', [1, 0], [2, 1]]],
  ])('recognises a %s program', (verdict, cost, cone) => {
    expect(optimumOf(programOf(cost, cone))).toBe(verdict);
  });
});

describe('on (29) and (31)', () => {
  it('satisfies the referee, whatever the shape, conditioning and weight', () => {
    for (let seed = 1; seed <= 42; seed++) {
      const { data, form } = variedCase(
        seed,
        [1e-4, 0.005, 0.1, 0.5, 0.99, 1.5, 20],
        [1e-3, 0.1, 0.5, 2, 20, 1e3, 0],
      );
      const { rows: l, columns: p } = data.A;
      const decades = seed % 4;
      data.A.data.forEach(
        (a, i) => (data.A.data[i] = a / 10 ** ((decades * Math.floor(i / l)) / p)),
      );
      expect(run(prepared(data, form)).status, `seed ${seed}`).toBe('solved');
    }
  });

  it.each([
    { name: 'penalised', value: 0.1, fraction: true },
    { name: 'radius', value: 0.5 },
  ])('takes a weight matrix in the $name form, in any units', (form) => {
    const data = generate({ generator: 'factor', l: 30, p: 3, q: 4, rank: 2, seed: 1 });
    const root = random(6, 4, 1);
    for (const unit of [1e-12, 1, 1e12]) {
      const weights = ours(root.transpose().mmul(root).mul(unit));
      expect(run(prepared(data, form, false, { weights })).status).toBe('solved');
    }
  });

  it("needs no more than SDPT3's 13 iterations at (20, 10), and reports each", () => {
    const iterates = [];
    const onIterate = (k, X) => iterates.push([k, X()]);
    const { status, iterations, X } = run(uniform(10), {}, { onIterate });
    expect(status).toBe('solved');
    expect(iterations).toBeLessThanOrEqual(13);
    expect(iterates.map(([k]) => k - 1)).toEqual([...Array(iterations).keys()]);
    expect(iterates.at(-1)[1]).toEqual(X);
  });

  it('stops at the iteration limit with its best point', () => {
    const { verdict, iterations, error } = run(uniform(3), { maxIterations: 4 });
    expect([verdict, iterations]).toEqual(['iteration limit', 4]);
    expect(error).toBeLessThan(0.1);
  });

  it('stops within a factorisation when the time is up', () => {
    let readings = 0;
    const secondsLeft = () => (readings++ === 0 ? 1 : 0);
    expect(run(uniform(10), {}, { secondsLeft })).toMatchObject({
      verdict: 'time limit',
      iterations: 0,
    });
  });

  it('ends by itself when the tolerance is out of reach', () => {
    const instance = uniform(4);
    const { X, iterations } = conic.solve(instance.problem, context(0));
    expect(iterations).toBeLessThan(40);
    expect(grade(instance, X, { tolerance: 1e-8, absolute: false }).fields.error).toBeLessThan(
      1e-11,
    );
  });

  it('refuses what 4 GB cannot hold, before building anything', () => {
    expect(estimate({ rows: 120, columns: 60, lambda: 1 }).refusal).toBeUndefined();
    const shape = { rows: 160, columns: 80, lambda: 1 };
    expect(estimate(shape).refusal).toMatch(/4 GB.*41723 variables/);
    expect(() => conic.solve(shape, context(1))).toThrow(/out of memory/);
  });
});
