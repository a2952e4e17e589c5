import fc from 'fast-check';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { gram, multiply, multiplyABt, multiplyAtB } from '#dist/solvers/linalg/blas.js';
import { cholesky } from '#dist/solvers/linalg/cholesky.js';
import { allocate, copyOf, scoped, vectorOf } from '#dist/solvers/linalg/dense.js';
import { triangularise } from '#dist/solvers/linalg/qr.js';
import { RotatingFrame } from '#dist/solvers/linalg/rotating-frame.js';
import { singularValues, svd } from '#dist/solvers/linalg/svd.js';
import { activeKernels } from '#dist/solvers/native/active.js';
import { expand, reduce } from '#dist/solvers/problem/reduction.js';
import {
  distance,
  orthonormal,
  ours,
  random,
  theirs,
  withSpectrum,
} from '../../support/numerics.js';

const size = fc.integer({ min: 1, max: 23 });
const holds = (numRuns, ...parts) => {
  const check = parts.pop();
  fc.assert(
    fc.property(...parts, fc.nat(), (...values) => void scoped(() => check(...values))),
    { seed: 1, numRuns },
  );
};
const dense = (M) => copyOf(ours(M));
const SPECTRA = {
  graded: (i, m) => 10 ** ((-15 * i) / m),
  clustered: (i) => 1 + (i % 2) * 1e-3 + i * 1e-15,
  repeated: () => 1,
  'half zero': (i, m) => (2 * i < m ? 1 + i / m : 0),
  zero: () => 0,
};
const spectrum = (kind, m) =>
  Array.from({ length: m }, (_, i) => SPECTRA[kind](i, m)).sort((a, b) => b - a);
const kinds = fc.constantFrom(...Object.keys(SPECTRA));

describe('products', () => {
  const agree = (m, k, n, seed) => {
    const [A, B] = [random(m, k, seed), random(k, n, seed + 1)];
    const expected = A.mmul(B);
    expect(distance(theirs(multiply(allocate(m, n), dense(A), dense(B))), expected)).toBeLessThan(
      1e-13,
    );
    expect(
      distance(theirs(multiplyAtB(allocate(m, n), dense(A.transpose()), dense(B))), expected),
    ).toBeLessThan(1e-13);
    expect(
      distance(theirs(multiplyABt(allocate(m, n), dense(A), dense(B.transpose()))), expected),
    ).toBeLessThan(1e-13);
    expect(distance(theirs(gram(allocate(n, n), dense(B))), B.transpose().mmul(B))).toBeLessThan(
      1e-12,
    );
  };
  it('agree with ml-matrix on odd sizes', () => holds(100, size, size, size, agree));
  it('agree with ml-matrix across every block boundary', () =>
    scoped(() => agree(131, 259, 517, 1)));
});

describe('the SVD', () => {
  it('is accurate to rounding on graded, clustered, repeated and zero singular values', () =>
    holds(
      600,
      size,
      size,
      kinds,
      fc.constantFrom(1, 1e-150, 1e150),
      (rows, columns, kind, unit, seed) => {
        const expected = spectrum(kind, Math.min(rows, columns));
        const A = withSpectrum(rows, columns, expected, seed);
        const { U, sigma, V } = svd(ours(A.clone().mul(unit)));
        const values = Array.from(sigma.data, (value) => value / unit);
        expect(distance([values], [expected])).toBeLessThan(2e-14);
        expect(
          distance(theirs(U).mulRowVector(values).mmul(theirs(V).transpose()), A),
        ).toBeLessThan(2e-14);
        for (const Q of [U, V].map(theirs))
          expect(distance(Q.transpose().mmul(Q), Matrix.eye(Q.columns))).toBeLessThan(2e-14);
      },
    ));

  it('agrees with ml-matrix on sparse matrices of small integers', () =>
    holds(300, size, size, (rows, columns, seed) => {
      const A = random(rows + columns, columns, seed)
        .mul(0.6)
        .round();
      expect(
        distance(
          [Array.from(singularValues(ours(A)))],
          [new SingularValueDecomposition(A).diagonal],
        ),
      ).toBeLessThan(1e-13);
    }));

  it('refuses NaN', () =>
    expect(() => singularValues(ours(new Matrix([[1, NaN]])))).toThrow(/not finite/));
});

describe('factorisations', () => {
  it('QR gives a triangle with the same Gram matrix', () =>
    holds(30, fc.integer({ min: 1, max: 75 }), size, (columns, extra, seed) => {
      const A = random(columns + extra, columns, seed);
      const M = dense(A);
      triangularise(M, columns);
      const R = theirs(M);
      expect(
        R.to2DArray().flatMap((row, i) => row.slice(0, i).filter((value) => value !== 0)),
      ).toEqual([]);
      expect(distance(R.transpose().mmul(R), A.transpose().mmul(A))).toBeLessThan(1e-12);
    }));

  it('Cholesky factors what is definite and refuses what is not', () =>
    holds(40, size, (n, seed) => {
      const A = random(n + 2, n, seed);
      const S = A.transpose().mmul(A);
      const R = dense(S);
      expect(cholesky(R)).toBe(true);
      expect(distance(theirs(R).transpose().mmul(theirs(R)), S)).toBeLessThan(1e-13);
      expect(cholesky(dense(S.set(n - 1, n - 1, -1)))).toBe(false);
    }));
});

describe('the reduction', () => {
  it('keeps the residual and finds the rank, for any shape and rank', () =>
    holds(
      80,
      fc.oneof(size, fc.integer({ min: 500, max: 1700 })),
      size,
      size,
      size,
      (l, p, q, wanted, seed) => {
        const rank = Math.min(wanted, l, p);
        const A = withSpectrum(
          l,
          p,
          Array.from({ length: rank }, (_, i) => 0.5 ** i),
          seed,
        );
        const B = random(l, q, seed);
        const reduction = reduce(ours(A), ours(B));
        // In the smallest matrices, rounding can reach the cut-off.
        if (Math.max(l, p) > 8) expect(reduction.rows).toBe(rank);
        const X = random(reduction.rows, q, seed + 1);
        const direct = Matrix.sub(B, A.mmul(theirs(expand(reduction, ours(X).data)))).norm() ** 2;
        const reduced =
          X.mulColumnVector(Array.from(reduction.diagonal))
            .sub(theirs({ ...reduction, data: reduction.H }))
            .norm() ** 2;
        expect((reduced + 2 * reduction.constant) / direct).toBeCloseTo(1, 11);
      },
    ));
});

// Its steps are in WebAssembly whatever the kernels.
describe.skipIf(activeKernels().library)('the rotating frame', () => {
  /** Checks the singular values of what the frame tracks, and the map σ ↦ σ/(1 + σ²), to rounding. */
  function expectAccurate(frame, A) {
    const { diagonal, leftSingularVectors, rightSingularVectors } = new SingularValueDecomposition(
      A,
    );
    const factors = vectorOf(frame.sigma.data.map((sigma) => 1 / (1 + sigma * sigma)));
    const mapped = allocate(frame.rows, A.columns);
    frame.rescaleSpectrum(mapped, factors);
    const expected = leftSingularVectors
      .mulRowVector(diagonal.map((sigma) => sigma / (1 + sigma * sigma)))
      .mmul(rightSingularVectors.transpose());
    expect(distance([Array.from(frame.sigma.data).sort((a, b) => b - a)], [diagonal])).toBeLessThan(
      3e-14,
    );
    expect(
      distance(theirs(frame.load(allocate(A.rows, A.columns), mapped)), expected),
    ).toBeLessThan(3e-14);
  }

  it('is accurate to rounding from cold, and after steps of every size', () =>
    holds(150, size, fc.nat(9), kinds, (columns, extra, kind, seed) => {
      const rows = columns + extra;
      const A = withSpectrum(rows, columns, spectrum(kind, columns), seed);
      const frame = new RotatingFrame(rows, columns, 0);
      for (const step of [0, 1e-14, 1e-11, 1e-9, 1e-8, 1e-7, 1e-5, 1e-2]) {
        A.add(random(rows, columns, seed + step).mul(step));
        frame.store(frame.tracked, dense(A));
        frame.align();
        expectAccurate(frame, A);
      }
    }));

  it('does not drift over a million warm-started steps', () =>
    scoped(() => {
      const start = withSpectrum(7, 5, [1, 0.9, 0.5, 1e-4, 1e-9], 1);
      const [first, second] = [dense(start), dense(start.mmul(orthonormal(5, 5, 2)))];
      const [A, frame] = [allocate(7, 5), new RotatingFrame(7, 5, 0)];
      for (let step = 1; step <= 1e6; step++) {
        const [c, s] = [Math.cos(step * 1e-5), Math.sin(step * 1e-5)];
        for (let at = 0; at < 35; at++) A.data[at] = c * first.data[at] + s * second.data[at];
        if (step % 256 === 0) frame.reorthogonalise();
        frame.store(frame.tracked, A);
        frame.align();
      }
      expectAccurate(frame, theirs(A));
      expect(distance(theirs(frame.load(allocate(7, 5), frame.tracked)), theirs(A))).toBeLessThan(
        1e-14,
      );
    }));
});
