import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { resolveSolver } from '#dist/harness/registry/resolve.js';
import { runConformance } from '#dist/harness/suite/conformance.js';
import { GB } from '#dist/harness/support/units.js';
import { BRIDGE_FOLDER } from '#dist/matlab-bridge/interpreter.js';
import { packProgram } from '#dist/matlab-bridge/cone-toolbox.js';
import { ConeProgram, CONSTANT } from '#dist/solvers/cone/program.js';
import { runSuite } from 'nucbench';
import { folderWith } from '../support/cli.js';
import { lacks, lacksSedumi } from '../support/needs.js';

const LIMITS = { seconds: 120, bytes: 2 * GB };
const sedumi = () => resolveSolver({ solver: 'sedumi' }, { folder: '.' }, LIMITS);
afterEach(() => vi.unstubAllEnvs());

it.each([
  ['', /set SEDUMI_PATH/],
  ['/no/such/folder', /\/no\/such\/folder\) holds no sedumi.m/],
])('says what to do when SEDUMI_PATH is "%s"', async (path, hint) => {
  vi.stubEnv('SEDUMI_PATH', path);
  expect((await sedumi()).obstacle).toEqual({
    status: 'unavailable',
    message: expect.stringMatching(hint),
  });
});

it.skipIf(lacks('octave-cli', 'octave'))(
  'lays out cones as SeDuMi wants: linear, second-order, then whole matrices',
  async () => {
    const program = new ConeProgram();
    const x = program.addVariable(7);
    const matrix = program.addCone('semidefinite', 2);
    program.add(x, matrix, 0, 1, 3);
    program.add(CONSTANT, matrix, 0, 1, 4);
    program.add(x, matrix, 1, 1, 5);
    program.add(x, program.addCone('second-order', 3), 2, 2, 2);
    program.add(CONSTANT, program.addCone('linear', 1), 0, 0, 1);
    const code = `[At, b, c, K] = nucbench_sedumi_data([${packProgram(program, 0)}]');
      printf('%.12g ', b, K.l, K.q, K.s, full(c - At * 10));`;
    const flags = ['--norc', '--no-history', '--quiet', '--path', BRIDGE_FOLDER, '--eval'];
    const { stdout } = await execa('octave-cli', [...flags, code]);
    expect(stdout.trim()).toBe('-7 1 3 2 1 0 0 20 0 34 34 50');
  },
);

const { SEDUMI_PATH } = process.env;
describe.skipIf(lacksSedumi())('the real SeDuMi', () => {
  it('conforms', async () => {
    const records = await runConformance(await sedumi(), 1e-8, LIMITS);
    expect(records.filter(({ status }) => status !== 'solved')).toEqual([]);
  });

  it("solves the paper's smallest size, in more memory than its estimate", async () => {
    const suite = { instances: [{ generator: 'uniform', q: 10, lambda: 1 }], solvers: ['sedumi'] };
    const [record] = await runSuite(suite, { out: folderWith() });
    expect(record).toMatchObject({
      status: 'solved',
      clock: 'solver',
      encoding: 'native',
      verdict: 'numerr 0: solved',
      solverVersion: expect.stringMatching(/^\d+\.\d/),
    });
    const { default: adapter } = await import('#dist/matlab-bridge/sedumi.js');
    const { bytes } = adapter.estimate({ rows: 20, columns: 10, lambda: 1 });
    expect(record.peakBytes - record.idleBytes).toBeGreaterThan(bytes);
  });

  it('gives its own message when its MEX files are missing', async () => {
    const folder = folderWith();
    for (const name of readdirSync(SEDUMI_PATH).filter((file) => file.endsWith('.m'))) {
      cpSync(join(SEDUMI_PATH, name), join(folder, name));
    }
    vi.stubEnv('SEDUMI_PATH', folder);
    expect((await sedumi()).obstacle.message).toMatch(/binaries .* not installed/);
  });
});
