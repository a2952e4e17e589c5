import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { selected } from '#dist/harness/suite/selection.js';
import { folderWith, nucbench, recordsIn, SMALL } from '../../support/cli.js';
import { jsonLines, record } from '../../support/records.js';

const RUNS = [
  { solver: 'csdp:arrow', instance: 'uniform q=10 λ=1' },
  { solver: 'csdp2', instance: 'uniform q=100 λ=1.5' },
  { solver: 'mine(rho=3)', grid: 'mine', instance: 'yeast λ=1e-3' },
];
const choose = (selection) => selected([0, 1, 2], selection, (index) => RUNS[index]);

it.each([
  [{ onlySolvers: ['csdp'] }, [0]],
  [{ onlySolvers: ['mine', 'csdp2'] }, [1, 2]],
  [{ onlyInstances: ['q=10'] }, [0]],
  [{ onlyInstances: ['λ=1'] }, [0]],
  [{ onlyInstances: ['yea', 'q=100'] }, [1, 2]],
])('chooses by %j', (selection, expected) => {
  expect(choose(selection)).toEqual(expected);
});

it.each([
  [{ onlySolvers: ['csd'] }, /no solver is named "csd"; there are "csdp:arrow"/],
  [{ onlyInstances: ['q=1'] }, /no instance has "q=1"/],
  [{ onlySolvers: ['mine'], onlyInstances: ['uniform'] }, /none of the chosen solvers/],
])('refuses %j', (selection, message) => {
  expect(() => choose(selection)).toThrow(message);
});

it('runs a part of a suite, and leaves the other records as they are', async () => {
  const suite = { instances: [{ ...SMALL, q: [2, 3] }], solvers: ['ipm', 'admm'] };
  const folder = folderWith({ 's.yaml': { ...suite, timing: { budget: 0 } } });
  const after = async (flags) => {
    expect((await nucbench(folder, `run s.yaml --out . ${flags}`)).exitCode).toBe(0);
    return recordsIn(folder);
  };
  const first = await after('--only-solvers ipm');
  const second = await after('--only-instances q=3 --fresh');
  expect(second.map(({ solver, instance }) => `${solver} ${instance.q}`)).toEqual([
    'ipm 2',
    'ipm 3',
    'admm 3',
  ]);
  expect(second[0]).toEqual(first[0]);
  expect(second[1].date).not.toBe(first[1].date);
  expect((await nucbench(folder, 'run s.yaml --out . --dry-run')).stdout).toContain(
    '4 runs, 1 to do',
  );
});

it('reports on the chosen solvers alone', async () => {
  const records = ['a', 'b(x=1,y=2)', 'c'].map((solver, index) => record('p', solver, index + 1));
  const folder = folderWith({ 'results.jsonl': jsonLines(records) });
  const { stdout } = await nucbench(folder, 'report . --only-solvers c,b(x=1,y=2)');
  expect(stdout).toMatch(/^\s*b\(x=1,y=2\) /);
  expect(readFileSync(join(folder, 'tables/ranking.md'), 'utf8')).not.toContain('| a ');
  expect(recordsIn(folder)).toEqual(records);
});
