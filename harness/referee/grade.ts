// Turns a solver's X into a status and the figures of a record.
import { type Kernels, withKernels } from '../../solvers/native/active.js';
import type { Form } from '../../solvers/problem/form.js';
import type { WeightedReduction } from '../../solvers/problem/weights.js';
import type { Problem } from '../../solvers/solver.js';
import type { Progress } from '../records/progress.js';
import type { RunRecord } from '../records/record.js';
import type { Snapshot } from '../worker/protocol.js';
import { auditPoint, type Original } from './audit.js';
import type { Appraisal, Referee } from './referee.js';
import { type Proof, PROVING, type Reference, tighten } from './reference.js';
import { type Stage, stagesOf } from './stages.js';

/** The share of a failing point's error, or of the tolerance, that the bound may be to blame for. */
const MARGIN = 0.01;

/** What a point is graded against. */
export interface Yardstick {
  /** Centred, if there is an intercept. */
  readonly original: Original;
  readonly reduction: WeightedReduction;
  /** In reduced terms. */
  readonly form: Form;
  readonly problem: Problem;
  readonly referee: Referee;
  readonly reference: Reference;
  readonly reductionFault?: string;
  /** Audits points on a few random combinations of the responses, as large problems always do. */
  readonly auditsByProbes?: boolean;
  readonly kernels: Kernels;
}

export interface Accuracy {
  readonly tolerance: number;
  /** Errors are then not divided by the optimum. */
  readonly absolute: boolean;
}

export interface GradeOptions {
  /** A dual point that the solver suggests. It is verified, so it can only tighten the bound. */
  readonly dual?: Float64Array;
  readonly progress?: Progress;
}

export interface Grade {
  readonly fields: Pick<
    RunRecord,
    'status' | 'message' | 'objective' | 'reducedObjective' | 'lowerBound' | 'error' | 'rank'
  >;
  /** The point that the figures describe. */
  readonly X?: Float64Array;
}

/** What a solver's tolerance is multiplied by. It is never more than the unit that grades the answer. */
export function errorUnit({ reference }: Yardstick, { absolute }: Accuracy): number {
  return absolute ? 1 : reference.scale;
}

function unitAt({ referee }: Yardstick, { absolute }: Accuracy, bound: number): number {
  return absolute ? 1 : referee.scale(bound);
}

function short(value: number): string {
  return value.toExponential(1);
}

/** The best bound that the verdict on `point` needs, from the cheapest sources first. */
function boundFor(
  instance: Yardstick,
  point: Appraisal,
  accuracy: Accuracy,
  dual: Float64Array | undefined,
  stage: Stage,
): Proof {
  const { referee, reference } = instance;
  const allowed = (bound: number): number => accuracy.tolerance * unitAt(instance, accuracy, bound);
  const passes = (bound: number): boolean => point.objective - bound <= allowed(bound);

  let bound = reference.bound;
  if (dual) bound = Math.max(bound, referee.boundFrom(dual, stage(PROVING)));
  if (passes(bound)) return { bound };
  bound = Math.max(bound, referee.boundFromResidualOf(point.X, stage(PROVING)));
  if (passes(bound)) return { bound };

  // The point fails only once the bound is shown not to be at fault, or can be made no better.
  const known = referee.appraise(reference.X, stage(PROVING));
  const best = known.objective <= point.objective ? known : point;
  const surelyFails = point.objective - best.objective > allowed(best.objective);
  const wellMeasured = best.objective - bound <= MARGIN * (point.objective - bound);
  if (reference.final || (surelyFails && wellMeasured)) return { bound, upper: best.objective };
  return tighten(instance, { best, bound }, MARGIN * allowed(bound), stage);
}

function verdictOn(
  instance: Yardstick,
  given: Float64Array,
  accuracy: Accuracy,
  { dual, progress }: GradeOptions,
): Grade {
  const { referee, reduction, form } = instance;
  const { tolerance } = accuracy;
  const stage = stagesOf(progress);
  const point = referee.appraise(given, stage('grading the answer'));
  const { X, objective, squares, violation } = point;
  if (!Number.isFinite(objective + squares + violation)) {
    return { fields: { status: 'failed', message: 'X is so large that its objective overflows' } };
  }
  const fault =
    instance.reductionFault ??
    auditPoint(instance.original, reduction, X, squares, instance.auditsByProbes);
  if (fault) {
    return { fields: { status: 'failed', message: `a bug in nucbench's reduction: ${fault}` } };
  }
  const dispute = referee.dispute(point);
  if (dispute) {
    return { fields: { status: 'failed', message: `a bug in nucbench's referee: X's ${dispute}` } };
  }

  const { bound, upper = bound } = boundFor(instance, point, accuracy, dual, stage);
  const unit = unitAt(instance, accuracy, bound);
  if (objective < bound - referee.rounding(bound)) {
    return {
      fields: {
        status: 'failed',
        message: `a bug in nucbench: the objective ${objective} is below the proven bound ${bound}`,
      },
    };
  }
  const error = Math.max(0, objective - bound) / unit;
  const offset = form.name === 'residual' ? 0 : reduction.constant;
  const figures = {
    objective: objective + offset,
    reducedObjective: objective,
    lowerBound: Math.min(bound, objective) + offset,
    error,
    rank: referee.rankOf(point, bound, stage('counting the factors')),
  };

  let message: string | undefined;
  if (error > tolerance) {
    const resolution = (upper - bound) / unit;
    const caveat =
      resolution > tolerance / 2
        ? `; the referee itself resolves only ${short(resolution)} here`
        : '';
    message = `the error ${short(error)} is above the tolerance ${tolerance}${caveat}`;
  } else if (violation > Math.sqrt(Math.max(1e-8, (tolerance * unit) / referee.scale(bound)))) {
    // Otherwise the repair, and not the solver, would have found the optimum.
    message = `X breaks the constraint by a relative ${short(violation)}`;
  }
  return { X, fields: { status: message ? 'inaccurate' : 'solved', message, ...figures } };
}

export function grade(
  instance: Yardstick,
  given: Float64Array,
  accuracy: Accuracy,
  options: GradeOptions = {},
): Grade {
  return withKernels(instance.kernels, () => verdictOn(instance, given, accuracy, options));
}

/** [iteration, seconds, true error] for each snapshot. */
export function gradeTrace(
  instance: Yardstick,
  snapshots: readonly Snapshot[],
  accuracy: Accuracy,
): RunRecord['trace'] {
  const rounded = (value: number): number => Number(value.toPrecision(4));
  return snapshots.flatMap(({ iteration, seconds, X }): NonNullable<RunRecord['trace']> => {
    const { objective } = withKernels(instance.kernels, () => instance.referee.appraise(X));
    const error = (objective - instance.reference.bound) / errorUnit(instance, accuracy);
    return Number.isFinite(error)
      ? [[iteration, rounded(Math.max(0, seconds)), rounded(Math.max(0, error))]]
      : [];
  });
}
