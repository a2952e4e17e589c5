// Runs one problem at a time on this machine.
import { groupsOf, type PlannedRun, type Work } from './work.js';
import { namesOf } from '../instance/identity.js';
import { InstanceCache } from '../instance/cache.js';
import type { Progress } from '../records/progress.js';
import type { RunRecord } from '../records/record.js';
import { refusalOf } from '../run/refusal.js';
import { runGroup } from '../run/run-group.js';
import { recordOf } from '../run/settings.js';

function smallerRunAtLimit(
  { instance, solver }: PlannedRun,
  records: readonly RunRecord[],
): RunRecord | undefined {
  const { family } = namesOf(instance);
  return records.find(
    (record) =>
      record.solver === solver.name &&
      record.instance.family === family &&
      record.instance.q < instance.identity.q &&
      ['timeout', 'out-of-memory'].includes(record.status),
  );
}

/** With `skipLarger`, a solver that hits a limit is spared the larger sizes of that family. */
export async function executeLocally(work: Work, skipLarger: boolean): Promise<void> {
  const progress: Progress = ({ kind, text }) =>
    (kind === 'working' ? work.announce : work.note)(text);
  const cache = new InstanceCache(work.suite, progress);
  for (const group of groupsOf(work.pending)) {
    work.announce(work.describe(group[0]!));
    const instance = cache.prepared(group[0]!.instance);
    const wanted: PlannedRun[] = [];
    for (const run of group) {
      const { solver, settings } = run;
      const smaller = skipLarger ? smallerRunAtLimit(run, work.records) : undefined;
      if (smaller && !(await refusalOf(solver, instance.problem, settings.limits))) {
        const message = `skipped, since it hit the ${smaller.status === 'timeout' ? 'time' : 'memory'} limit at q = ${smaller.instance.q}`;
        work.finish(
          run,
          recordOf(instance.record, solver, settings, { status: 'skipped', message }),
        );
      } else wanted.push(run);
    }
    const runs = wanted.map(({ key, solver, settings }) => {
      const keep = { folder: work.out, name: key, files: work.keepFiles };
      return { instance, solver, settings: { ...settings, progress, keep } };
    });
    await runGroup(runs, {
      starting: (index) => work.announce(work.describe(wanted[index]!)),
      timing: (solvers) => work.announce(`timing ${solvers.join(', ')} on ${instance.record.name}`),
      finished: (index, record) => work.finish(wanted[index]!, record),
    });
  }
}
