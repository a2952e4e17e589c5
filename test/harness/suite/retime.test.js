import { expect, it } from 'vitest';
import { folderWith, nucbench, recordsIn, SMALL, write } from '../../support/cli.js';

it('says that a solver which joins a folder was timed apart, until --retime', async () => {
  const suite = (...solvers) => ({
    's.json': { instances: [SMALL], solvers, timing: { budget: '0.3s' } },
  });
  const folder = folderWith(suite('ipm'));
  const run = async (flags = '') => {
    const { stdout } = await nucbench(folder, `run s.json --out .${flags}`);
    return { stdout, groups: recordsIn(folder).map(({ group }) => group) };
  };
  const first = await run();
  write(folder, suite('ipm', 'admm'));
  const resumed = await run();
  expect(resumed.groups).toEqual([first.groups[0], expect.not.stringMatching(first.groups[0])]);
  expect(resumed.stdout).toMatch(/timed\s+apart/);

  const retimed = await run(' --retime');
  expect(retimed.groups).toEqual([expect.any(String), retimed.groups[0]]);
  expect(retimed.stdout).not.toMatch(/timed\s+apart/);
  expect((await run(' --retime')).groups).toEqual(retimed.groups);
});
