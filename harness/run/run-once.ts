// One solver on one instance, as far as its first answer: one record, however many processes it takes.
import type { PreparedInstance } from '../instance/prepare.js';
import type { ResolvedSolver } from '../registry/resolve.js';
import { attempt, type RunOutcome, withEvidenceKept } from './attempt.js';
import { atLeastEffort, type Attempt } from './effort.js';
import { refusalOf } from './refusal.js';
import { recordOf, type Run, type RunSettings } from './settings.js';

export type { RunOutcome };

/** `lesser` has the attempts of a search for effort that fell short. */
export type FirstAnswer = Attempt & { readonly lesser?: readonly Attempt[] };

/** The outcome of a run that need not start. */
export async function refused({
  instance,
  solver,
  settings,
}: Run): Promise<RunOutcome | undefined> {
  const refusal = await refusalOf(solver, instance.problem, settings);
  return refusal && { record: recordOf(instance.record, solver, settings, refusal), blind: false };
}

export async function firstAnswer(run: Run): Promise<FirstAnswer> {
  const { instance, solver, settings } = run;
  const outcome = await refused(run);
  if (outcome) return { run, outcome };
  if (solver.spec.effort) return atLeastEffort(run);
  return { run, outcome: await attempt(instance, solver, settings) };
}

/** The time is that of one cold call. */
export async function runOnce(
  instance: PreparedInstance,
  solver: ResolvedSolver,
  settings: RunSettings,
): Promise<RunOutcome> {
  const { run, outcome } = await firstAnswer({ instance, solver, settings });
  return withEvidenceKept(outcome, run);
}
