import { join } from 'node:path';
import { expect } from 'vitest';
import { folderWith, nucbench, recordsIn, SMALL } from './cli.js';

/** Runs each file that is neither a helper nor JSON as a solver, and gives the records by solver. */
export async function runAll(files, suite = {}, flags = '') {
  const solvers = Object.keys(files)
    .filter((name) => !name.includes('helper') && !name.endsWith('.json'))
    .map((name) => `./${name}`);
  const folder = folderWith({ ...files, 's.yaml': { instances: [SMALL], solvers, ...suite } });
  const { exitCode, stderr } = await nucbench(folder, `run s.yaml --out out${flags}`);
  expect(exitCode, stderr).toBe(0);
  return {
    folder,
    ...Object.fromEntries(recordsIn(join(folder, 'out')).map((record) => [record.solver, record])),
  };
}
