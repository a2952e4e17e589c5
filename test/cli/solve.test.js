import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { execa } from 'execa';
import { Matrix, solve as leastSquares } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { InputError, solve } from 'nucbench';
import { CLI, folderWith, nucbench, plugin, ROOT } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { distance, random } from '../support/numerics.js';

const [A, B] = [random(25, 3, 1).add(2), random(25, 2, 2).add(5)];
const csv = (header, M) => [header, ...M.to2DArray()].join('\n');
const folder = folderWith({
  'a.csv': csv('"age, years",=dose,weight', A),
  'mine/omega.csv': csv('pulse,bp', B),
  'mine/responses.csv': csv('pulse,bp', B),
  'b.csv': csv('pulse,bp', B),
  'both.csv': csv(
    '"age, years",=dose,weight,pulse,bp',
    new Matrix(25, 5).setSubMatrix(A, 0, 0).setSubMatrix(B, 0, 3),
  ),
  'odd.csv': csv(
    'same,twin,flat,huge',
    new Matrix([
      A.getColumn(0),
      A.getColumn(0),
      Array(25).fill(1),
      A.getColumn(1).map((x) => x * 1e8),
    ]).transpose(),
  ),
  'wrong.mjs': plugin('wrong', 'return { X: X.map((x) => x + 1) };'),
});
const DATA = 'solve --predictors a.csv --responses b.csv';
const run = (args) => nucbench(folder, args);
const table = (name) => parse(readFileSync(join(folder, name)));

describe('solve', () => {
  it('at λ = 0 with an intercept is ordinary least squares', async () => {
    const { exitCode, stdout, stderr } = await run(
      `${DATA} --lambda 0 --intercept --coefficients u.csv`,
    );
    expect([exitCode, stderr]).toEqual([0, expect.stringContaining('least-squares fit')]);
    expect(stdout).toMatch(/rank +2.*age, years.*pulse/s);
    const [header, ...rows] = table('u.csv');
    expect([header, rows.map(([name]) => name)]).toEqual([
      ['predictor', 'pulse', 'bp'],
      ['(intercept)', 'age, years', "'=dose", 'weight'],
    ]);
    expect(
      distance(
        new Matrix(rows.map((row) => row.slice(1).map(Number))),
        leastSquares(A.clone().addColumn(0, Array(25).fill(1)), B),
      ),
    ).toBeLessThan(1e-12);
  });

  it('prints one record whose factors give its objective, from two files or one', async () => {
    const { objective, model, rank } = JSON.parse((await run(`${DATA} --lambda 20 --json`)).stdout);
    const U = new Matrix(model.gamma).mmul(new Matrix(model.omega));
    expect([rank, A.mmul(U).sub(B).norm() ** 2 / 2 + 20 * model.singularValues[0]]).toEqual([
      1,
      expect.closeTo(objective, 8),
    ]);
    expect(
      JSON.parse(
        (await run('solve --data both.csv --responses pulse,bp --lambda 20 --json')).stdout,
      ).objective,
    ).toBe(objective);
  });

  it('follows a path from zero to full rank, and charts it', async () => {
    expect((await run(`${DATA} --intercept --path 6 --out path`)).exitCode).toBe(0);
    const ranks = table('path/path.csv')
      .slice(1)
      .map((row) => Number(row[2]));
    expect([ranks[0], ranks.at(-1), ranks]).toEqual([0, 2, ranks.toSorted()]);
    expect(readFileSync(join(folder, 'path/path.svg'), 'utf8')).toContain('σ2');
    expect(table('path/coefficients.csv')).toHaveLength(1 + 6 * 4);
  });

  it('warns of what would surprise, and of a hopeless vns before it starts', async () => {
    const { exitCode, stderr, stdout } = await run(
      'solve --predictors odd.csv --responses b.csv --intercept --solver vns --tolerance 1e-13 --lambda 1e3 --time-limit 200ms',
    );
    for (const warning of [
      'constant predictor flat',
      'have rank 2',
      'consider standardising',
      'vns may need',
    ])
      expect(stderr).toContain(warning);
    expect([exitCode, stdout]).toEqual([1, expect.stringMatching(/timeout.*objective/s)]);
    expect((await run(`${DATA} --lambda 1e9`)).stderr).toMatch(
      /--intercept.*every coefficient is zero/s,
    );
  });

  it('cross-validates a path of 20 when given only --cv, and its folds can be used again', async () => {
    const { exitCode, stdout } = await run(`${DATA} --cv 3 --seed 5 --out cv`);
    expect([exitCode, stdout]).toEqual([
      0,
      expect.stringMatching(/best.*Over 3 folds.*status +solved/s),
    ]);
    const { cv } = JSON.parse((await run(`${DATA} --folds cv/cv-folds.csv --json`)).stdout);
    expect(
      table('cv/cv-errors.csv')
        .slice(1)
        .map((row) => Number(row[3])),
    ).toEqual(cv.errors);
    expect(cv.lambdas).toHaveLength(20);
  });

  it('exits with 1 on a wrong answer', async () => {
    expect(await run(`${DATA} --lambda 1 --solver ./wrong.mjs`)).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining('inaccurate'),
    });
    expect(await run(`${DATA} --lambda 1 --cv 2 --solver ./wrong.mjs`)).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('cannot be chosen'),
    });
  });
});

it.each([
  [DATA, /one of --lambda/],
  [`${DATA} --lambda -1`, /from 0/],
  [`${DATA} --lambda 1 --radius 1`, /cannot be used with/],
  [`${DATA} --residual 0.001`, /minimum of ‖B − AU‖² is \d/],
  [`${DATA} --lambda 1 --solver vsn`, /did you mean "vns"/],
  [`${DATA} --lambda 1 --coefficients a.csv`, /would be overwritten/],
  [`${DATA} --cv 26`, /26 folds need at least 26 rows/],
  [`${DATA} --cv 5 --radius 1,2`, /chooses λ, not a radius/],
  [`${DATA} --path 3 --model m.json`, /--model saves one fit/],
  [`${DATA} --lambda 1 --model u.csv --coefficients ./u.csv`, /two outputs/],
  [`${DATA} --lambda 1 --time-limit soon`, /not a duration/],
  [
    'solve --predictors none.csv --responses b.csv --lambda 1',
    /cannot read none.csv: no such file/,
  ],
  [
    'solve --predictors a.csv --responses mine/omega.csv --lambda 1 --out mine',
    /would be overwritten/,
  ],
  ['generate uniform --q 2 --out mine', /not a generated instance/],
  ['table1 --sizes 10,x', /whole number/],
  ['table1 --sizes 100000', /too large/],
  ['table1 --sizes 2 --solvers ipm --out a.csv', /cannot write a.csv/],
  ['generate gauss --q 2 --out x', /uniform, factor/],
  ['run nothing', /no suite file nothing.*quick/],
  ['report .', /cannot read results.jsonl/],
  ['tabel1', /table1/],
])('refuses "%s" with exit code 2 and no stack', async (args, message) => {
  const { exitCode, stdout, stderr } = await run(args);
  expect([exitCode, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/\n +at |a bug/);
});

it('--help loads none of the heavy libraries', async () => {
  const { exitCode, stderr } = await nucbench(folder, '--help', { env: { NODE_DEBUG: 'esm' } });
  expect([exitCode, stderr]).toEqual([0, expect.stringContaining('node_modules/commander')]);
  expect(stderr).not.toMatch(/node_modules\/(vega|ml-matrix|zod|typescript|execa)/);
});

it.skipIf(lacks('cc', 'gcc libopenblas-dev'))(
  'the C baseline takes the steps that vns takes',
  async () => {
    await execa('cc', [
      '-O2',
      join(ROOT, 'bench/vns.c'),
      '-o',
      join(folder, 'baseline'),
      '-lopenblas',
      '-lm',
    ]);
    const solved = async (solver) =>
      JSON.parse(
        (
          await execa(
            process.execPath,
            [CLI, ...`${DATA} --lambda 3 --json --solver ${solver}`.split(' ')],
            { cwd: folder },
          )
        ).stdout,
      );
    const [c, vns] = [await solved('./baseline'), await solved('vns')];
    expect([c.status, c.clock, c.iterations / vns.iterations]).toEqual([
      'solved',
      'solver',
      expect.closeTo(1, 3),
    ]);
  },
);

describe('the library', () => {
  const data = { predictors: A.to2DArray(), responses: B.to2DArray() };

  it('solves', async () => {
    const { record, coefficients, singularValues } = await solve({
      ...data,
      radius: 0.5,
      solver: 'admm',
    });
    expect(record).toMatchObject({
      status: 'solved',
      objective: expect.closeTo(A.mmul(new Matrix(coefficients)).sub(B).norm() ** 2 / 2, 9),
    });
    expect(singularValues.reduce((a, b) => a + b)).toBeCloseTo(0.5, 9);
  });

  it.each([
    {},
    { lambda: -1 },
    { lambda: 1, radius: 1 },
    { lambda: 1, responses: [[1]] },
    { lambda: 1, predictors: data.predictors.with(3, [1, NaN, 1]) },
  ])('refuses bad input %#', async (options) => {
    await expect(solve({ ...data, ...options })).rejects.toThrow(InputError);
  });

  it('exports only what it promises', async () => {
    expect(Object.keys(await import('nucbench')).sort()).toEqual([
      'InputError',
      'crossValidate',
      'predict',
      'renderReport',
      'runSuite',
      'solve',
    ]);
  });
});
