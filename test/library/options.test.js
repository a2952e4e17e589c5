import { join } from 'node:path';
import { Command } from 'commander';
import { Matrix, MatrixTransposeView } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { limitsOf } from '#dist/cli/arguments.js';
import { addSolve } from '#dist/cli/commands/solve.js';
import { fileSpecOf, formatOf } from '#dist/cli/data-flags.js';
import { readDataset } from '#dist/formats/read-dataset.js';
import { asFlag } from '#dist/formats/spelling.js';
import { suiteFromObject } from '#dist/harness/suite/source.js';
import { buildSuite } from '#dist/harness/suite/suite.js';
import { crossValidate, InputError, predict, solve } from '#dist/index.js';
import { formsIn } from '#dist/library/options.js';
import { requestOf } from '#dist/library/request.js';
import { folderWith } from '../support/cli.js';

const REFUSED = Symbol('refused');
const predictors = Array.from({ length: 12 }, (_, i) => [i % 7, i % 5, (i * i) % 3]);
const responses = predictors.map(([a, b], i) => [a + b + Math.sin(i), 3 + a - Math.cos(i)]);
const folder = folderWith({
  'd.csv': 'x,u,v,w\n1,2,3,5\n4,5,7,1\n2,8,1,1\n',
  'comma.csv': 'x,u,v,"u,v"\n1,2,3,5\n4,5,7,1\n2,8,1,1\n',
  'run--skip.csv': 'x,--header yes,y\n1,,3\n4,5,7\n2,8,1\n',
  'years.csv': '2001,2002,2003\n1.5,2,3\n4.5,5,7\n2.5,8,1\n3.5,1,1\n',
});

function flags(...args) {
  const program = new Command().exitOverride().configureOutput({ writeErr() {} });
  addSolve(program);
  const [command] = program.commands;
  command.action(() => {}).parse(['--responses', 'u', ...args], { from: 'user' });
  return command.opts();
}

function suite(instance, top = {}) {
  const instances = [{ data: 'd.csv', responses: 'u', lambda: 1, ...instance }];
  return buildSuite(suiteFromObject({ instances, solvers: ['ipm'], ...top }, folder));
}

function request(options) {
  return requestOf({ predictors, responses, ...options }, [], []);
}

/** What a way in makes of a value. A refusal must name the option as it was written there. */
function outcome(name, read) {
  try {
    return read();
  } catch (error) {
    expect(error.name).toMatch(/^(InputError|CommanderError)$/);
    expect(error.message).toContain(name);
    return REFUSED;
  }
}

describe('flags, suites and the library', () => {
  const form = (key) => ({
    suite: [key, (value) => suite({ lambda: undefined, [key]: value }).instances[0].form.value],
    flag: (given) => given[key][0],
    library: (options) => formsIn(options)[0].value,
    cases: [[0], [0.5], [1e300], ...[-1, Infinity, NaN, 'much', ''].map((bad) => [bad, REFUSED])],
  });
  const OPTIONS = {
    lambda: form('lambda'),
    lambdaFraction: form('lambdaFraction'),
    radius: form('radius'),
    residual: form('residual'),
    tolerance: {
      suite: ['tolerance', (tolerance) => suite({}, { tolerance }).tolerances[0]],
      flag: (given) => given.tolerance,
      library: (options) => request(options).tolerance,
      cases: [[1e-13], [5], ...[9e-14, 0, Infinity, NaN, 'tight'].map((bad) => [bad, REFUSED])],
    },
    timeLimit: {
      suite: ['limits.time', (time) => suite({}, { limits: { time } }).limits.seconds ?? 'none'],
      flag: (given) => limitsOf(given).seconds ?? 'none',
      library: (options) => request(options).limits.seconds ?? 'none',
      cases: [[1e-4], ['2m', 120], ['none'], ...[0, -1, NaN, 'soon'].map((bad) => [bad, REFUSED])],
    },
    memoryLimit: {
      suite: ['limits.memory', (memory) => suite({}, { limits: { memory } }).limits.bytes],
      flag: (given) => limitsOf(given).bytes,
      library: (options) => request(options).limits.bytes,
      cases: [['1GB', 2 ** 30], ...['4', '0MB', 'lots', -1].map((bad) => [bad, REFUSED])],
    },
  };

  it.each(Object.entries(OPTIONS))('take the same values of %s', (key, ways) => {
    const [place, inSuite] = ways.suite;
    for (const [value, expected = value] of ways.cases) {
      expect([
        value,
        outcome(asFlag(key), () => ways.flag(flags(`${asFlag(key)}=${value}`))),
        outcome(place, () => inSuite(value)),
        outcome(key, () => ways.library({ [key]: value })),
      ]).toEqual([value, expected, expected, expected]);
    }
  });

  it.each([
    ['header', 'yes', true],
    ['rowNames', 'false', false],
    ['totals', 'perhaps', REFUSED],
    ['delimiter', ',', 'comma'],
    ['delimiter', 'constructor', REFUSED],
    ['decimal', '.', 'point'],
    ['skip', 0, 0],
    ['skip', 1.5, REFUSED],
  ])('take the same format: %s %s', (key, value, expected) => {
    const inSuite = () => suite({ format: { [key]: value } }).instances[0].data.format[key];
    expect(outcome(asFlag(key), () => formatOf(flags(asFlag(key), `${value}`))[key])).toBe(
      expected,
    );
    expect(outcome(`format.${key}`, inSuite)).toBe(expected);
  });

  it.each([
    ['path', 1],
    ['path', 1001],
    ['pathEnd', 1],
    ['seed', -1],
    ['seed', 0.5],
  ])('refuse %s %s alike', async (key, value) => {
    expect(() => flags(`${asFlag(key)}=${value}`)).toThrow(asFlag(key));
    await expect(crossValidate({ predictors, responses, [key]: value })).rejects.toThrow(
      `${key} is ${value}, but must be`,
    );
  });

  it.each([
    [true, true],
    [1, true],
    ['no', false],
    ['maybe', REFUSED],
  ])('take intercept: %s alike', (intercept, expected) => {
    expect(outcome('intercept', () => suite({ intercept }).instances[0].intercept)).toBe(expected);
    expect(outcome('intercept', () => request({ intercept }).intercept)).toBe(expected);
  });

  it('take the same lists of columns', () => {
    const byFlag = readDataset(
      fileSpecOf(flags('--data', join(folder, 'd.csv'), '--responses', 'u, v')),
    );
    const namesIn = (entry) => readDataset(suite(entry).instances[0].data).responseNames;
    expect(byFlag.responseNames).toEqual(['u', 'v']);
    expect(namesIn({ responses: 'u, v' })).toEqual(['u', 'v']);
    expect(namesIn({ responses: 'u,v', data: 'comma.csv' })).toEqual(['u,v']);
  });
});

describe('a message', () => {
  it("suggests a suite's keys, and leaves the user's text alone", () => {
    expect(() => suite({ data: 'run--skip.csv', responses: 'y' })).toThrow(
      /run--skip\.csv, line 2, column 2 \(--header yes\): .*; dropMissing: true drops/,
    );
    expect(() => suite({ data: undefined, predictors: 'years.csv', responses: 'd.csv' })).toThrow(
      'set predictorsFormat: { header: true } or predictorsFormat: { header: false }',
    );
  });

  it("suggests the library's options, and warns of a misspelt one", async () => {
    const { warnings } = await solve({
      predictors,
      responses,
      lambda: 1,
      standardize: true,
      id: 7,
    });
    expect(warnings).toEqual([
      'there is no option "standardize", so it was ignored; did you mean "standardise"?',
      expect.stringMatching(/see intercept: true$/),
    ]);
  });
});

describe('the library', () => {
  it('takes a Matrix, or a view of one, wherever it takes rows', async () => {
    const weights = [
      [2, 1],
      [1, 3],
    ];
    const plain = await solve({ predictors, responses, weights, lambda: 1 });
    const { coefficients, model } = await solve({
      predictors: new MatrixTransposeView(new Matrix(predictors).transpose()),
      responses: new Matrix(responses),
      weights: new Matrix(weights),
      lambda: 1,
    });
    expect(coefficients).toEqual(plain.coefficients);
    expect(predict(model, new Matrix(predictors))).toEqual(predict(model, predictors));
    for (const vector of [Matrix.rowVector([2, 3]), Matrix.columnVector([2, 3])]) {
      expect([...request({ weights: vector }).weights.data]).toEqual([2, 0, 0, 3]);
    }
    expect(() => request({ responses: new Matrix(12, 1).set(3, 0, NaN) })).toThrow(
      'responses[3][0] is NaN',
    );
    expect(() => request({ responses: new Matrix(0, 0) })).toThrow(InputError);
  });

  it('knows a level however the command would', () => {
    const model = {
      format: 'nucbench-model',
      version: 1,
      predictors: ['g=2', 'g=é'],
      responses: ['y'],
      encoding: { width: 1, columns: [{ name: 'g', position: 1, levels: ['2', 'é'] }] },
      coefficients: [[5], [7]],
      record: { status: 'solved' },
    };
    const rows = [[2], ['2.0'], [' 2.000e+00'], ['e\u0301']];
    expect(predict(model, rows)).toEqual([[5], [5], [5], [7]]);
    expect(() => predict(model, [['2.5']])).toThrow('rows[0]["g"] is "2.5", not one of 2, é');
  });
});
