import { combine, dot, hadamard } from '../linalg/blas.js';
import { allocate, copyOf, type Dense } from '../linalg/dense.js';

const RELATIVE_RESIDUAL = 1e-2;
const MAX_STEPS = 500;

/** Roughly solves apply(x) = b. `preconditioner` multiplies element by element. */
export function conjugateGradients(
  apply: (out: Dense, x: Dense) => void,
  preconditioner: Dense,
  b: Dense,
): Dense {
  const x = allocate(b.rows, b.columns);
  const work = allocate(b.rows, b.columns);
  const residual = copyOf(b);
  const direction = copyOf(hadamard(work, preconditioner, residual));
  let size = dot(residual, direction);
  const target = RELATIVE_RESIDUAL ** 2 * size;
  for (let step = 0; step < MAX_STEPS && size > target; step++) {
    apply(work, direction);
    const length = size / dot(direction, work);
    combine(x, 1, x, length, direction);
    combine(residual, 1, residual, -length, work);
    const nextSize = dot(residual, hadamard(work, preconditioner, residual));
    combine(direction, 1, work, nextSize / size, direction);
    size = nextSize;
  }
  return x;
}
