// What a suite asks of its times, and which calls can be repeated within that.

export interface TimingRule {
  /** The half-width that an interval should reach, relative to the time or the ratio. */
  readonly precision: number;
  /** For each solver's calls after the first. With 0, there are none. */
  readonly budgetSeconds: number;
}

export const DEFAULT_TIMING: TimingRule = { precision: 0.05, budgetSeconds: 10 };

/** Two calls are the fewest that give an interval. */
const FEWEST_CALLS = 2;
/** A later call has hung if it takes this much longer than the first. */
const HANG = { factor: 20, seconds: 10 };
/**
 * In budgets. Calls of half a budget take this long: one to warm up, three rounds, a trace, a probe
 * and its control.
 */
export const MOST_BUDGETS = 3.5;

export function timingRule(given: Partial<TimingRule> = {}): TimingRule {
  return {
    precision: given.precision ?? DEFAULT_TIMING.precision,
    budgetSeconds: given.budgetSeconds ?? DEFAULT_TIMING.budgetSeconds,
  };
}

export function fitsBudget(callSeconds: number, { budgetSeconds }: TimingRule): boolean {
  return FEWEST_CALLS * callSeconds < budgetSeconds;
}

export function limitForRepeats(timeLimit: number, firstSeconds: number): number {
  return Math.min(timeLimit, HANG.factor * firstSeconds + HANG.seconds);
}
