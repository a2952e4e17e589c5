// From data to a reduced problem with a proven bound.
import type { Dataset } from '../../formats/dataset.js';
import { InputError } from '../../solvers/input-error.js';
import { type Matrix, sumOfSquares } from '../../solvers/linalg/matrix.js';
import { activeKernels, type Kernels, withKernels } from '../../solvers/native/active.js';
import { type Form, FORM_KEYS, withForm } from '../../solvers/problem/form.js';
import { zeroThreshold } from '../../solvers/problem/objective.js';
import type { Reduction } from '../../solvers/problem/reduced.js';
import type { WeightedReduction } from '../../solvers/problem/weights.js';
import { centre } from './centre.js';
import { type FormSpec, type Instance, namesOf } from './identity.js';
import { pathFractions } from './path.js';
import { reduceInOrder } from './reduction-solver.js';
import type { InstanceRecord } from '../records/record.js';
import type { Progress } from '../records/progress.js';
import { digest } from '../support/digest.js';
import { auditReduction, type Original } from '../referee/audit.js';
import type { Yardstick } from '../referee/grade.js';
import { Referee } from '../referee/referee.js';
import { findReference, type ReferenceOptions } from '../referee/reference.js';
import { stagesOf } from '../referee/stages.js';

export interface ReducedDataset {
  /** Centred, if there is an intercept. */
  readonly original: Original;
  readonly means?: { readonly A: Float64Array; readonly B: Float64Array };
  readonly reduction: WeightedReduction;
  readonly reductionSeconds: number;
  /** What the referee's audit found wrong with the reduction. */
  readonly reductionFault?: string;
  readonly auditSeconds: number;
  /** What the reduction computed with, and the referee will. */
  readonly kernels: Kernels;
}

export interface ReductionOptions {
  /** The W of (3), q × q. */
  readonly weights?: Matrix;
  readonly kernels?: Kernels;
  readonly progress?: Progress;
}

export interface PreparationOptions extends ReferenceOptions {
  /** Has ml-matrix confirm the referee's spectra. Benchmarks ask for it; fits must be quick. */
  readonly secondOpinion?: boolean;
}

export interface PreparedInstance extends ReducedDataset, Yardstick {
  readonly record: InstanceRecord;
  readonly referenceSeconds: number;
  /** For a path, the points before this one, which is its last. */
  readonly earlier?: readonly PreparedInstance[];
}

/** In the order in which they are solved. A plain problem is a path of one point. */
export function pointsOf(instance: PreparedInstance): PreparedInstance[] {
  return [...(instance.earlier ?? []), instance];
}

function secondsSince(start: number): number {
  return (performance.now() - start) / 1000;
}

export function reduceDataset(
  { A, B }: Pick<Dataset, 'A' | 'B'>,
  intercept: boolean,
  { weights: W, progress, kernels = activeKernels() }: ReductionOptions = {},
): ReducedDataset {
  const start = performance.now();
  const tick = stagesOf(progress)('reducing the data');
  const [centredA, centredB] = intercept ? [centre(A), centre(B)] : [];
  const original = { A: centredA?.matrix ?? A, B: centredB?.matrix ?? B, W };
  const means = centredA && centredB && { A: centredA.means, B: centredB.means };
  const reduction = withKernels(kernels, () => reduceInOrder(original, tick));
  const reductionSeconds = secondsSince(start);
  const reductionFault = withKernels(kernels, () => auditReduction(original, reduction));
  const auditSeconds = secondsSince(start) - reductionSeconds;
  return { original, means, reduction, reductionSeconds, reductionFault, auditSeconds, kernels };
}

/** The form's value for the reduced problem. Throws if no U can meet a residual. */
export function reducedForm({ name, value, fraction }: FormSpec, reduction: Reduction): Form {
  if (fraction) {
    return { name, value: Math.min(value * zeroThreshold(reduction), Number.MAX_VALUE) };
  }
  if (name !== 'residual') return { name, value };
  const minimum = 2 * reduction.constant;
  const rounding = 1e-13 * minimum + 1e-24 * sumOfSquares(reduction.H);
  if (value < minimum - rounding) {
    throw new InputError(
      `no U has a residual as small as ${value}: the least-squares minimum of ‖B − AU‖² is ${minimum}`,
    );
  }
  return { name, value: Math.max(0, value - minimum) };
}

export function instanceRecord(instance: Instance, lambda?: number): InstanceRecord {
  const { identity, intercept, form, path } = instance;
  return {
    ...identity,
    ...namesOf(instance),
    intercept,
    [FORM_KEYS[form.name]]: form.fraction ? lambda : form.value,
    ...(path && { path, pathEnd: form.value }),
  };
}

function preparePoint(
  instance: Instance,
  reduced: ReducedDataset,
  { secondOpinion, ...options }: PreparationOptions,
): PreparedInstance {
  const start = performance.now();
  const { original, reduction, kernels } = reduced;
  const form = withKernels(kernels, () => reducedForm(instance.form, reduction));
  const problem = withForm(reduction, form);
  const referee = withKernels(kernels, () => new Referee(reduction, form, secondOpinion));
  const record = instanceRecord(instance, form.value);
  return {
    ...reduced,
    record: original.W ? { ...record, weights: digest('weights', original.W.data) } : record,
    form,
    problem,
    referee,
    reference: withKernels(kernels, () => findReference(problem, referee, options)),
    referenceSeconds: reduced.auditSeconds + secondsSince(start),
  };
}

export function prepare(
  { path, ...instance }: Instance,
  reduced: ReducedDataset,
  options: PreparationOptions = {},
): PreparedInstance {
  const start = performance.now();
  const last = preparePoint({ ...instance, path }, reduced, options);
  if (!path) return last;
  const { form } = instance;
  const earlier = pathFractions(path, form.value)
    .slice(0, -1)
    .map((value) => preparePoint({ ...instance, form: { ...form, value } }, reduced, options));
  return { ...last, earlier, referenceSeconds: reduced.auditSeconds + secondsSince(start) };
}
