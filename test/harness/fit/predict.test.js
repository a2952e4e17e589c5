import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { Matrix } from 'ml-matrix';
import { beforeAll, describe, expect, it } from 'vitest';
import { crossValidate, InputError, predict } from 'nucbench';
import { readWeights } from '#dist/harness/instance/read-weights.js';
import { readModel } from '#dist/harness/fit/saved-model.js';
import { toRows } from '#dist/solvers/linalg/matrix.js';
import { folderWith, nucbench, ROOT } from '../../support/cli.js';
import { distance, random } from '../../support/numerics.js';

const FIXTURE = join(ROOT, 'test/fixtures/version-1/model.json');
const SITES = ['east', 'north', 'west'];
const rows = random(24, 4, 1)
  .to2DArray()
  .map(([dose, age, a, b], i) => {
    const factor = dose + age + (i % 3);
    return [dose, SITES[i % 3], 40 + 9 * age, 70 + factor + a, 120 - 2 * factor + b];
  });
const labels = rows.map((_, i) => `visit ${i % 4}`);
const csv = (...lines) => `${lines.join('\n')}\n`;
const folder = folderWith({
  'trial.csv': csv('dose,site,age,pulse,bp', ...rows),
  'folds.csv': csv('visit', ...labels),
  'w.csv': csv('bp,pulse', '1,0.5', '0.5,3'),
  'new.csv': csv('AGE,remark,site,pulse,dose', '50,tall,west,0,0.5', '30,short,east,0,-1'),
  'gaps.csv': csv('dose,site,age', '1,west,', '0.5,west,50'),
  'no-age.csv': csv('dose,site', '1,west'),
  'south.csv': csv('dose,site,age', '1,south,3'),
  'cut.json': '{"format": "nucbench-model", "version": 1, "coe',
});
const run = (args) => nucbench(folder, args);
const thrownBy = (action) => {
  try {
    action();
  } catch (error) {
    return error instanceof InputError ? error.message : error;
  }
};

describe('from a file to a tuned model and its predictions', () => {
  const oneHot = ([dose, site, age]) => [
    dose,
    ...SITES.map((level) => Number(level === site)),
    age,
  ];
  let solved, expected;
  beforeAll(async () => {
    solved = await run(
      'solve --data trial.csv --responses pulse,bp --categorical site --intercept --standardise --weights w.csv --folds folds.csv --path 8 --model model.json --out fit --json',
    );
    expected = await crossValidate({
      predictors: rows.map(oneHot),
      responses: rows.map((row) => row.slice(3)),
      intercept: true,
      standardise: true,
      weights: [
        [3, 0.5],
        [0.5, 1],
      ],
      folds: labels,
      path: 8,
    });
  });

  it("prints one record, with the library's errors, and writes its tables and chart", () => {
    expect([solved.exitCode, solved.stderr]).toEqual([
      0,
      expect.stringContaining('--weighted-error'),
    ]);
    expect(solved.stderr).not.toContain('linear combinations');
    const { cv, instance, timing } = JSON.parse(solved.stdout);
    expect(cv.errors).toEqual(expected.cv.errors.map((error) => expect.closeTo(error, 9)));
    expect([instance.lambda, instance.standardised, timing]).toEqual([cv.best, true, 'cold']);
    const file = (name) => readFileSync(join(folder, 'fit', name), 'utf8');
    expect(parse(file('cv-errors.csv'), { from: 2 }).map((row) => Number(row[3]))).toEqual(
      cv.errors,
    );
    expect(parse(file('cv-folds.csv'), { from: 2 }).flat()).toEqual(labels);
    expect(file('cv.svg')).toMatch(/Rank.*One standard error: λ/s);
  });

  it('matches reordered and extra columns by name, and encodes levels', async () => {
    const { exitCode, stdout } = await run('predict --model model.json --data new.csv');
    const [header, ...values] = parse(stdout, { cast: true });
    expect([exitCode, header]).toEqual([0, ['pulse', 'bp']]);
    const wanted = predict(
      expected.model,
      [
        [0.5, 'west', 50],
        [-1, 'east', 30],
      ].map(oneHot),
    );
    expect(distance(new Matrix(values), new Matrix(wanted))).toBeLessThan(1e-9);
  });

  it('numbers the rows where some are dropped', async () => {
    await run('predict --model model.json --predictors gaps.csv --drop-missing --out gaps-out.csv');
    expect(readFileSync(join(folder, 'gaps-out.csv'), 'utf8')).toMatch(
      /^row,pulse,bp\n2,[^\n]+\n$/,
    );
  });

  it.each([
    ['--data no-age.csv', /age/],
    ['--data south.csv', /line 2.*south/],
    ['--data new.csv --out model.json', /would be overwritten/],
    ['--out x.csv', /--predictors FILE or --data FILE/],
  ])('refuses predict %s', async (args, message) => {
    const { exitCode, stdout, stderr } = await run(`predict --model model.json ${args}`);
    expect([exitCode, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
  });
});

describe('a model of version 1', () => {
  const model = () => readModel(FIXTURE);

  it('opens whole, and predicts what it always did', () => {
    expect(model()).toEqual(JSON.parse(readFileSync(FIXTURE, 'utf8')));
    const wanted = [73.51589443125441, 113.32118961670406].map((value) =>
      expect.closeTo(value, 10),
    );
    const byName = { Age: 50, site: 'west', dose: 0.5, remark: 'tall' };
    expect(predict(model(), [byName, [0.5, 'west', 50]])).toEqual([wanted, wanted]);
  });

  it.each([
    [[0.5, 'west'], /2 entries.*3 columns/],
    [{ dose: 1, site: 'west' }, /no "age"/],
    [[1, 'south', 3], /"south", not one of east, north, west/],
    [[NaN, 'west', 3], /rows\[0\]\["dose"\] is NaN/],
    [[1.7e308, 'west', 1.7e308], /overflows/],
    [7, /a list or an object/],
  ])('refuses the row %j', (row, message) => {
    expect(thrownBy(() => predict(model(), [row]))).toMatch(message);
  });

  it.each([
    [{ version: 2 }, /newer than this nucbench/],
    [{ format: 'other' }, /not a model/],
    [{ intercept: [1] }, /"intercept" must be 2 numbers/],
    [{ coefficients: [[1, 2]] }, /5 rows of 2/],
    [{ coefficients: [[null]] }, /bad field "coefficients.0.0"/],
    [{ encoding: { width: 1, columns: [] } }, /0 predictors, not 5/],
  ])('is refused when altered by %j', (change, message) => {
    expect(thrownBy(() => predict({ ...model(), ...change }, []))).toMatch(message);
  });

  it.each([
    ['cut.json', /cut short/],
    ['trial.csv', /not a model/],
    ['none.json', /no such file/],
  ])('is not to be had from %s', (name, message) => {
    expect(thrownBy(() => readModel(join(folder, name)))).toMatch(message);
  });
});

describe('a file of weights', () => {
  const read = (text) => readWeights(join(folderWith({ 'w.csv': text }), 'w.csv'), ['a', 'b', 'c']);
  const FULL = [
    [4, 1, 0],
    [1, 5, 2],
    [0, 2, 6],
  ];
  const DIAGONAL = [
    [4, 0, 0],
    [0, 5, 0],
    [0, 0, 6],
  ];

  it.each([
    [csv(...FULL), FULL],
    [csv('V1,V2,V3', ...FULL), FULL],
    [csv('C,a,b', '6,0,2', '0,4,1', '2,1,5'), FULL],
    [csv(',c,a,b', 'a,0,4,1', 'b,2,1,5', 'c,6,0,2'), FULL],
    [csv('4,5,6'), DIAGONAL],
    [csv(1, 2, 3), Matrix.diag([1, 2, 3]).to2DArray()],
    [csv('c,a,b', '6,4,5'), DIAGONAL],
    [csv('name,weight', 'b,5', 'c,6', 'a,4'), DIAGONAL],
  ])('is lined up with the responses: %j', (text, W) => {
    expect(toRows(read(text).W)).toEqual(W);
  });

  it('is read by its shape, where small whole numbers could mean something else', () => {
    const steps = [
      [1, 2, 3],
      [2, 7, 8],
      [3, 8, 20],
    ];
    expect(toRows(read(csv(...steps)).W)).toEqual(steps);
    const path = join(folderWith({ 'w.csv': '2,1\n1,2\n' }), 'w.csv');
    expect([...readWeights(path, ['a', 'b']).W.data]).toEqual([2, 1, 1, 2]);
  });

  it.each([
    [csv('a,b,d', ...FULL), /no weights for c/],
    [csv('1,0', '0,1'), /w.csv: .*must be 3 × 3/],
    [csv('1,2,0', '2,1,0', '0,0,1'), /w.csv: .*not positive definite/],
  ])('is refused: %j', (text, message) => {
    expect(thrownBy(() => read(text))).toMatch(message);
  });
});
