// VNS with none of our shortcuts: W is n × n, (60) is an eigendecomposition, and roots are bisected.
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition } from 'ml-matrix';
import { theirs } from './numerics.js';

function root(decreasing, low, high) {
  for (let step = 0; step < 100; step++) {
    const middle = (low + high) / 2;
    if (decreasing(middle) > 0) low = middle;
    else high = middle;
  }
  return high;
}

const mix = (A, B, tau) => Matrix.mul(A, 1 - tau).add(Matrix.mul(B, tau));
const nuclear = (M) =>
  new SingularValueDecomposition(M.rows < M.columns ? M.transpose() : M).diagonal.reduce(
    (a, b) => a + b,
  );

export function literalVns({ rows: p, columns: q, diagonal, H: data, lambda }, epsilon) {
  const [m, n, d, H] = [
    Math.min(p, q),
    p + q,
    Array.from(diagonal),
    theirs({ rows: p, columns: q, data }),
  ];
  const r = Math.min(H.norm() ** 2 / (2 * lambda), nuclear(H.clone().divColumnVector(d)));
  const L = (2 * lambda ** 2 * m ** 2) / d.at(-1) ** 2;
  const embed = (X) => new Matrix(n, n).setSubMatrix(X, q, 0).setSubMatrix(X.transpose(), 0, q);
  const loss = (v) => v.clone().mulColumnVector(d).mul(r).sub(H).norm() ** 2 / 2;
  let ballWasActive = false;

  function maximiser(u) {
    const G = u.subMatrix(q, n - 1, 0, q - 1).mul(2 * lambda * m * r);
    const v = (xi) =>
      H.clone()
        .mulColumnVector(d)
        .mul(r)
        .sub(G)
        .divColumnVector(d.map((value) => (r * value) ** 2 + xi));
    if (v(0).norm() <= 1) return v(0);
    ballWasActive = true;
    return v(root((xi) => v(xi).norm() - 1, 0, 1e6));
  }

  function prox(gradients) {
    const { realEigenvalues: a, eigenvectorMatrix: F } = new EigenvalueDecomposition(
      Matrix.mul(gradients, m / L),
      { assumeSymmetric: true },
    );
    const w = (xi) => a.map((value) => Math.min(Math.exp(-value - 1 - xi), 1 / m));
    const xi = root((value) => w(value).reduce((x, y) => x + y) - 1 - 1e-15, -1e7, 1e7);
    return F.clone().mulRowVector(w(xi)).mmul(F.transpose());
  }

  let [u, sd, v, gradients] = [
    Matrix.eye(n).div(n),
    Matrix.eye(n).div(n),
    new Matrix(p, q),
    new Matrix(n, n),
  ];
  for (let k = 1, alphaSum = 0.5, tau = 1; ; k++) {
    const latest = maximiser(u);
    gradients.add(embed(latest).mul((-lambda * m * r * k) / 2));
    const ag = prox(gradients);
    [v, sd] = [mix(v, latest, tau), mix(sd, ag, tau)];
    alphaSum += (k + 1) / 2;
    tau = (k + 1) / 2 / alphaSum;
    u = mix(sd, ag, tau);

    const best = maximiser(sd);
    const f = -lambda * m * r * embed(best).mul(sd).sum() - loss(best);
    if (f + loss(v) + lambda * r * nuclear(v) <= epsilon) {
      const bound = Math.ceil(
        (2 * Math.SQRT2 * lambda * Math.sqrt(m * Math.log(n / m))) / d.at(-1) / Math.sqrt(epsilon),
      );
      return { X: v.mul(r), iterations: k, bound, ballWasActive };
    }
  }
}
