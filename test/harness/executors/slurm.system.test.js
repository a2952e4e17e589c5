import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { MB } from '#dist/harness/support/units.js';
import { findProgram } from '#dist/solvers/external/inspect.js';
import { processesWith, recordsIn, SMALL, until, write } from '../../support/cli.js';
import { lacks } from '../../support/needs.js';
import { MAX_ARRAY_SIZE, sharedFolder, startCluster } from '../../support/slurm.js';

describe.skipIf(
  lacks('slurmctld', 'slurmctld slurmd slurm-client munge', existsSync('/usr/sbin/slurmctld')),
)('on a real Slurm, as a user other than root', () => {
  let cluster;
  beforeAll(async () => (cluster = await startCluster()));
  afterAll(() => cluster?.stop());
  const submit = (folder, env, out = 'out') =>
    cluster.nucbench(folder, ['run', 's.yaml', '--executor', 'slurm', '--out', out], env);
  const suiteWith = (slurm, more) =>
    sharedFolder({ 's.yaml': { instances: [SMALL], solvers: ['ipm'], slurm, ...more } });
  const recordsOf = (folder) => recordsIn(join(folder, 'out'));
  const jobsOf = async (folder) =>
    (await cluster.ask('scontrol', '--all', '--oneliner', 'show', 'jobs'))
      .split('\n')
      .filter((line) => line.includes(folder));
  const queueEmpties = () => until(async () => (await cluster.queue()) === '');

  /** A suite of one run, whose optimum is 0. It notes each start, and waits for the file "go". */
  function gatedSuite(slurm = { partition: 'bench' }) {
    const folder = suiteWith(slurm, {
      instances: [{ ...SMALL, lambda: 1e6 }],
      solvers: ['./gated.mjs'],
    });
    const starts = join(folder, 'starts');
    write(folder, {
      'gated.mjs': `import * as fs from 'node:fs';
        export default { name: 'gated', async solve({ H }) {
          while (!fs.existsSync('${folder}/go')) {
            if (!globalThis.noted) fs.appendFileSync('${starts}', 'x');
            globalThis.noted = true;
            await new Promise((on) => setTimeout(on, 50));
          }
          return { X: H.map(() => 0) };
        } };`,
    });
    return {
      folder,
      starts: () => (existsSync(starts) ? readFileSync(starts, 'utf8').length : 0),
      go: () => writeFileSync(join(folder, 'go'), ''),
    };
  }

  /** An environment with shell scripts in front of Slurm's commands. `real` runs the real one. */
  function shims(scripts) {
    const folder = sharedFolder();
    for (const [name, script] of Object.entries(scripts)) {
      const real = `real() { ${findProgram(name)} "$@"; }`;
      write(folder, { [name]: `#!/bin/sh\n${real}\nhere=${folder}\n${script}\n` });
      chmodSync(join(folder, name), 0o755);
    }
    return { PATH: `${folder}:${process.env.PATH}` };
  }

  /** Starts the command, and ends it by `signal` once its task runs. */
  async function interrupt({ folder, starts }, signal, env) {
    const run = submit(folder, env);
    await until(() => starts() === 1);
    run.kill(signal);
    return run;
  }

  /** Lets a gated suite finish after the time in which it would have been submitted again. */
  async function expectOneJob({ folder, starts, go }, run) {
    await until(() => starts() === 1);
    await sleep(7000);
    go();
    const { exitCode, stderr } = await run;
    expect(exitCode, stderr).toBe(0);
    expect(recordsOf(folder)).toMatchObject([{ status: 'solved' }]);
    expect(await jobsOf(folder)).toHaveLength(1);
    return stderr;
  }

  it('times the solvers of a weighted path together, in one task', async () => {
    const instances = [{ generator: 'uniform', q: 3, path: 3, weights: 'w.csv' }];
    const timing = { budget: '2s', precision: 1 };
    const folder = suiteWith(
      { partition: 'bench' },
      { instances, solvers: ['ipm', 'admm'], timing },
    );
    write(folder, { 'w.csv': '1,2,3' });
    const { exitCode, stderr } = await submit(folder);
    expect(exitCode, stderr).toBe(0);
    const [first, second] = recordsOf(folder);
    const instance = { path: 3, weights: expect.any(String) };
    expect(first).toMatchObject({ status: 'solved', instance, group: expect.any(String) });
    expect(second).toMatchObject({ status: 'solved', instance, group: first.group });
    expect(await jobsOf(folder)).toHaveLength(1);
  });

  it('a suite larger than an array gives the results that it gives locally', async () => {
    const folder = suiteWith(
      { partition: 'bench', time: '7m' },
      {
        tolerance: 1e-5,
        limits: { memory: '500MB' },
        instances: [{ ...SMALL, radius: 1 }],
        solvers: ['vns', 'ipm'],
      },
    );
    const out = "it's 100% $HOME";
    const { exitCode, stderr } = await submit(folder, {}, out);
    expect(exitCode, stderr).toBe(0);
    await cluster.nucbench(folder, ['run', 's.yaml', '--out', 'local']);
    const essence = (name) =>
      recordsIn(join(folder, name))
        .map(({ key, status, iterations, objective }) =>
          [key, status, iterations, objective].join(),
        )
        .sort();
    expect(essence('local').length).toBeGreaterThan(MAX_ARRAY_SIZE);
    expect(essence(out)).toEqual(essence('local'));
    const [job] = await jobsOf(folder);
    expect(job).toMatch(/TimeLimit=00:07:00.*Partition=bench.*MinMemoryNode=1524M/);
    expect(job).not.toContain('UserId=root');
  });

  it("passes on a site's refusal of --mem, with the way out", async () => {
    const folder = suiteWith({ partition: 'percpu' }, { limits: { memory: '500MB' } });
    const { exitCode, stderr } = await submit(folder);
    expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/not allow.*memoryPerCpu/s)]);
  });

  it('asks for memory per CPU, and takes the limit from the allocation', async () => {
    const folder = suiteWith({ partition: 'percpu', cpus: 2, memoryPerCpu: '400MB' });
    const { stderr } = await submit(folder, { SLURM_MEM_PER_NODE: '9000' });
    expect(recordsOf(folder), stderr).toMatchObject([
      { status: 'solved', limits: { bytes: 600 * MB } },
    ]);
    expect((await jobsOf(folder))[0]).toContain('MinMemoryCPU=400M');
    expect((await submit(folder)).stderr).toContain('reusing 1 of 1');
  });

  it('asks for no memory by default, and sees its job on a hidden partition', async () => {
    const suite = gatedSuite({ partition: 'hidden' });
    const habits = { SQUEUE_PARTITION: 'bench', SQUEUE_STATES: 'PD', SBATCH_WAIT: '1' };
    // With no second opinion to be had, the listing alone must be right.
    const env = { ...habits, ...shims({ scontrol: 'echo Invalid job id specified; exit 1' }) };
    await expectOneJob(suite, submit(suite.folder, env));
    expect((await jobsOf(suite.folder))[0]).toContain('MinMemoryNode=0 ');
  });

  it('after kill -9 adopts a job that squeue fails to show, and then hides', async () => {
    const suite = gatedSuite({ partition: 'hidden' });
    await interrupt(suite, 'SIGKILL');
    const env = shims({ squeue: '[ -e $here/asked ] || { touch $here/asked; exit 1; }' });
    expect(await expectOneJob(suite, submit(suite.folder, env))).toContain('waiting for the jobs');
  });

  it.each(['hidden', 'renaming'])(
    'Ctrl-C cancels the jobs of a %s partition',
    async (partition) => {
      const suite = gatedSuite({ partition });
      await interrupt(suite, 'SIGINT', { SCANCEL_PARTITION: 'bench', SCANCEL_STATE: 'PENDING' });
      await queueEmpties();
      await until(() => processesWith(suite.folder).length === 0);
      expect(recordsOf(suite.folder)).toEqual([]);
    },
  );

  it('tells every command of the cluster, even when the suite no longer does', async () => {
    const onlyFar = `echo "$*" | grep -q -e --clusters=far || { echo "$0 $*" >> $here/astray; exit 1; }
      for word; do shift; [ "$word" = --clusters=far ] || set -- "$@" "$word"; done`;
    const env = shims({
      sbatch: `${onlyFar}\necho "$(real "$@");far"`,
      squeue: `${onlyFar}\necho CLUSTER: far; real "$@"`,
      scancel: `${onlyFar}\nreal "$@"`,
      scontrol: `${onlyFar}\nreal "$@"`,
    });
    const suite = gatedSuite({ partition: 'bench', options: ['--clusters=far'] });
    await interrupt(suite, 'SIGKILL', env);
    const definition = JSON.parse(readFileSync(join(suite.folder, 's.yaml'), 'utf8'));
    write(suite.folder, { 's.yaml': { ...definition, slurm: {} } });
    const resumed = submit(suite.folder, env);
    await new Promise((resolve) => resumed.stderr.once('data', resolve));
    resumed.kill('SIGINT');
    await resumed;
    expect(existsSync(join(env.PATH.split(':')[0], 'astray'))).toBe(false);
    await queueEmpties();
  });

  it("asks for the time of a problem's runs, and parts them if the partition is too short", async () => {
    const searched = { solver: 'ipm', name: 'searched', effort: 'maxIterations' };
    const request = async (partition, time, solvers) => {
      const more = { solvers, limits: { time }, timing: { budget: '10s' } };
      const folder = suiteWith({ partition, options: ['--hold'] }, more);
      const run = submit(folder);
      await until(async () => (await jobsOf(folder)).length > 0);
      const [job] = await jobsOf(folder);
      run.kill('SIGINT');
      await run;
      const [, tasks, minutes] = /ArrayTaskId=(\S+).*TimeLimit=00:(\d+)/.exec(job);
      return { tasks, minutes: Number(minutes) };
    };
    // A minute, the timing, and 5 minutes more. A search for effort takes 5 limits and more.
    expect(await request('bench', '1m', ['ipm'])).toEqual({ tasks: '0', minutes: 8 });
    const both = await request('bench', '1m', ['ipm', searched]);
    expect(both.tasks).toBe('0');
    expect(both.minutes).toBeGreaterThanOrEqual(8 + 5);
    expect(await request('short', '10m', ['ipm', searched])).toEqual({ tasks: '0-1', minutes: 15 });
  });

  it('submits a lost task again', async () => {
    const { folder, starts, go } = gatedSuite();
    const run = submit(folder);
    await until(() => starts() === 1);
    await cluster.cancelAll();
    await until(() => starts() === 2);
    go();
    expect((await run).stderr).toContain('(CANCELLED); submitting again');
    expect(recordsOf(folder)).toMatchObject([{ status: 'solved' }]);
  });

  it('asks for fewer tasks when the queue is full', async () => {
    const folder = suiteWith({ partition: 'bench' }, { repeats: 2 });
    const sbatch = `case "$*" in *--array=0-0*) real "$@";;
      *) echo 'sbatch: error: MaxJobCount limit reached' >&2; exit 1;; esac`;
    const { stderr } = await submit(folder, shims({ sbatch }));
    expect(recordsOf(folder), stderr).toHaveLength(2);
  });

  it('leaves nothing queued when the reply to sbatch is lost', async () => {
    const { folder } = gatedSuite({ partition: 'hidden' });
    const sbatch = `real "$@" >/dev/null; echo 'Socket timed out on send/recv operation' >&2; exit 1`;
    const { exitCode, stderr } = await submit(folder, shims({ sbatch }));
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining('did not say whether')]);
    await queueEmpties();
    expect(await jobsOf(folder)).toEqual([expect.stringContaining('JobState=CANCELLED')]);
  });

  it('stops an sbatch that is still trying when it is interrupted', async () => {
    const folder = suiteWith({ partition: 'bench' });
    const env = shims({ sbatch: `touch ${folder}/trying; while :; do sleep 1; done` });
    const run = submit(folder, env);
    await until(() => existsSync(join(folder, 'trying')));
    run.kill('SIGTERM');
    await run;
    await until(() => processesWith(folder).length === 0);
  });

  it('says so if it cannot cancel, and the task then does nothing', async () => {
    const { folder, starts } = gatedSuite({ partition: 'bench', options: ['--hold'] });
    const run = submit(folder, shims({ scancel: 'exit 1' }));
    await until(async () => (await cluster.queue()) === 'PENDING');
    run.kill('SIGINT');
    const [, name] = /could not be cancelled.*scancel --name=(\S+)/.exec((await run).stderr);
    await cluster.ask('scontrol', 'release', `name=${name}`);
    await queueEmpties();
    expect(starts()).toBe(0);
  });

  it.each([
    ['nowhere', /invalid partition/i],
    ['short', /never start.*PartitionTimeLimit/],
  ])('gives up on the partition %s, with nothing queued', async (partition, reason) => {
    const { exitCode, stderr } = await submit(suiteWith({ partition }, { limits: { time: '1h' } }));
    expect([exitCode, stderr]).toEqual([2, expect.stringMatching(reason)]);
    await queueEmpties();
  });
});
