// A copy of a problem that costs an honest solver the same, and on which nothing remembered from an
// earlier call is of use. Signs change and columns swap, which is exact. The predictors' unit changes
// too, or a factorisation of Λ or A could be looked up.
import type { Matrix } from '../../solvers/linalg/matrix.js';
import { isOriginal, type PosedProblem } from '../../solvers/original-problem.js';
import type { Task } from '../worker/protocol.js';

/** Small enough to leave a fixed step or penalty parameter as good as it was. */
const UNIT_SPREAD = 2 ** -10;
/** Large enough that anything kept about the old Λ or A gives a wrong answer. */
const PROBE_UNIT = 2;

export type Random = () => number;

export interface Disguised extends Task {
  /** From a point of the disguised problem to the same point of the real one. */
  readonly reveal: (X: Float64Array) => Float64Array;
}

/** Row i is multiplied by `rowSigns[i]`; column j is `columnSigns[j]` times the old `order[j]`. */
interface Rearrangement {
  readonly rowSigns: readonly number[];
  readonly columnSigns: readonly number[];
  readonly order: readonly number[];
}

function signs(count: number, random: Random): number[] {
  return Array.from({ length: count }, () => (random() < 0.5 ? -1 : 1));
}

function inOrder(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

function shuffled(count: number, random: Random): number[] {
  const order = inOrder(count);
  for (let last = count - 1; last > 0; last--) {
    const other = Math.floor(random() * (last + 1));
    [order[last], order[other]] = [order[other]!, order[last]!];
  }
  return order;
}

function rearranged(
  data: Float64Array,
  { rowSigns, columnSigns, order }: Rearrangement,
  factor = 1,
): Float64Array {
  const rows = rowSigns.length;
  const out = new Float64Array(data.length);
  for (let j = 0; j < order.length; j++) {
    const [from, scale] = [order[j]! * rows, factor * columnSigns[j]!];
    for (let i = 0; i < rows; i++) out[i + j * rows] = scale * rowSigns[i]! * data[i + from]!;
  }
  return out;
}

/** Row i is the old row `places[i]`. */
function withRowsFrom(data: Float64Array, places: readonly number[]): Float64Array {
  const out = new Float64Array(data.length);
  for (let top = 0; top < data.length; top += places.length) {
    for (let i = 0; i < places.length; i++) out[top + i] = data[top + places[i]!]!;
  }
  return out;
}

function inverseOf({ rowSigns, columnSigns, order }: Rearrangement): Rearrangement {
  const back = inOrder(order.length).sort((a, b) => order[a]! - order[b]!);
  return { rowSigns, columnSigns: back.map((j) => columnSigns[j]!), order: back };
}

/** W has a row and a column for each response, and both go where that response goes. */
function followingResponses(W: Matrix, change: Rearrangement): Matrix {
  const data = withRowsFrom(W.data, change.order);
  return { ...W, data: rearranged(data, { ...change, rowSigns: change.columnSigns }) };
}

function disguisedData(
  problem: PosedProblem,
  change: Rearrangement,
  unit: number,
  random: Random,
): PosedProblem {
  if (!isOriginal(problem)) {
    const diagonal = problem.diagonal.map((d) => unit * d);
    return { ...problem, diagonal, H: rearranged(problem.H, change) };
  }
  const { A, B, W } = problem;
  // Observations change places and keep their signs, so that centred data stays centred.
  const places = shuffled(A.rows, random);
  const rowSigns = places.map(() => 1);
  const changed = (
    matrix: Matrix,
    how: Omit<Rearrangement, 'rowSigns'>,
    factor?: number,
  ): Matrix => {
    const data = rearranged(matrix.data, { ...how, rowSigns }, factor);
    return { ...matrix, data: withRowsFrom(data, places) };
  };
  return {
    ...problem,
    A: changed(A, { columnSigns: change.rowSigns, order: inOrder(A.columns) }, unit),
    B: changed(B, change),
    ...(W && { W: followingResponses(W, change) }),
  };
}

/** The loss keeps its value, and the solution is divided by `unit`. */
function inUnit(
  { problem, tolerance, start, onward, kernels }: Task,
  unit: number,
  random: Random,
): Disguised {
  const { rows, columns, lambda, radius, residual } = problem;
  // Weights belong to their columns, and are promised in descending order.
  const order =
    'weights' in problem && problem.weights ? inOrder(columns) : shuffled(columns, random);
  const change = { rowSigns: signs(rows, random), columnSigns: signs(columns, random), order };
  const undo = inverseOf(change);
  return {
    problem: {
      ...disguisedData(problem, change, unit, random),
      ...(lambda !== undefined && { lambda: lambda * unit }),
      ...(radius !== undefined && { radius: radius / unit }),
    },
    tolerance: residual === undefined ? tolerance : tolerance / unit,
    start: start && rearranged(start, change, 1 / unit),
    onward: onward?.map((point) => ({ ...point, lambda: point.lambda * unit })),
    kernels,
    reveal: (X) => rearranged(X, undo, unit),
  };
}

export function disguise(task: Task, random: Random): Disguised {
  return inUnit(task, 1 - UNIT_SPREAD * random(), random);
}

/** A disguise that finds what a solver kept about Λ or A. It may cost more, so it is not timed. */
export function probe(task: Task, random: Random): Disguised {
  return inUnit(task, PROBE_UNIT, random);
}
