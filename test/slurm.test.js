import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  folderWith,
  nucbench,
  plugin,
  processesWith,
  recordsIn,
  SMALL,
  until,
  write,
} from './support/cli.js';
import { lacks } from './support/needs.js';
import { MAX_ARRAY_SIZE, startCluster } from './support/slurm.js';

const COMMON = {
  tolerance: 1e-5,
  limits: { memory: '500MB' },
  slurm: { partition: 'bench', time: '7m' },
};

describe.skipIf(
  lacks('slurmctld', 'slurmctld slurmd slurm-client munge', existsSync('/usr/sbin/slurmctld')),
)('on a real Slurm', () => {
  let cluster;
  beforeAll(async () => (cluster = await startCluster()));
  afterAll(() => cluster?.stop());
  const submit = (folder, out = 'out') =>
    nucbench(folder, ['run', 's.yaml', '--executor', 'slurm', '--out', out], { env: cluster.env });

  /** A suite of one run, which notes each start and then waits for the file "go". */
  function gatedSuite() {
    const folder = folderWith({
      's.yaml': { ...COMMON, instances: [SMALL], solvers: ['./gated.mjs'] },
      starts: '',
    });
    const body = `if (!globalThis.noted) fs.appendFileSync('${folder}/starts', 'x'); globalThis.noted = true;
      while (!fs.existsSync('${folder}/go')) await new Promise((on) => setTimeout(on, 50)); return { X };`;
    write(folder, { 'gated.mjs': plugin('gated', body) });
    return {
      folder,
      starts: () => readFileSync(join(folder, 'starts'), 'utf8').length,
      go: () => writeFileSync(join(folder, 'go'), ''),
    };
  }

  it('a suite larger than an array gives the results that it gives locally', async () => {
    const folder = folderWith({
      's.yaml': { ...COMMON, instances: [{ ...SMALL, radius: 1 }], solvers: ['vns', 'ipm'] },
    });
    const out = "it's 100% $HOME";
    const { exitCode, stderr } = await submit(folder, out);
    expect(exitCode, stderr).toBe(0);
    await nucbench(folder, 'run s.yaml --out local');
    const essence = (name) =>
      recordsIn(join(folder, name))
        .map(({ key, status, iterations, objective }) =>
          [key, status, iterations, objective].join(),
        )
        .sort();
    expect(essence('local').length).toBeGreaterThan(MAX_ARRAY_SIZE);
    expect(essence(out)).toEqual(essence('local'));
    expect(await cluster.ask('scontrol', 'show', 'jobs')).toMatch(
      /TimeLimit=00:07:00.*Partition=bench.*MinMemoryNode=1524M/s,
    );
  });

  it('Ctrl-C cancels the jobs', async () => {
    const { folder, starts } = gatedSuite();
    const run = submit(folder);
    await until(() => starts() === 1);
    run.kill('SIGINT');
    await run;
    await until(async () => (await cluster.queue()) === '' && processesWith(folder).length === 0);
    expect(recordsIn(join(folder, 'out'))).toEqual([]);
  });

  it('a lost task is submitted again', async () => {
    const { folder, starts, go } = gatedSuite();
    const run = submit(folder);
    await until(() => starts() === 1);
    await cluster.ask('scancel', '--partition=bench');
    await until(() => starts() === 2);
    go();
    expect((await run).stderr).toContain('submitting again');
    expect(recordsIn(join(folder, 'out'))).toMatchObject([{ status: 'solved' }]);
  });

  it('after kill -9 the jobs are adopted, not repeated', async () => {
    const { folder, starts, go } = gatedSuite();
    const killed = submit(folder);
    await until(() => starts() === 1);
    killed.kill('SIGKILL');
    await killed;
    const resumed = submit(folder);
    await new Promise((resolve) => resumed.stderr.once('data', resolve));
    go();
    expect((await resumed).stderr).toContain('waiting for the jobs');
    expect([starts(), recordsIn(join(folder, 'out')).length]).toEqual([1, 1]);
  });

  it("passes on Slurm's refusal", async () => {
    const { exitCode, stderr } = await submit(
      folderWith({
        's.yaml': { instances: [SMALL], solvers: ['ipm'], slurm: { partition: 'nowhere' } },
      }),
    );
    expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/invalid partition/i)]);
  });
});
