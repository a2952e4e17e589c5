import { addressOf, type Dense } from './dense.js';
import { kernels } from './kernels.js';

/** Overwrites S with the upper triangular R of S = RᵀR. Returns false if S is not positive definite. */
export function cholesky(S: Dense): boolean {
  const { rows: n, data } = S;
  for (let j = 0; j < n; j++) {
    const current = addressOf(S, 0, j);
    for (let i = 0; i < j; i++) {
      const entry = data[i + j * n]! - kernels.dot(i, addressOf(S, 0, i), current);
      data[i + j * n] = entry / data[i + i * n]!;
    }
    const pivot = data[j + j * n]! - kernels.dot(j, current, current);
    if (!(pivot > 0)) return false;
    data[j + j * n] = Math.sqrt(pivot);
    data.fill(0, j + 1 + j * n, (j + 1) * n);
  }
  return true;
}
