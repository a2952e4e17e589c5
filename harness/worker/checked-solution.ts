import type { Shape, Solution } from '../../solvers/solver.js';

function count(value: unknown): number | undefined {
  return typeof value === 'number' && value >= 0 && Number.isFinite(value) ? value : undefined;
}

/** Copies what a solver may say and nothing else. Throws if X is no finite matrix of the right size. */
export function checkedSolution(returned: unknown, { rows, columns }: Shape): Solution {
  const { X, iterations, iterationBound, verdict } = (returned ?? {}) as Partial<
    Record<keyof Solution, unknown>
  >;
  if (!Array.isArray(X) && !ArrayBuffer.isView(X)) throw new Error('the solver returned no X');
  const values = X as ArrayLike<unknown>;
  if (values.length !== rows * columns) {
    throw new Error(
      `X has the wrong shape: ${values.length} entries, not ${rows}×${columns} = ${rows * columns}`,
    );
  }
  for (let index = 0; index < values.length; index++) {
    if (!Number.isFinite(values[index])) {
      throw new Error(
        `X is not finite: row ${(index % rows) + 1}, column ${Math.floor(index / rows) + 1} is ${String(values[index])}`,
      );
    }
  }
  return {
    X: new Float64Array(values as ArrayLike<number>),
    iterations: count(iterations),
    iterationBound: count(iterationBound),
    verdict: typeof verdict === 'string' ? verdict.slice(0, 200) : undefined,
  };
}
