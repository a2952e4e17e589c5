import { afterEach, describe, expect, it, vi } from 'vitest';
import {
  allocatedMemoryLimit,
  resourceOptions,
  tasksOf,
} from '#dist/harness/executors/slurm/request.js';
import { slurmSettings } from '#dist/harness/suite/slurm-settings.js';
import { suiteFromObject } from '#dist/harness/suite/source.js';
import { buildSuite } from '#dist/harness/suite/suite.js';
import { GB } from '#dist/harness/support/units.js';

describe('the request for memory', () => {
  afterEach(() => vi.unstubAllEnvs());
  const request = (slurm, limit) => {
    const source = { definition: { slurm }, locate: (path) => path.join('.') };
    const options = resourceOptions({ slurm: slurmSettings(source, limit), threads: 1 }, 60);
    return options.filter((option) => option.startsWith('--mem'));
  };

  it.each([
    [{}, undefined, []],
    [{}, GB, ['--mem=2048M']],
    [{ memory: '3GB' }, GB, ['--mem=3072M']],
    [{ memory: 'none' }, GB, []],
    [{ memoryPerCpu: '500MB' }, GB, ['--mem-per-cpu=500M']],
    [{ options: ['--mem-per-cpu=2G'] }, GB, ['--mem-per-cpu=2G']],
    [{ options: ['--mem-bind=local'] }, GB, ['--mem=2048M', '--mem-bind=local']],
  ])('of %j with the limit %s is %j', (slurm, limit, expected) => {
    expect(request(slurm, limit)).toEqual(expected);
  });

  it("gives way to the site's SBATCH_MEM_PER_CPU", () => {
    vi.stubEnv('SBATCH_MEM_PER_CPU', '1G');
    expect(request({}, GB)).toEqual([]);
  });

  it('is of one kind', () => {
    expect(() => request({ memory: '1GB', memoryPerCpu: '1GB' })).toThrow(
      /slurm.memoryPerCpu: .*not both/,
    );
  });

  it('leaves a task room beside the solver', () => {
    vi.stubEnv('SLURM_MEM_PER_NODE', '16384');
    expect(allocatedMemoryLimit()).toBe(15 * GB);
  });
});

it("gives a problem's solvers one task, or as few as the partition's time allows", () => {
  const suite = { instances: [{ generator: 'uniform', q: [1, 2], lambda: 1 }], solvers: ['admm'] };
  const runs = buildSuite(suiteFromObject(suite, '.')).instances.flatMap((instance) => {
    const timing = { budgetSeconds: 1 };
    const settings = { tolerance: 1e-8, repeat: 1, limits: { seconds: 100 }, timing };
    return ['a', 'b', 'c'].map((name) => ({ key: name + instance.identity.q, instance, settings }));
  });
  const tasks = (seconds) =>
    tasksOf(runs, seconds).map((task) => task.map(({ key }) => key).join());
  expect(tasks(Infinity)).toEqual(['a1,b1,c1', 'a2,b2,c2']);
  expect(tasks(500)).toEqual(['a1,b1', 'c1', 'a2,b2', 'c2']);
  expect(tasks(120)).toEqual(['a1', 'b1', 'c1', 'a2', 'b2', 'c2']);
});
