// ADMM in its Douglas–Rachford form: a fixed-point iteration on S = X + Z/ρ.
import { combine, dot, scaleRows } from '../linalg/blas.js';
import { allocate, copyOf, type Dense, vectorOf } from '../linalg/dense.js';
import { asMatrix } from '../problem/objective.js';
import { type Method, solveInStandardForm } from '../problem/standard-form.js';
import type { Solver } from '../solver.js';
import { Anderson } from './anderson.js';
import { Shrinkage } from './shrinkage.js';

const FIRST_REVIEW = 10;
/** Reviews of ρ grow rarer, so that in the end it is constant and ADMM's convergence theory holds. */
const REVIEW_GROWTH = 1.3;
/** A smaller change in ρ is not worth the loss of Anderson's memory. */
const WORTHWHILE_CHANGE = 3;
const LARGEST_CHANGE = 100;

function distance(from: Dense, to: Dense): number {
  return Math.sqrt(dot(combine(from, 1, to, -1, from), from));
}

const method: Method = (problem, context) => {
  const { rows, columns, diagonal } = problem;
  const d = vectorOf(diagonal);
  const correlation = copyOf(asMatrix(problem, problem.H));
  scaleRows(correlation, d, correlation);
  const squares = vectorOf(diagonal.map((value) => value * value));
  const damping = allocate(rows);
  let rho = 0;
  const setRho = (value: number): void => {
    rho = value;
    damping.data.set(squares.data.map((square) => 1 / (square + rho)));
  };
  setRho(squares.data[rows >> 1]!);

  const shrinkage = new Shrinkage(problem, context);
  const { X, Z } = shrinkage;
  const anderson = new Anderson(rows, columns);
  const [S, residual, reviewedX, reviewedZ] = Array.from({ length: 4 }, () =>
    allocate(rows, columns),
  ) as [Dense, Dense, Dense, Dense];
  const negativeGradient = (at: Dense): Dense =>
    combine(residual, 1, correlation, -1, scaleRows(residual, squares, at));
  if (context.start) S.data.set(context.start);
  combine(S, 1, S, 1, scaleRows(residual, damping, negativeGradient(S)));

  for (let review = FIRST_REVIEW; ;) {
    const solution = shrinkage.step(S, rho);
    if (solution) return solution;

    // The least-squares step moves X by (Λ² + ρ)⁻¹(ΛH − Λ²X − Z).
    scaleRows(residual, damping, combine(residual, 1, negativeGradient(X), -1, Z));
    if (!anderson.advance(S, residual) || shrinkage.iterations < review) continue;

    // Balance ρ, so that X and Z/ρ travel equally far between reviews.
    const change = distance(reviewedZ, Z) / distance(reviewedX, X) / rho;
    reviewedX.data.set(X.data);
    reviewedZ.data.set(Z.data);
    review = Math.max(review + FIRST_REVIEW, review * REVIEW_GROWTH);
    if (change > WORTHWHILE_CHANGE || change < 1 / WORTHWHILE_CHANGE) {
      setRho(rho * Math.min(LARGEST_CHANGE, Math.max(1 / LARGEST_CHANGE, change)));
      combine(S, 1, X, 1 / rho, Z);
      anderson.reset();
    }
  }
};

export default {
  name: 'admm',
  solve: (problem, context) => solveInStandardForm(method, problem, context),
} satisfies Solver;
