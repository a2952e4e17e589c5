// Grades a point in the terms in which its solver was asked.
import { pointsOf, type PreparedInstance } from '../instance/prepare.js';
import type { Progress } from '../records/progress.js';
import { apply, applyTranspose, columnsOf } from '../referee/algebra.js';
import { nuclearNorm, spectrumOf } from '../referee/spectrum.js';
import { type Accuracy, errorUnit, type Grade, grade } from '../referee/grade.js';
import type { SolverSpec } from '../registry/spec.js';
import { largest } from '../support/statistics.js';
import type { Call } from '../worker/protocol.js';
import type { Run } from './settings.js';

export interface Grader {
  /** `dual` is a dual point of the reduced problem that the solver suggests. */
  readonly grade: (point: Float64Array, dual?: Float64Array) => Grade;
  /** The point of the reduced problem that stands for it. */
  readonly reduce: (point: Float64Array) => Float64Array;
}

/** Dropping the part of U that A cannot see would improve it, so what that part costs is charged. */
function chargeUnseenPart(
  graded: Grade,
  excess: number,
  norm: number,
  instance: PreparedInstance,
  accuracy: Accuracy,
): Grade {
  const { form } = instance;
  const { fields } = graded;
  if (fields.error === undefined) return graded;
  const inaccurate = (message: string): Grade['fields'] => ({ status: 'inaccurate', message });
  if (form.name === 'radius') {
    const outside = excess > 1e-4 * form.value && norm > (1 + 1e-4) * form.value;
    const verdict = outside && inaccurate('U breaks the constraint outside the row space of A');
    return { ...graded, fields: { ...fields, ...verdict } };
  }
  const cost = excess * (form.name === 'penalised' ? form.value : 1);
  const error = fields.error + cost / errorUnit(instance, accuracy);
  const message = `the error ${error.toExponential(1)} is above the tolerance ${accuracy.tolerance}`;
  return {
    ...graded,
    fields: {
      ...fields,
      objective: fields.objective! + cost,
      reducedObjective: fields.reducedObjective! + cost,
      error,
      ...(error > accuracy.tolerance && inaccurate(message)),
    },
  };
}

export function graderFor(
  instance: PreparedInstance,
  settings: Accuracy & { readonly progress?: Progress },
  input?: SolverSpec['input'],
): Grader {
  const gradeReduced: Grader['grade'] = (X, dual) =>
    grade(instance, X, settings, { dual, progress: settings.progress });
  if (input !== 'original') return { grade: gradeReduced, reduce: (X) => X };

  const { Q, E, rows, columns } = instance.reduction;
  const normOf = (data: Float64Array): number =>
    nuclearNorm(spectrumOf({ rows: data.length / columns, columns, data }));
  // X = QᵀUE, where E is the identity unless there are weights.
  const reduce = (data: Float64Array): Float64Array => {
    const X = new Float64Array(rows * columns);
    const U = { rows: Q.rows, columns, data };
    const rotated = E ? columnsOf(E).map((e) => apply(U, e)) : columnsOf(U);
    rotated.forEach((u, j) => X.set(applyTranspose(Q, u), j * rows));
    return X;
  };
  return {
    reduce,
    grade(U) {
      const X = reduce(U);
      const graded = gradeReduced(X);
      if (rows === Q.rows || graded.fields.status === 'failed') return graded;
      const norm = normOf(U);
      return chargeUnseenPart(graded, Math.max(0, norm - normOf(X)), norm, instance, settings);
    },
  };
}

/** One for each point of the instance. */
export function answersOf({ earlier = [], solution }: Call): Float64Array[] {
  return [...earlier, solution.X];
}

/** A path has the status and the error of its worst point, and the other figures of its last. */
export function gradeAnswers(
  { instance, solver, settings }: Run,
  answers: readonly Float64Array[],
  dual?: Float64Array,
): Grade {
  const points = pointsOf(instance);
  const grades = points.map((point, k) =>
    graderFor(point, settings, solver.spec.input).grade(
      answers[k]!,
      point === instance ? dual : undefined,
    ),
  );
  const last = grades.at(-1)!;
  if (points.length === 1) return last;

  // A point that failed has no error, and is worse than any that has one.
  const errors = grades.map(({ fields }) => fields.error ?? Infinity);
  const error = largest(errors);
  const worst = errors.indexOf(error);
  const { status, message } = grades[worst]!.fields;
  if (status === 'solved') return { ...last, fields: { ...last.fields, error } };
  const lambda = Number(points[worst]!.form.value.toPrecision(3));
  const missed = grades.filter(({ fields }) => fields.status !== 'solved').length;
  const words = `at point ${worst + 1} (λ = ${lambda}), ${message}; ${points.length - missed} of ${points.length} points are solved`;
  if (status === 'failed') return { fields: { status, message: words } };
  return { ...last, fields: { ...last.fields, status, message: words, error } };
}
