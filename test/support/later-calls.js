import { expect } from 'vitest';
import { generate } from '#dist/generators/generators.js';
import { resolveSolver } from '#dist/harness/registry/resolve.js';
import { runGroup } from '#dist/harness/run/run-group.js';
import { folderWith } from './cli.js';
import { prepared } from './numerics.js';

const instance = prepared(generate({ generator: 'uniform', q: 3, seed: 1 }), {
  name: 'penalised',
  value: 0.5,
});

/** The record of a solver in one file, with later calls to time it. */
export async function measure(name, source, { tolerance = 1e-6, seconds = 20, command } = {}) {
  const limits = { seconds, bytes: 2 ** 30 };
  const folder = folderWith({ [name]: source });
  const spec = command ? { command: [command, `./${name}`] } : { solver: `./${name}` };
  const solver = await resolveSolver(spec, { folder }, limits);
  const timing = { budgetSeconds: 10, precision: 1 };
  const settings = {
    tolerance,
    limits,
    timing,
    threads: 1,
    repeat: 1,
    trace: true,
  };
  let record;
  await runGroup([{ instance, solver, settings }], { finished: (_, one) => (record = one) });
  return record;
}

export const keptCold = (message) => ({
  status: 'solved',
  timing: 'cold',
  samples: 1,
  message: expect.stringMatching(message),
});
