import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa, execaSync } from 'execa';
import { beforeAll, describe, expect, it } from 'vitest';
import { generate } from '#dist/generators/generators.js';
import { toCbfFormat } from '#dist/solvers/cone/cbf-format.js';
import { ConeProgram, CONSTANT } from '#dist/solvers/cone/program.js';
import { sedumiArguments } from '#dist/solvers/cone/sedumi-format.js';
import { folderWith, nucbench } from '../support/cli.js';
import { lacks, PYTHON, lacksSedumi, skipBecause } from '../support/needs.js';
import { prepared } from '../support/numerics.js';

const DATA = '--predictors predictors.csv --responses responses.csv';
const CASES = [
  ['--lambda 0.5', { name: 'penalised', value: 0.5 }],
  ['--radius 1', { name: 'radius', value: 1 }],
  ['--residual 8', { name: 'residual', value: 8 }],
  ['--lambda 0.5 --encoding compact', { name: 'penalised', value: 0.5 }],
];
const instances = CASES.map(([, form]) =>
  prepared(generate({ generator: 'uniform', q: 3, seed: 1 }), form),
);
const optima = instances.map(({ reference }) => expect.closeTo(reference.bound, 5));
const folder = folderWith();

const canImport = (python, modules) =>
  Boolean(python) && !execaSync(python, ['-c', `import ${modules}`], { reject: false }).failed;

/** A file for each case, named 0, 1, … with the extension. */
async function exportAll(format, extension) {
  for (const [index, [flags]] of CASES.entries()) {
    const command = `export ${DATA} ${flags} --format ${format} --out ${index}.${extension}`;
    expect((await nucbench(folder, command)).exitCode).toBe(0);
  }
}

/** What a program prints on its lines that begin with "=". */
async function resultsOf(command, ...args) {
  const { stdout } = await execa(command, args, {
    cwd: folder,
    env: { OPENBLAS_NUM_THREADS: '1' },
  });
  return [...stdout.matchAll(/^= (.*)/gm)].map(([, json]) => JSON.parse(json));
}

const octave = (script) =>
  resultsOf('octave-cli', '--norc', '--no-history', '--quiet', '--eval', script);

beforeAll(() => nucbench(folder, 'generate uniform --q 3 --seed 1 --out .'));

describe('--format sedumi', () => {
  beforeAll(() => exportAll('sedumi', 'mat'));

  it.skipIf(lacks('cvxopt', 'python3-cvxopt python3-scipy', canImport(PYTHON, 'cvxopt, scipy')))(
    'loads in SciPy, and CVXOPT finds the optimum and X',
    async () => {
      const script = `
import json, scipy.io
from cvxopt import matrix, solvers
for index in range(4):
    file = scipy.io.loadmat(f'{index}.mat')
    l, q, s = ([int(size) for size in file['K'][name][0, 0].flat] for name in 'lqs')
    At, c = (matrix(file[name].toarray().T.tolist()) for name in ('At', 'c'))
    found = solvers.conelp(matrix((-file['b']).T.tolist()), At, c, dict(l=l[0], q=q, s=s))
    X = list(found['x'])[:int(file['sizeOfX'].prod())]
    print('=', json.dumps([found['primal objective'], X, file['constant'].item()]))`;
      expect(await resultsOf(PYTHON, '-c', script)).toEqual(
        instances.map(({ reference, reduction, form }, index) => [
          optima[index],
          Array.from(reference.X, (x) => expect.closeTo(x, 2)),
          expect.closeTo(form.name === 'residual' ? 0 : reduction.constant, 10),
        ]),
      );
    },
  );

  it.skipIf(lacks('octave-cli', 'octave'))(
    'loads in Octave with its second-order cone',
    async () => {
      const script = "load 0.mat; disp(['= ' jsonencode({K, size(At), issparse(At)})])";
      expect(await octave(script)).toEqual([[{ l: 1, q: 20, s: [9, 9] }, [183, 66], true]]);
    },
  );

  it.skipIf(lacksSedumi())('is solved by the real SeDuMi', async () => {
    const script = `addpath(getenv('SEDUMI_PATH'));
        for index = 0:3
          load(sprintf('%d.mat', index));
          [~, y] = sedumi(At, b, c, K);
          printf('\\n= %.17g\\n', -b' * y);
        end`;
    expect(await octave(script)).toEqual(optima);
  });

  it('refuses more rows than the file can index', () => {
    const program = new ConeProgram();
    program.addCone('semidefinite', 50_000);
    expect(() => sedumiArguments(program)).toThrow(/2500000000 rows/);
  });
});

describe('--format cbf', () => {
  it('numbers rows and matrices apart, and lists lower triangles', () => {
    const program = new ConeProgram();
    const [x, y] = [program.addVariable(0), program.addVariable(2.5)];
    const cone = program.addCone('second-order', 3);
    const block = program.addCone('semidefinite', 2);
    const slack = program.addCone('linear', 1);
    program.add(x, cone, 2, 2, 3);
    program.add(y, slack, 0, 0, -1);
    program.add(CONSTANT, slack, 0, 0, 7);
    program.add(y, block, 0, 1, 1e-30);
    program.add(CONSTANT, block, 1, 1, 4);
    expect(toCbfFormat(program, ['A note.']).replaceAll('\n', '|').split('||')).toEqual([
      '# A note.|VER|1',
      'OBJSENSE|MIN',
      'VAR|2 1|F 2',
      'PSDCON|1|2',
      'CON|4 2|Q 3|L+ 1',
      'OBJACOORD|1|1 2.5',
      'ACOORD|2|2 0 3|3 1 -1',
      'BCOORD|1|3 7',
      'HCOORD|1|0 1 1 0 1e-30',
      'DCOORD|1|0 1 1 4',
      '',
    ]);
  });

  it('keeps the second-order cone', async () => {
    await nucbench(folder, `export ${DATA} --lambda 1 --format cbf --out new/folder/p.cbf`);
    expect(readFileSync(join(folder, 'new/folder/p.cbf'), 'utf8')).toContain('CON\n21 2\nQ 20\n');
  });

  const python = process.env.NUCBENCH_PYTHON ?? PYTHON;
  it.skipIf(!canImport(python, 'picos') && skipBecause('PICOS is not installed'))(
    'is read by PICOS, and CVXOPT finds the optimum',
    async () => {
      await exportAll('cbf', 'cbf');
      const script = `
import picos
for index in range(4):
    problem = picos.import_cbf(f'{index}.cbf')[0]
    problem.solve(solver='cvxopt')
    print('=', problem.obj_value())`;
      expect(await resultsOf(python, '-c', script)).toEqual(optima);
    },
  );
});

it('refuses a second-order cone in SDPA format, and writes nothing', async () => {
  const { exitCode, stderr } = await nucbench(
    folder,
    `export ${DATA} --lambda 1 --encoding native --out no`,
  );
  expect([exitCode, existsSync(join(folder, 'no'))]).toEqual([2, false]);
  expect(stderr).toMatch(/needs --format sedumi or cbf/);
});

it("writes SDPA format by default, and says so if the file's name suggests another", async () => {
  const { stderr } = await nucbench(folder, `export ${DATA} --lambda 1 --out p.mat`);
  expect(stderr).toMatch(/encoding arrow\nnote: the format is sdpa.*--format sedumi/);
  expect(readFileSync(join(folder, 'p.mat'), 'utf8')).toMatch(/^\* Nuclear-norm/);
});
