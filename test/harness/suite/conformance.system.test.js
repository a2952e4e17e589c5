// The conformance suite on other people's solvers, and on the examples in each language.
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { nucbench, ROOT } from '../../support/cli.js';
import { lacks, lacksNumpy, lacksSdpt3, PYTHON } from '../../support/needs.js';

beforeAll(() => void vi.stubEnv('NUCBENCH_PYTHON', PYTHON));
afterAll(() => vi.unstubAllEnvs());

const SOLVERS = [
  ...['csdp', 'csdp:rows', 'csdp:compact'].map((name) => [name, lacks('csdp', 'coinor-csdp')]),
  ['sdpa', lacks('sdpa', 'sdpa')],
  ['dsdp', lacks('dsdp5', 'dsdp')],
  ['sdpt3', lacksSdpt3()],
  ['./proximal-gradient.ts', false],
  ['./proximal_gradient.m', lacks('octave-cli', 'octave')],
  ['./proximal_gradient.py', lacksNumpy()],
];
for (const [solver, missing] of SOLVERS) {
  it.skipIf(missing)(`passes ${solver}`, async () => {
    const command = `conform ${solver} --time-limit 2m --tolerance 1e-6`;
    expect((await nucbench(join(ROOT, 'examples'), command)).exitCode).toBe(0);
  });
}
