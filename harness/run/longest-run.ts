// How long a run can take in all, for schedulers that must be told.
import type { SolverSpec } from '../registry/spec.js';
import { MOST_BUDGETS, timingRule } from '../timing/rule.js';
import { RAISES, searchBudget } from './effort.js';
import { CURVE_POINTS } from './effort-curve.js';
import type { RunSettings } from './settings.js';

/** Without starting processes and grading. Infinite if there is no time limit. */
export function longestRunSeconds({ effort }: SolverSpec, settings: RunSettings): number {
  const call = settings.limits.seconds ?? Infinity;
  const timing = MOST_BUDGETS * timingRule(settings.timing).budgetSeconds;
  // A run that outgrows its share of the group's memory is timed a second time, alone.
  const timed = call + 2 * timing;
  if (!effort) return timed;
  return searchBudget(effort, settings) + (1 + RAISES) * timed + (1 + CURVE_POINTS) * timing;
}
