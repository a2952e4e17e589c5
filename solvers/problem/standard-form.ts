// What every built-in method may assume: data near 1 in size, rows ≥ columns, a non-trivial optimum.
import { multiply, multiplyABt, scaleColumns } from '../linalg/blas.js';
import { allocate, copyOf, detach, scoped } from '../linalg/dense.js';
import { type Matrix, maxAbs, powerOfTwoNear, transposeInto, zeros } from '../linalg/matrix.js';
import { svd } from '../linalg/svd.js';
import type { Problem, Solution, SolveContext } from '../solver.js';
import { closedForm } from './closed-form.js';
import { asMatrix } from './objective.js';
import { rescale } from './rescale.js';

export interface StandardProblem extends Problem {
  /** p + q before any columns were compressed: the n of the paper. */
  readonly n: number;
}

export interface CertifiedSolution extends Solution {
  /** A dual point of H's shape, which proves a lower bound. */
  readonly T?: Float64Array;
}

export interface CertifyingContext extends SolveContext {
  /** Without this, a solver for which T is dear may leave it out. */
  readonly wantsDual?: boolean;
}

export type Method = (problem: StandardProblem, context: SolveContext) => CertifiedSolution;

interface Compression {
  readonly problem: Problem;
  readonly compress: (X: Float64Array) => Float64Array;
  readonly restore: (X: Float64Array) => Float64Array;
}

/** A weighted loss keeps its shape under transposition: Λ and C change places. */
function transposed(problem: Problem, weights: Float64Array): Compression {
  const { rows, columns, diagonal } = problem;
  const compress = (data: Float64Array): Float64Array =>
    transposeInto(zeros(columns, rows), { rows, columns, data }).data;
  const tall = { rows: columns, columns: rows, diagonal: weights, weights: diagonal };
  return {
    problem: { ...problem, ...tall, H: compress(problem.H) },
    compress,
    restore: (data) => transposeInto(zeros(rows, columns), { ...tall, data }).data,
  };
}

/** The same problem with the weights' unit moved into Λ. */
function withWeightsNearOne(problem: Problem): Problem {
  const { diagonal, weights } = problem;
  if (!weights) return problem;
  const unit = powerOfTwoNear(weights[0]!);
  return {
    ...problem,
    diagonal: diagonal.map((d) => d * unit),
    weights: weights.map((c) => c / unit),
  };
}

/** Without weights the optimum's rows lie in the row space of H, so a wide H can be rotated to a square one. */
function compressColumns(problem: Problem): Compression {
  const { rows, columns } = problem;
  if (columns <= rows) return { problem, compress: (X) => X, restore: (X) => X };
  if (problem.weights) return transposed(problem, problem.weights);
  const [H, basis] = scoped((): [Matrix, Matrix] => {
    const { U, sigma, V } = svd(asMatrix(problem, problem.H));
    return [detach(scaleColumns(U, U, sigma)), detach(V)];
  });
  return {
    problem: { ...problem, columns: rows, H: H.data },
    compress: (data) =>
      scoped(() =>
        multiply(allocate(rows, rows), copyOf({ rows, columns, data }), copyOf(basis)).data.slice(),
      ),
    restore: (data) =>
      scoped(() =>
        multiplyABt(allocate(rows, columns), copyOf({ ...H, data }), copyOf(basis)).data.slice(),
      ),
  };
}

export function solveInStandardForm(
  method: Method,
  problem: Problem,
  context: SolveContext,
): CertifiedSolution {
  const known = closedForm(problem);
  if (known) return { X: known, iterations: 0, verdict: 'closed form' };

  const unitOfH = powerOfTwoNear(maxAbs(problem.H));
  const balanced = withWeightsNearOne(problem);
  const scaled = rescale(balanced, powerOfTwoNear(balanced.diagonal[0]!), unitOfH);
  const { problem: tall, compress, restore } = compressColumns(scaled.problem);
  const original = (X: Float64Array): Float64Array => restore(X).map((x) => x * scaled.unitOfX);

  // One closure serves every iteration, so that reporting an iterate allocates nothing.
  let latest: Float64Array | (() => Float64Array);
  const readLatest = (): Float64Array => original(typeof latest === 'function' ? latest() : latest);
  const inner: SolveContext = {
    ...context,
    tolerance: context.tolerance / scaled.unitOfObjective,
    start: context.start && compress(context.start.map((x) => x / scaled.unitOfX)),
    onIterate(iteration, X) {
      latest = X;
      context.onIterate(iteration, readLatest);
    },
  };
  // The new field comes first. Added after a spread, it gets Node 20 to make a new hidden class for
  // each call, and so to throw away the method's compiled code again and again.
  const standard = { n: problem.rows + problem.columns, ...tall };
  const solution = scoped(() => method(standard, inner));
  const T = solution.T && restore(solution.T).map((t) => t * unitOfH);
  return { ...solution, X: original(solution.X), T };
}
