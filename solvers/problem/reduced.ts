// What both ways of reducing A and B arrive at.
import type { Matrix } from '../linalg/matrix.js';
import type { ReducedData } from '../solver.js';

/** ½‖B − AU‖² = ½‖ΛX − H‖² + constant, for U = QX. */
export interface Reduction extends ReducedData {
  readonly Q: Matrix;
  readonly constant: number;
}
