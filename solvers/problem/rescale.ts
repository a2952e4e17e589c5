import type { Problem } from '../solver.js';
import { formOf, withForm } from './form.js';

/** The same problem in other units. Multiply by a unit to get back to the original's. */
export interface Rescaled {
  readonly problem: Problem;
  readonly unitOfX: number;
  readonly unitOfObjective: number;
}

export function rescale(problem: Problem, unitOfDiagonal: number, unitOfH: number): Rescaled {
  const unitOfX = unitOfH / unitOfDiagonal;
  const unitOfLoss = unitOfH * unitOfH;
  const { name, value } = formOf(problem);
  const unit = { penalised: unitOfLoss / unitOfX, radius: unitOfX, residual: unitOfLoss }[name];
  const diagonal = problem.diagonal.map((d) => d / unitOfDiagonal);
  const H = problem.H.map((h) => h / unitOfH);
  return {
    problem: withForm({ ...problem, diagonal, H }, { name, value: value / unit }),
    unitOfX,
    unitOfObjective: name === 'residual' ? unitOfX : unitOfLoss,
  };
}
