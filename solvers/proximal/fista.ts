// FISTA (Beck and Teboulle, 2009) with the gradient restart of O'Donoghue and Candès (2015).
import { combine, dot, scaleRows } from '../linalg/blas.js';
import { allocate, copyOf, vectorOf } from '../linalg/dense.js';
import { asMatrix } from '../problem/objective.js';
import { type Method, solveInStandardForm } from '../problem/standard-form.js';
import type { Solver } from '../solver.js';
import { Shrinkage } from './shrinkage.js';

const method: Method = (problem, context) => {
  const { rows, columns, diagonal } = problem;
  const L = diagonal[0]! ** 2;
  // A gradient step is Y ↦ (I − Λ²/L)Y + ΛH/L.
  const contraction = vectorOf(diagonal.map((d) => 1 - (d * d) / L));
  const pull = copyOf(asMatrix(problem, problem.H));
  scaleRows(pull, vectorOf(diagonal.map((d) => d / L)), pull);

  const shrinkage = new Shrinkage(problem, context);
  const { X } = shrinkage;
  const Y = allocate(rows, columns);
  if (context.start) Y.data.set(context.start);
  const previous = copyOf(Y);
  const work = allocate(rows, columns);
  for (let t = 1; ;) {
    const solution = shrinkage.step(combine(work, 1, scaleRows(work, contraction, Y), 1, pull), L);
    if (solution) return solution;

    // Drop the momentum when it points uphill.
    const move = combine(previous, 1, X, -1, previous);
    if (dot(combine(work, 1, Y, -1, X), move) > 0) t = 1;
    const next = (1 + Math.sqrt(1 + 4 * t * t)) / 2;
    combine(Y, 1, X, (t - 1) / next, move);
    previous.data.set(X.data);
    t = next;
  }
};

export default {
  name: 'fista',
  solve: (problem, context) => solveInStandardForm(method, problem, context),
} satisfies Solver;
