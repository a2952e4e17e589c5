import { expect, it } from 'vitest';
import { hopelessnessWatch } from '#dist/harness/executors/slurm/pending-reasons.js';

const pending = (reason, partition = 'bench') => ({ state: 'PENDING', partition, reason });

it.each([
  ['PartitionTimeLimit', 'time'],
  ['QOSMaxWallDurationPerJobLimit', 'time'],
  ['MaxMemPerLimit', 'memory'],
  ['QOSMaxMemoryPerNode', 'memory'],
  ['AssocMaxCpuPerJobLimit', 'cpus'],
  ['QOSMinGRES', 'qos'],
  ['BadConstraints', 'constraint'],
  ['AccountNotAllowed', 'account'],
  ['DependencyNeverSatisfied', 'options'],
  ['launch failed requeued held', 'administrators'],
])('gives up at once on %s, and points to %s', (reason, word) => {
  expect(hopelessnessWatch()([pending(reason)], 0)).toMatch(new RegExp(`${reason}.*${word}`));
});

it('waits as long as it takes for a turn', () => {
  const queue = [
    ...['None', 'Priority', 'Resources', 'BeginTime', 'JobArrayTaskLimit', 'JobHeldUser'],
    ...['QOSMaxJobsPerUserLimit', 'QOSMaxCpuPerUserLimit', 'AssocGrpCpuLimit', 'AssocMaxJobsLimit'],
    ...['MaxCpuPerAccount', 'PartitionDown', 'ReqNodeNotAvail, Reserved for maintenance'],
  ].map((reason) => pending(reason));
  const watch = hopelessnessWatch();
  expect([watch(queue, 0), watch(queue, 1e6)]).toEqual([undefined, undefined]);
});

it('believes a reason that may pass only when it has lasted ten minutes', () => {
  const watch = hopelessnessWatch();
  const [invalid, none] = [[pending('InvalidAccount')], [pending('None')]];
  const early = [watch(invalid, 0), watch(none, 300), watch(invalid, 700), watch(invalid, 1200)];
  expect(early.filter(Boolean)).toEqual([]);
  expect(watch(invalid, 1300)).toMatch(/InvalidAccount/);
});

it('lets running tasks finish, and another partition take a job', () => {
  const watch = hopelessnessWatch();
  expect(
    watch([pending('MaxMemPerLimit'), { ...pending('None'), state: 'RUNNING' }], 0),
  ).toBeUndefined();
  expect(watch([pending('PartitionTimeLimit', 'short,long')], 0)).toBeUndefined();
  expect(watch([pending('DependencyNeverSatisfied', 'short,long')], 0)).toMatch(/never start/);
});
