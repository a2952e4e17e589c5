// Runs that need not start, because their outcome is known.
import type { Problem } from '../../solvers/solver.js';
import { formOf } from '../../solvers/problem/form.js';
import type { Obstacle, ResolvedSolver } from '../registry/resolve.js';
import { formatBytes } from '../support/units.js';
import { loadProgram } from '../worker/load.js';
import type { RunSettings } from './settings.js';

export interface Refusal extends Obstacle {
  readonly estimatedBytes?: number;
}

export async function refusalOf(
  solver: ResolvedSolver,
  problem: Problem,
  { limits, despiteEstimate }: Pick<RunSettings, 'limits' | 'despiteEstimate'>,
): Promise<Refusal | undefined> {
  if (solver.obstacle) return solver.obstacle;
  const form = formOf(problem).name;
  // Root-finding works on the reduced problem.
  const derived =
    form === 'residual' && solver.forms.length > 0 && solver.spec.input !== 'original';
  if (!solver.forms.includes(form) && !derived) {
    return { status: 'unsupported', message: `it does not solve the ${form} form` };
  }
  if (problem.weights && !solver.weights) {
    const how = solver.source.plugIn ? ', or does not declare "weights"' : '';
    return { status: 'unsupported', message: `it does not take a weight matrix${how}` };
  }

  const { estimate: estimator } =
    solver.source.kind === 'program' ? await loadProgram(solver.source) : solver;
  const estimate = estimator?.(problem, solver.options);
  if (!estimate) return undefined;
  const estimatedBytes = Math.round(estimate.bytes);
  const needs = `an estimated ${formatBytes(estimatedBytes)}`;
  if (estimate.refusal) {
    return {
      status: 'unsupported',
      message: `not run: ${estimate.refusal} (and ${needs})`,
      estimatedBytes,
    };
  }
  if (estimatedBytes <= limits.bytes || despiteEstimate) return undefined;
  return {
    status: 'out-of-memory',
    message: `not run: it needs ${needs}, and the limit is ${formatBytes(limits.bytes)}`,
    estimatedBytes,
  };
}
