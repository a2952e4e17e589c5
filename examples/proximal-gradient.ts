// A plug-in in TypeScript. Try: nucbench conform ./proximal-gradient.ts
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import type { Solver } from 'nucbench';

export default {
  name: 'proximal-gradient',
  forms: ['penalised'],
  solve({ rows, columns, diagonal, H, lambda = 0 }, { tolerance, onIterate, secondsLeft }) {
    // Read row by row, column-major data gives the transposes, so the whole method is transposed.
    const Ht = Matrix.from1DArray(columns, rows, H);
    const d = Array.from(diagonal);
    const step = 1 / diagonal[0]! ** 2;
    let Xt = new Matrix(columns, rows);
    const point = (): Float64Array => Float64Array.from(Xt.to1DArray());
    const residual = (): Matrix => Matrix.sub(Ht, Xt.clone().mulRowVector(d));

    for (let iterations = 1; ; iterations++) {
      const Y = residual().mulRowVector(d).mul(step).add(Xt);
      const svd = new SingularValueDecomposition(Y, { autoTranspose: true });
      const shrunk = svd.diagonal.map((sigma) => Math.max(0, sigma - lambda * step));
      Xt = svd.leftSingularVectors.mulRowVector(shrunk).mmul(svd.rightSingularVectors.transpose());
      onIterate(iterations, point);

      // What was shrunk away gives a dual point T, and the duality gap is ½‖T − residual‖².
      const T = Y.sub(Xt).div(step).divRowVector(d);
      const gap = T.sub(residual()).norm() ** 2 / 2;
      if (gap <= tolerance || secondsLeft() <= 0) return { X: point(), iterations };
    }
  },
} satisfies Solver;
