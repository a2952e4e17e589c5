// Runs one problem at a time on this machine.
import { nextRuns, secondsLeft, skipOf } from './rising-sizes.js';
import { groupsOf, type PlannedRun, type Work } from './work.js';
import { InstanceCache } from '../instance/cache.js';
import type { Progress } from '../records/progress.js';
import { refusalOf } from '../run/refusal.js';
import { runGroup } from '../run/run-group.js';
import { recordOf } from '../run/settings.js';

/** Each group is chosen once the one before has ended, in the light of its records. */
function* bySize(work: Work): Generator<PlannedRun[]> {
  while (work.pending.length > 0) yield nextRuns(work.pending, work.records);
}

/**
 * `skipLarger` is for a suite of one family at rising sizes. A solver is then spared the sizes that
 * the smaller ones show it cannot finish, the long runs come last, and the time left is forecast.
 */
export async function executeLocally(work: Work, skipLarger: boolean): Promise<void> {
  let end = NaN;
  const announce = (text: string): void =>
    work.announce(text, (end - performance.now()) / 1000 || undefined);
  const progress: Progress = ({ kind, text }) => (kind === 'working' ? announce : work.note)(text);
  const cache = new InstanceCache(work.suite, progress);
  for (const group of skipLarger ? bySize(work) : groupsOf(work.pending)) {
    if (skipLarger) {
      end = performance.now() + 1000 * (secondsLeft(work.pending, work.records) ?? NaN);
    }
    announce(work.describe(group[0]!));
    const instance = cache.prepared(group[0]!.instance);
    const wanted: PlannedRun[] = [];
    for (const run of group) {
      const { solver, settings } = run;
      const skip = skipLarger ? skipOf(run, work.records) : undefined;
      if (skip && !(await refusalOf(solver, instance.problem, settings))) {
        work.finish(run, recordOf(instance.record, solver, settings, skip));
      } else wanted.push(run);
    }
    const runs = wanted.map(({ key, solver, settings }) => {
      const keep = { folder: work.out, name: key, files: work.keepFiles };
      return { instance, solver, settings: { ...settings, progress, keep } };
    });
    await runGroup(runs, {
      starting: (index) => announce(work.describe(wanted[index]!)),
      timing: (solvers) => announce(`timing ${solvers.join(', ')} on ${instance.record.name}`),
      finished: (index, record) => work.finish(wanted[index]!, record),
    });
  }
}
