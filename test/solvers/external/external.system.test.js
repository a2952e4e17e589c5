import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { generate } from '#dist/generators/generators.js';
import { blasWarning } from '#dist/harness/records/environment.js';
import { BRIDGE_FOLDER } from '#dist/matlab-bridge/interpreter.js';
import { packProgram } from '#dist/matlab-bridge/cone-toolbox.js';
import { encode, ENCODINGS, programSize } from '#dist/solvers/cone/encodings.js';
import { toRows } from '#dist/solvers/linalg/matrix.js';
import csdp, { csdpProgram } from '#dist/solvers/external/csdp.js';
import { dsdpProgram } from '#dist/solvers/external/dsdp.js';
import { solveSdpaFile } from '#dist/solvers/external/sdp-program.js';
import { sdpaProgram } from '#dist/solvers/external/sdpa.js';
import { runSuite, solve } from 'nucbench';
import { folderWith, nucbench, recordsIn, SMALL } from '../../support/cli.js';
import {
  lacks,
  lacksSdpt3,
  lacksSedumi,
  lacksShared,
  SHARED,
  sharedFiles,
} from '../../support/needs.js';
import { prepared } from '../../support/numerics.js';

function plainHost() {
  const folder = folderWith();
  const run = async (command, args) => {
    const { exitCode, signal, all } = await execa(command, args, {
      cwd: folder,
      all: true,
      reject: false,
      env: { OPENBLAS_NUM_THREADS: '1' },
    });
    return { exitCode, signal, output: all, seconds: 1 };
  };
  return { folder, threads: 1, run };
}

async function optimumOf(program, text) {
  const { outcome, x } = await solveSdpaFile(program, text, 1e-8, plainHost());
  const cost = text
    .split('\n')
    .filter((line) => !/^["*]/.test(line))[3]
    .match(/[^\s,{}]+/g);
  return outcome === 'finished'
    ? x.reduce((total, value, index) => total + value * cost[index], 0)
    : outcome;
}

// Minimise −x with (x + 1)·I ⪰ 0, where a negative size makes the block diagonal.
const unbounded = (size) => `1\n1\n${size}\n-1\n0 1 1 1 -1\n0 1 2 2 -1\n1 1 1 1 1\n1 1 2 2 1\n`;

it.skipIf(lacks('dsdp5', 'dsdp'))(
  'does not take the start that DSDP gave up at for a solution',
  async () => {
    await expect(optimumOf(dsdpProgram, unbounded('2'))).rejects.toThrow(
      /Infeasible Starting Point/,
    );
  },
);

const noShared = lacksShared();
const sharedInstances = () => [
  { ...sharedFiles('uniform10'), lambda: 1 },
  { ...sharedFiles('stock04'), lambda: 0.012, radius: 0.8390506618722607 },
];
const SHARED_OPTIMA = [40.94090934571338, 0.16210853789374066, 0.30407985990254705 / 2];

for (const [name, program] of Object.entries({
  csdp: csdpProgram,
  sdpa: sdpaProgram,
  dsdp: dsdpProgram,
})) {
  describe.skipIf(lacks(program.command, program.debianPackage))(name, () => {
    it.skipIf(noShared).each([
      ['truss1', -8.999996],
      ['control1', 17.78463],
      ['theta1', 23],
      ['arch0', 0.566517],
      ['infp1', 'primal infeasible'],
      ['infd1', 'dual infeasible'],
    ])("gives SDPLIB's %s its published answer, %s", async (problem, expected) => {
      const found = await optimumOf(
        program,
        readFileSync(join(SHARED, `sdplib/${problem}.dat-s`), 'utf8'),
      );
      expect(found).toEqual(typeof expected === 'string' ? expected : expect.closeTo(expected, 4));
    });

    it('tells an infeasible problem from an unbounded one', async () => {
      expect(
        await optimumOf(program, '1\n1\n2\n1\n0 1 1 1 1\n0 1 2 2 1\n1 1 1 1 1\n1 1 2 2 -1\n'),
      ).toBe('primal infeasible');
      expect(await optimumOf(program, unbounded('-2'))).toBe('dual infeasible');
    });

    it('fails with a message on a broken file', async () => {
      await expect(solveSdpaFile(program, 'nonsense\n', 1e-8, plainHost())).rejects.toThrow(
        /gave no solution/,
      );
    });

    it.skipIf(noShared)('solves uniform10 and stock04 in every encoding', async () => {
      const records = await runSuite(
        {
          instances: sharedInstances(),
          solvers: ENCODINGS.map((encoding) => `${name}:${encoding}`),
        },
        { out: folderWith() },
      );
      records.forEach((record, index) => {
        // SDPA can stop a little short, and then has to say so.
        expect(record.status, record.message).toBe(
          name === 'sdpa' && record.error > 1e-8 ? 'inaccurate' : 'solved',
        );
        expect(record.objective / SHARED_OPTIMA[Math.floor(index / 3)]).toBeCloseTo(1, 7);
        expect(record).toMatchObject({
          encoding: ENCODINGS[index % 3],
          solverVersion: expect.stringMatching(/^\d/),
          blas: expect.stringContaining('OpenBLAS'),
        });
        expect(record.iterations).toBeGreaterThan(5);
        expect(record.iterations).toBeLessThan(100);
      });
    });
  });
}

describe.skipIf(lacks('csdp', 'coinor-csdp'))('cone programs', () => {
  it.each(ENCODINGS)(
    'exported as %s have the optimum that solve finds, in all three forms',
    async (encoding) => {
      const folder = folderWith();
      await nucbench(folder, 'generate uniform --q 3 --out .');
      for (const form of ['--lambda 0.5', '--radius 1', '--residual 8']) {
        const flags = `--predictors predictors.csv --responses responses.csv ${form}`;
        await nucbench(folder, `export ${flags} --encoding ${encoding} --out p.dat-s`);
        const { reducedObjective } = JSON.parse(
          (await nucbench(folder, `solve ${flags} --json`)).stdout,
        );
        expect(
          await optimumOf(csdpProgram, readFileSync(join(folder, 'p.dat-s'), 'utf8')),
        ).toBeCloseTo(reducedObjective, 6);
      }
    },
  );

  it('are refused at once, with an estimate, when they cannot fit', async () => {
    const suite = {
      instances: [{ ...SMALL, q: [40, 60] }],
      solvers: ['csdp'],
      limits: { memory: '1GB' },
    };
    const [large, larger] = await runSuite(suite, { out: folderWith() });
    expect(large).toMatchObject({
      status: 'out-of-memory',
      message: expect.stringContaining('an estimated'),
    });
    expect(large.estimatedBytes).toBeGreaterThan(2 ** 30);
    expect(large.peakBytes).toBeUndefined();
    expect(larger).toMatchObject({
      status: 'unsupported',
      message: expect.stringMatching(/23169.*23493/),
    });
  });
});

it('lets a CSDP without the 32-bit limit take (120, 60)', () => {
  // What a build with BIT64 says to a file that ends after its first line.
  const folder = folderWith({
    csdp: `#!/bin/sh\necho "Incorect SDPA file. Couldn't read nBLOCKS."; exit 201\n`,
  });
  chmodSync(join(folder, 'csdp'), 0o755);
  vi.stubEnv('PATH', folder);
  onTestFinished(() => vi.unstubAllEnvs());
  const { bytes, refusal } = csdp.estimate({ rows: 120, columns: 60, lambda: 1 }, {});
  expect(refusal).toBeUndefined();
  expect(bytes).toBeGreaterThan(8 * 23_493 ** 2);
});

it('predicts the size of each encoding', () => {
  for (const encoding of [...ENCODINGS, 'native']) {
    for (const form of [
      { name: 'penalised', value: 1 },
      { name: 'radius', value: 1 },
    ]) {
      const { problem } = prepared(generate({ generator: 'uniform', p: 5, q: 3, seed: 1 }), form);
      const { cost, cones } = encode(problem, encoding);
      const blockEntries = cones.reduce(
        (total, { kind, size }) => total + (kind === 'semidefinite' ? size ** 2 : 0),
        0,
      );
      expect(programSize(problem, encoding)).toEqual({ variables: cost.length, blockEntries });
    }
  }
});

it('warns when OpenBLAS has fallen back to a slow kernel', async () => {
  const folder = folderWith({ csdp: '#!/bin/sh\necho "Core: Prescott" >&2; echo "CSDP 6.2.0"\n' });
  chmodSync(join(folder, 'csdp'), 0o755);
  const { stderr, stdout } = await nucbench(folder, 'solvers', { env: { PATH: folder } });
  expect(stderr).toMatch(/csdp ran on OpenBLAS Prescott/);
  expect(stdout).toMatch(/sdpa .*not installed: sudo apt-get install sdpa/);
  expect(blasWarning('csdp', 'OpenBLAS Haswell')).toBeUndefined();
});

it('runs Table 1 on a machine with nothing but Node', async () => {
  const folder = folderWith();
  const { exitCode, stderr } = await nucbench(folder, 'table1 --sizes 3 --out .', {
    env: { PATH: folder, SDPT3_PATH: '' },
  });
  expect([exitCode, recordsIn(folder).map(({ solver, status }) => `${solver} ${status}`)]).toEqual([
    0,
    ['vns solved', 'ipm solved', 'conic solved'],
  ]);
  expect(stderr).toMatch(/^csdp is not installed: sudo apt-get install coinor-csdp$/m);
  expect(stderr).toMatch(/^sdpt3 is not installed/m);
});

it.skipIf(lacks('octave-cli', 'octave'))(
  "SDPT3's cone data is feasible, and has the right cost, at a known optimum",
  async () => {
    const { problem, reference } = prepared(generate({ generator: 'uniform', q: 3, seed: 1 }), {
      name: 'penalised',
      value: 0.5,
    });
    // Builds y = (X, r, s, Y, t) of (29) from X alone, and prints its cost and its least slack in each cone.
    const script = `read = @(name) fread(fopen(name), Inf, 'double');
    [blk, At, C, b] = nucbench_cone_data(read('program'));
    X = reshape(read('X'), 6, 3); r = norm(read('d') .* X - reshape(read('H'), 6, 3), 'fro')^2 / 4;
    [V, D] = eig([zeros(3), X'; X, zeros(6)]); Y = V * max(D, 0) * V';
    y = [X(:); r; 0; Y(triu(true(9))); trace(Y)];
    printf('%.17g', -b' * y);
    for k = 1:rows(blk)
      z = At{k} * y;
      if blk{k, 1} == 's'
        S = zeros(9); S(triu(true(9))) = z; S = diag(diag(S)) + (triu(S, 1) + triu(S, 1)') / sqrt(2);
        slack = min(eig(full(C{k}) - S));
      else
        z = C{k} - z; slack = z(1) - norm(z(2:end));
      end
      printf(' %s %.17g', blk{k, 1}, slack);
    end`;
    const folder = folderWith({ 'check.m': script });
    for (const [name, values] of Object.entries({
      program: packProgram(encode(problem, 'native'), 1e-8),
      X: reference.X,
      d: problem.diagonal,
      H: problem.H,
    })) {
      writeFileSync(join(folder, name), values);
    }
    const { stdout } = await execa(
      'octave-cli',
      ['--norc', '--no-history', '--quiet', '--path', BRIDGE_FOLDER, 'check.m'],
      { cwd: folder },
    );
    const active = expect.closeTo(0, 12);
    expect(stdout.split(' ').map((word) => (/^[a-z]$/.test(word) ? word : Number(word)))).toEqual([
      expect.closeTo(reference.bound, 10),
      'q',
      active,
      's',
      active,
      's',
      active,
      'l',
      active,
    ]);
  },
);

it.skipIf(lacksSdpt3() || noShared)('the real SDPT3 solves uniform10 and stock04', async () => {
  const records = await runSuite(
    { instances: sharedInstances(), solvers: ['sdpt3'] },
    { out: folderWith() },
  );
  expect(records.map(({ status, clock }) => `${status} ${clock}`)).toEqual(
    Array(3).fill('solved solver'),
  );
  records.forEach(({ objective }, index) =>
    expect(objective / SHARED_OPTIMA[index]).toBeCloseTo(1, 8),
  );
});

for (const [solver, missing] of Object.entries({
  csdp: lacks('csdp', 'coinor-csdp'),
  'sdpa:rows': lacks('sdpa', 'sdpa'),
  'dsdp:compact': lacks('dsdp5', 'dsdp'),
  sdpt3: lacksSdpt3(),
  sedumi: lacksSedumi(),
})) {
  it.skipIf(missing)(`${solver} takes a weight matrix`, async () => {
    const { A, B } = generate({ generator: 'uniform', l: 12, p: 4, q: 2, seed: 1 });
    const weights = [
      [4, 1],
      [1, 0.5],
    ];
    const request = {
      predictors: toRows(A),
      responses: toRows(B),
      weights,
      solver,
      tolerance: 1e-7,
    };
    for (const form of [{ lambda: 0.3 }, { radius: 0.5 }]) {
      expect((await solve({ ...request, ...form })).record).toMatchObject({
        status: 'solved',
        instance: { weights: expect.any(String) },
      });
    }
  });
}
