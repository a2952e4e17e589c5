// Which rows and columns are fitted, and that the user is told.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readDataset } from '#dist/formats/read-dataset.js';
import { readPredictors } from '#dist/formats/read-predictors.js';
import { toRows } from '#dist/solvers/linalg/matrix.js';
import { folderWith, nucbench, write } from '../support/cli.js';
import { lacksShared, SHARED } from '../support/needs.js';

const folder = folderWith();
/** A slash ends a line. */
const file = (text, name = 'a.csv') =>
  join(write(folder, { [name]: `${text.replaceAll(' / ', '\n')}\n` }), name);
const one = (text, options) => readDataset({ data: file(text), responses: 'y', ...options });
const two = (a, b, options) =>
  readDataset({ predictors: file(a), responses: file(b, 'b.csv'), ...options });
const namesOf = ({ predictorNames, responseNames }) => `${predictorNames} ~ ${responseNames}`;

describe('a key in both files', () => {
  it.each([
    ['first', 'id,a / 7,1.5 / 9,2.5 / 8,4', 'id,y / 7,3 / 9,1 / 8,2'],
    ['last, in another letter case', 'a,ID / 1.5,7 / 2.5,9 / 4,8', 'y,id / 3,7.0 / 1,9.0 / 2,8.0'],
    ['of times', 't,a / 0.5,1.5 / 1.25,2.5 / 2,4', 't,y / 0.5,3 / 1.25,1 / 2,2'],
    ['of two columns', 'g,n,a / 1,1,1.5 / 1,2,2.5 / 2,1,4', 'g,n,y / 1,1,3 / 1,2,1 / 2,1,2'],
  ])('is not fitted: %s', (_, a, b) => {
    const dataset = two(a, b);
    expect([namesOf(dataset), dataset.rowNames.length]).toEqual(['a ~ y', 3]);
    expect(dataset.notes).toEqual([expect.stringMatching(/share the key .*, which is not fitted/)]);
  });

  it('is not encoded either', () => {
    const [a, b] = ['a,id / 1.5,p / 2.5,q / 4,r', 'y,id / 3,p / 1,q / 2,r'];
    expect(namesOf(two(a, b, { categorical: true }))).toBe('a ~ y');
  });

  it('shows rows that are out of order', () => {
    expect(() => two('id,a / 7,1.5 / 9,2.5 / 8,4', 'id,y / 7,3 / 8,1 / 9,2')).toThrow(
      'the same id in another order: sample 2 is "9" in one and "8" in the other',
    );
  });

  it.each([
    ['its values repeat', 'g,a / 1,1.5 / 1,2.5 / 2,4', 'g,y / 1,3 / 1,1 / 2,2', {}],
    ['told', 'g,a / 7,1.5 / 9,2.5 / 8,4', 'g,y / 7,3 / 9,1 / 8,2', { format: { rowNames: false } }],
  ])('is fitted, with a note, if %s', (_, a, b, options) => {
    const dataset = two(a, b, options);
    expect(namesOf(dataset)).toBe('g,a ~ g,y');
    expect(dataset.notes).toEqual([expect.stringMatching(/both a predictor and a response/)]);
  });

  it('is not a name that two different columns share', () => {
    const dataset = two('V1,V2 / 1.5,1 / 2.5,2 / 4,3', 'V1,V2 / 3.5,3 / 1,1 / 2,2');
    expect([namesOf(dataset), dataset.notes]).toEqual(['V1,V2 ~ V1,V2', []]);
  });
});

describe('a logical column', () => {
  it.each([
    ['True', 'False'],
    ['TRUE', 'FALSE'],
    ['WAHR', 'FALSCH'],
    ['true', '0'],
  ])('of %s and %s is 1 and 0, as a predictor or a response', (yes, no) => {
    const { A, B, notes } = one(`g,y / ${yes},${no} / ${no},${yes} / ${yes},${yes}`);
    expect([...A.data, ...B.data]).toEqual([1, 0, 1, 0, 1, 1]);
    expect(notes).toEqual([expect.stringMatching(/read true as 1 and false as 0 in g, y$/)]);
  });

  it('may have gaps, but no other numbers', () => {
    expect([...one('g,y / True,1 / ,2 / False,3', { dropMissing: true }).B.data]).toEqual([1, 3]);
    expect(() => one('g,y / 2.5,1 / TRUE,2 / 4,3')).toThrow('line 3, column 1 (g): "TRUE" is not');
  });

  it('keeps its levels if it is encoded, however new rows spell them', () => {
    const { encoding } = one('g,y / True,1 / False,2', { categorical: true });
    expect(toRows(readPredictors(file('g / TRUE / FALSE'), encoding).A)).toEqual([
      [0, 1],
      [1, 0],
    ]);
  });
});

it.each([
  ['text', 'x,y1,y2,y3 / 1,2,p,3 / 4,5,q,7', '(y2): "p" is not a number'],
  ['nothing', 'x,y1,y2,y3 / 1,2,,3 / 4,5,,7', '(y2): the value is missing'],
])('refuses a response of %s inside a range', (_, text, message) => {
  expect(() => one(text, { responses: 'y1:y3' })).toThrow(message);
});

it.each([
  ['Run,May, / n,a,y /  / 0,1.5,2 / 1,2.5,4', 'n,a ~ y'],
  ['Site,,North, / a,,c,y / 1.5,2,3,4 / 2.5,6,7,9', 'a,x2,c ~ y'],
  ['Before,,After, / a,b,a,y / 1.5,2,3,4 / 2.5,6,7,9', 'Before.a,Before.b,After.a ~ After.y'],
])('tells a title from a level of the header in %s', (text, names) => {
  expect(namesOf(one(text))).toBe(names);
});

describe('the levels that ARFF declares', () => {
  const arff = (rows) =>
    `@relation r / @attribute region {EU,NA,SA} / @attribute y numeric / @data / ${rows}`;

  it('each get a predictor, seen or not, and NA is one of them', () => {
    const { A, predictorNames, encoding } = one(arff('NA,1 / EU,2'), { categorical: true });
    expect(predictorNames).toEqual(['region=EU', 'region=NA', 'region=SA']);
    expect([...A.data]).toEqual([0, 1, 1, 0, 0, 0]);
    for (const text of [arff('SA,? / NA,?'), 'region / SA / NA']) {
      expect(toRows(readPredictors(file(text), encoding).A).flat()).toEqual([0, 0, 1, 0, 1, 0]);
    }
  });

  it('leave ? a missing value', () => {
    expect(() => one(arff('NA,1 / ?,2'), { categorical: true })).toThrow('the value is missing');
  });
});

describe('new rows for a model whose names are numbers', () => {
  const encodingOf = (names) =>
    two(`${names} / 1,2,3 / 4,5,7`, 'y / 1 / 2', { format: { header: true } }).encoding;
  const rowsOf = (text, names = '400,912.5,1100') =>
    toRows(readPredictors(file(text, 'new.csv'), encodingOf(names)).A);

  it.each([
    '400,912.5,1100 / 0.1,0.2,0.3',
    '1100.0,400.0,912.50 / 0.3,0.1,0.2',
    '400;912,5;1100 / 0,1;0,2;0,3',
    'id,400,912.5,1100 / s1,0.1,0.2,0.3',
    '0.1,0.2,0.3',
  ])('are one sample in %s', (text) => expect(rowsOf(text)).toEqual([[0.1, 0.2, 0.3]]));

  it('are refused under a header that lacks one name', () => {
    expect(() => rowsOf('400,912.5,1200 / 0.1,0.2,0.3')).toThrow('has no column "1100"');
  });

  it('keep a first row of counts that are the names in another order', () => {
    expect(rowsOf('2,0,1 / 5,3,1', '0,1,2')).toHaveLength(2);
  });
});

describe.skipIf(lacksShared())('the shared faults', () => {
  const faults = join(SHARED, 'faults/columns');
  const model = join(folder, 'model.json');
  const solve = (flags, ...more) =>
    nucbench(faults, [...`solve --intercept --lambda 0.1 --json ${flags}`.split(' '), ...more]);

  it.each([
    ['--predictors id-x.csv --responses id-y.csv', 1.4499624],
    ['--data bool.csv --responses y', 0.5225016],
    ['--data bool-response.csv --responses y1:y2', 18.570698],
    ['--data level-na.arff --responses y --categorical', 0.3837111],
    ['--data side-note.xlsx --responses y --predictors x,g', 0.5225016],
    ['--data root-workbook.xlsx --responses y', 0.5225016],
    ['--data backslash.xlsx --responses y', 0.5225016],
    ['--data two-header.csv --responses y', 0.5225016],
  ])('%s', async (flags, optimum) => {
    expect(JSON.parse((await solve(flags)).stdout).objective).toBeCloseTo(optimum, 6);
  });

  it.each([
    ['spectra-new.csv', 2],
    ['one-sample.npy', 1],
  ])('predicts from %s', async (name, count) => {
    await solve('--predictors spectra.csv --responses lab.csv --header yes --model', model);
    const { stdout } = await nucbench(faults, ['predict', '--model', model, '--data', name]);
    const [, ...lines] = stdout.split('\n');
    expect(lines).toHaveLength(count);
    expect(lines[0]).toMatch(/^10\.3482\d*,3\.1919\d*$/);
  });
});
