// Checks on the original data, so that a faulty reduction cannot pass.
import { streamFor } from '../../generators/random.js';
import type { Matrix } from '../../solvers/linalg/matrix.js';
import type { WeightedReduction } from '../../solvers/problem/weights.js';
import {
  addMultiple,
  apply,
  applyTranspose,
  columnsOf,
  difference,
  entrywise,
  inner,
  length,
} from './algebra.js';

const SLACK = 1e-10;
/** Beyond this many multiplications, a point is audited on random combinations of the responses. */
const MAX_FULL_AUDIT = 5e7;
const COMBINATIONS = 4;

export interface Original {
  readonly A: Matrix;
  readonly B: Matrix;
  /** The weight matrix of (3). */
  readonly W?: Matrix;
}

/** The same vectors in every run, so that a verdict can be repeated. */
function prober(): (count: number) => Float64Array {
  const random = streamFor('audit');
  return (count) => Float64Array.from({ length: count }, () => 2 * random() - 1);
}

function differ(x: Float64Array, y: Float64Array, size: number): boolean {
  return !(length(difference(x, y)) <= SLACK * size);
}

/** ECw: the combination of the user's responses that the combination w of H's columns stands for. */
function unweighted({ E, weights }: WeightedReduction, w: Float64Array): Float64Array {
  return E && weights ? apply(E, entrywise(weights, w)) : w;
}

/** At least ‖BEC‖, and the size of its rounding: weights can make a difference of responses matter. */
function sizeOfResponses({ B, W }: Original): number {
  if (!W) return length(B.data);
  return columnsOf(B).reduce(
    (total, column, j) => total + length(column) * Math.sqrt(W.data[j * (W.rows + 1)]!),
    0,
  );
}

function auditWeights(
  W: Matrix,
  reduction: WeightedReduction,
  y: Float64Array,
): string | undefined {
  const { E, weights } = reduction;
  if (!E || !weights) return 'the weights were lost';
  if (differ(applyTranspose(E, apply(E, y)), y, length(y))) return 'E is not orthogonal';
  // In the units that give W a diagonal of ones, a small weight is checked as closely as a large one.
  const units = y.map((_, j) => 1 / Math.sqrt(W.data[j * (W.rows + 1)]!));
  const x = entrywise(units, y);
  const twice = apply(W, x);
  addMultiple(twice, 1, applyTranspose(W, x));
  const expected = twice.map((value, j) => (value * units[j]!) / 2);
  const found = entrywise(units, unweighted(reduction, entrywise(weights, applyTranspose(E, x))));
  return differ(found, expected, W.rows * length(y)) ? 'EC²Eᵀ is not W' : undefined;
}

/**
 * The bound holds for the user's problem only if ‖Bw − Az‖² = ‖Hw − ΛQᵀz‖² + ‖(B − PH)w‖² for all z
 * and w, and QᵀQ = I. Random z and w test the terms that involve A. With weights, B stands for BEC.
 * Returns what is wrong.
 */
export function auditReduction(
  original: Original,
  reduction: WeightedReduction,
): string | undefined {
  const { A, B, W } = original;
  const { rows, columns, diagonal, H, Q } = reduction;
  const probe = prober();
  const [z, w, x] = [probe(Q.rows), probe(columns), probe(rows)];
  const weightFault = W && auditWeights(W, reduction, w);
  if (weightFault) return weightFault;
  if (rows === 0) {
    return A.data.some((value) => value !== 0) ? 'the reduction lost all of A' : undefined;
  }

  const throughQ = (y: Float64Array): Float64Array => apply(Q, entrywise(diagonal, y));
  const largest = diagonal[0]!;
  if (differ(applyTranspose(Q, apply(Q, x)), x, length(x))) return 'Q is not orthonormal';
  const gram = applyTranspose(A, apply(A, z));
  if (differ(gram, throughQ(entrywise(diagonal, applyTranspose(Q, z))), largest ** 2 * length(z))) {
    return 'QΛ²Qᵀ is not AᵀA';
  }
  const cross = applyTranspose(A, apply(B, unweighted(reduction, w)));
  const Hw = apply({ rows, columns, data: H }, w);
  if (differ(cross, throughQ(Hw), largest * sizeOfResponses(original) * length(w))) {
    return 'QΛH is not AᵀB';
  }
  return undefined;
}

type Comparison = [what: string, direct: number, reduced: number];

/** AUECw, for U = QXEᵀ. */
function fitted(
  { A }: Original,
  { Q, weights }: WeightedReduction,
  X: Matrix,
  w: Float64Array,
): Float64Array {
  return apply(A, apply(Q, apply(X, weights ? entrywise(weights, w) : w)));
}

/** The sum of `squaresOf` over the columns of the identity. */
function overColumns(columns: number, squaresOf: (w: Float64Array) => number): number {
  let total = 0;
  for (let j = 0; j < columns; j++) total += squaresOf(new Float64Array(columns).fill(1, j, j + 1));
  return total;
}

function compareInFull(
  original: Original,
  reduction: WeightedReduction,
  X: Matrix,
  squares: number,
): Comparison[] {
  const direct = overColumns(X.columns, (w) => {
    const responses = apply(original.B, unweighted(reduction, w));
    return length(difference(responses, fitted(original, reduction, X, w))) ** 2;
  });
  return [['‖B − AU‖²', direct, squares + 2 * reduction.constant]];
}

/** ‖B − AU‖² is ‖B‖², which is compared whole, plus a quadratic form's trace, which is probed. */
function compareByProbes(
  original: Original,
  reduction: WeightedReduction,
  X: Matrix,
): Comparison[] {
  const { B, W } = original;
  const { diagonal, weights, H, constant } = reduction;
  const responses = (w: Float64Array): Float64Array => apply(B, unweighted(reduction, w));
  const total = W
    ? overColumns(X.columns, (w) => length(responses(w)) ** 2)
    : inner(B.data, B.data);
  const probe = prober();
  const probes = Array.from({ length: COMBINATIONS }, (): Comparison => {
    const w = probe(X.columns);
    const [Bw, Hw] = [responses(w), apply({ ...X, data: H }, w)];
    const direct = difference(Bw, fitted(original, reduction, X, w));
    const reduced = difference(
      Hw,
      entrywise(diagonal, apply(X, weights ? entrywise(weights, w) : w)),
    );
    // Their squares differ by ‖(B − PH)w‖² = ‖Bw‖² − ‖Hw‖². Each side takes a term, so nothing cancels.
    return [
      '‖(B − AU)w‖² + ‖Hw‖², for a random w,',
      inner(direct, direct) + inner(Hw, Hw),
      inner(reduced, reduced) + inner(Bw, Bw),
    ];
  });
  return [['‖B‖²', total, inner(H, H) + 2 * constant], ...probes];
}

/** Evaluates the loss at U = QXEᵀ, and compares it with the reduced `squares`. Returns what is wrong. */
export function auditPoint(
  original: Original,
  reduction: WeightedReduction,
  data: Float64Array,
  squares: number,
  byProbes = false,
): string | undefined {
  const { A, B } = original;
  const { rows, columns, diagonal, weights } = reduction;
  const X = { rows, columns, data };
  const comparisons =
    !byProbes && (A.data.length + A.columns * rows) * B.columns <= MAX_FULL_AUDIT
      ? compareInFull(original, reduction, X, squares)
      : compareByProbes(original, reduction, X);

  // Rounding, and the singular values that were dropped, move the residual by this much.
  const sizeOfXC = length(
    Float64Array.from(columnsOf(X), (x, j) => length(x) * (weights?.[j] ?? 1)),
  );
  const size = (diagonal[0] ?? 0) * sizeOfXC + sizeOfResponses(original);
  const noise = 10 * Math.max(A.rows, A.columns) * Number.EPSILON * size;
  for (const [what, direct, reduced] of comparisons) {
    if (!(Math.abs(Math.sqrt(direct) - Math.sqrt(reduced)) <= noise + 1e-13 * Math.sqrt(direct))) {
      return `${what} is ${direct} on the original data but ${reduced} on the reduced problem`;
    }
  }
  return undefined;
}
