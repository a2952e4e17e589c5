// The blocked code, at sizes just past each of its thresholds.
import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { gram, multiplyABt, scaleColumns } from '#dist/solvers/linalg/blas.js';
import { cholesky } from '#dist/solvers/linalg/cholesky.js';
import { allocate, copyOf, scoped } from '#dist/solvers/linalg/dense.js';
import { symmetricEigen } from '#dist/solvers/linalg/eigen.js';
import { orthonormalBasis } from '#dist/solvers/linalg/qr.js';
import { singularValues, svd } from '#dist/solvers/linalg/svd.js';
import { activeKernels } from '#dist/solvers/native/active.js';
import {
  distance,
  orthonormal,
  ours,
  random,
  theirs,
  withSpectrum,
} from '../../support/numerics.js';

const SPECTRA = {
  graded: (i, m) => 10 ** ((-15 * i) / m),
  clustered: (i) => 1 + (i % 2) * 1e-3 + i * 1e-15,
  repeated: () => 1,
  'half zero': (i, m) => (2 * i < m ? 1 + i / m : 0),
  indefinite: (i, m) => 1 - (2 * i) / m,
  zero: () => 0,
};
const spectrum = (kind, m) =>
  Array.from({ length: m }, (_, i) => SPECTRA[kind](i, m)).sort((a, b) => b - a);
const skew = (Q) =>
  distance(theirs(gram(allocate(Q.columns, Q.columns), Q)), Matrix.eye(Q.columns));
const product = (U, values, V) =>
  theirs(multiplyABt(allocate(U.rows, V.rows), scaleColumns(copyOf(U), U, values), V));

describe('the symmetric eigendecomposition', () => {
  function expectAccurate(S, expected, unit = 1) {
    scoped(() => {
      const { values, vectors } = symmetricEigen(copyOf(ours(S.clone().mul(unit))));
      const size = Math.max(1, ...expected.map(Math.abs));
      const found = Array.from(values.data, (value) => value / unit);
      expect(distance([found], [expected])).toBeLessThan(3e-14 * size);
      expect(distance(product(vectors, values, vectors).div(unit), S)).toBeLessThan(3e-14 * size);
      expect(skew(vectors)).toBeLessThan(3e-14);
    });
  }
  function known(n, kind, unit, seed) {
    const [Q, expected] = [orthonormal(n, n, seed), spectrum(kind, n)];
    expectAccurate(Q.clone().mulRowVector(expected).mmul(Q.transpose()), expected, unit);
  }
  const order = fc.integer({ min: 1, max: 23 });

  it('is accurate to rounding on every kind of spectrum, in any units', () => {
    const kinds = fc.constantFrom(...Object.keys(SPECTRA));
    const property = fc.property(order, kinds, fc.constantFrom(1, 1e-200, 1e200), fc.nat(), known);
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it.each(Object.keys(SPECTRA))('is so when blocked, on a %s one', (kind) =>
    known(163, kind, 1, 1),
  );

  it.each([
    ['a Wilkinson matrix, whose eigenvalues come in close pairs', (i) => Math.abs(i - 70), () => 1],
    [
      'Wilkinson matrices glued together',
      (i) => Math.abs((i % 21) - 10),
      (i) => (i % 21 ? 1 : 1e-9),
    ],
    ['the second difference', () => 2, () => -1],
    ['a steeply graded matrix', (i) => 0.01 ** i, (i) => 0.01 ** i],
    ['a diagonal matrix with ties', (i) => i % 3, () => 0],
  ])('divides and conquers %s', (_, diagonal, link) => {
    const S = Matrix.diag(Array.from({ length: 141 }, (_, i) => diagonal(i)));
    for (let i = 1; i < S.rows; i++) S.set(i, i - 1, link(i)).set(i - 1, i, link(i));
    expectAccurate(S, new EigenvalueDecomposition(S).realEigenvalues.toReversed());
  });

  it('agrees with ml-matrix on sparse matrices of small integers', () => {
    const property = fc.property(order, fc.nat(), (n, seed) => {
      const half = random(n, n, seed).mul(0.55).round();
      const S = half.transpose().add(half);
      expectAccurate(S, new EigenvalueDecomposition(S).realEigenvalues.toReversed());
    });
    fc.assert(property, { seed: 2, numRuns: 150 });
  });

  it('refuses NaN', () =>
    expect(() => scoped(() => symmetricEigen(copyOf(ours(new Matrix([[NaN]])))))).toThrow(
      /not finite/,
    ));
});

describe('the blocked factorisations', () => {
  it.each([
    [141, 133, 'graded'],
    [211, 131, 'half zero'],
    [130, 200, 'clustered'],
  ])('give the SVD of %i×%i with a %s spectrum', (rows, columns, kind) =>
    scoped(() => {
      const expected = spectrum(kind, Math.min(rows, columns)).map((value) => 8 * value);
      const A = withSpectrum(rows, columns, expected, 1);
      const { U, sigma, V } = svd(ours(A));
      expect(distance([Array.from(sigma.data)], [expected])).toBeLessThan(3e-13);
      // LAPACK has another algorithm for the values alone.
      const alone = Array.from(singularValues(ours(A)));
      if (activeKernels().library) expect(distance([alone], [expected])).toBeLessThan(3e-13);
      else expect(alone).toEqual(Array.from(sigma.data));
      expect(distance(product(U, sigma, V), A)).toBeLessThan(1e-13);
      expect(Math.max(skew(U), skew(V))).toBeLessThan(3e-14);
    }),
  );

  it.each([7, 45, 135])('give a basis for %i dependent columns', (columns) =>
    scoped(() => {
      const A = random(150, 5, 1).mmul(random(5, columns, 2));
      const Q = orthonormalBasis(copyOf(ours(A)));
      expect(skew(Q)).toBeLessThan(1e-14);
      expect(distance(theirs(Q).mmul(theirs(Q).transpose().mmul(A)), A)).toBeLessThan(1e-13);
    }),
  );

  it.each([65, 203, 1061])('give the Cholesky factor of order %i, if there is one', (n) =>
    scoped(() => {
      // With small integers in R and ones on its diagonal, every step is exact.
      const triangle = random(n, n, 1).mul(2).round();
      for (let j = 0; j < n; j++) {
        for (let i = j; i < n; i++) triangle.set(i, j, i === j ? 1 : 0);
      }
      const S = theirs(gram(allocate(n, n), copyOf(ours(triangle))));
      const R = copyOf(ours(S));
      expect(cholesky(R)).toBe(true);
      expect(distance(theirs(R), triangle)).toBe(0);
      expect(cholesky(copyOf(ours(S.set(n - 1, n - 1, S.get(n - 1, n - 1) - 1))))).toBe(false);
    }),
  );
});
