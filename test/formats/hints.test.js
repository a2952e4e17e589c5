// Each hint is taken from the message that gives it, and followed: as a flag, and as a suite's key.
import { join } from 'node:path';
import { Command } from 'commander';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { fileSpecOf, withDataFlags } from '#dist/cli/data-flags.js';
import { readDataset } from '#dist/formats/read-dataset.js';
import { asKey } from '#dist/formats/spelling.js';
import { suiteFromObject } from '#dist/harness/suite/source.js';
import { buildSuite } from '#dist/harness/suite/suite.js';
import { InputError } from '#dist/solvers/input-error.js';
import { toRows } from '#dist/solvers/linalg/matrix.js';
import { folderWith, nucbench, write } from '../support/cli.js';

const FLAG = /--[a-z-]+(?: (?:yes|no|comma|point|space|ipm|\d(?:[\de:,.-]*\d)?)\b)?/g;
const KEY = /\b(?:\w*[fF]ormat: \{.*?\}|(?:dropMissing|categorical|predictors): (?:".*?"|\w+))/g;

const folder = folderWith();
/** A slash ends a line. */
const lines = (text) => `${text.replaceAll(' / ', '\n')}\n`;
const file = (name, text) => join(write(folder, { [name]: lines(text) }), name);
const shown = ({ A, B }) =>
  toRows(A)
    .map((row, i) => `${row.join(' ')} ~ ${toRows(B)[i].join(' ')}`)
    .join(' / ');

/** The error, or else the notes. */
function messageOf(read) {
  try {
    return read().notes.join('\n');
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message;
  }
}

/** The first option that `message` suggests where `cause` matches it. */
function hintIn(message, cause, pattern) {
  expect(message).toMatch(cause);
  const { index, 0: matched } = cause.exec(message);
  const [hint] = message.slice(index + matched.length).match(pattern) ?? [];
  expect(hint, message).toBeDefined();
  return hint;
}

const Y = 'y / 5 / 7 / 6';
const PLAIN = '1.5 2 ~ 5 / 3.5 9 ~ 7 / 4.5 1 ~ 6';
const IDS = '11 1.5 ~ 11 5 / 13 3.5 ~ 13 7 / 12 4.5 ~ 12 6';

// Each case has one file with the response y, or two files; what leads up to the hint; and the data.
// prettier-ignore
const CASES = [
  [['a,b,y / 1.5,2,5 / 8,,1 / 3.5,9,7 / 4.5,1,6'], /is missing/, PLAIN],
  [['a,c,b,y / 1.5,,2,5 / 3.5,,9,7 / 4.5,8,1,6'], /leaving out c keeps 3 rows/, PLAIN],
  [['a,c,d,b,y / 1.5,,1,2,5 / 3.5,,2,9,7 / 4.5,8,,1,6'], /leaving out c, d keeps 3 rows/, PLAIN],
  [['a,g,y / 1.5,p,5 / 3.5,q,7 / 4.5,p,6'], /column of text/, '1.5 1 0 ~ 5 / 3.5 0 1 ~ 7 / 4.5 1 0 ~ 6'],
  [['a,g,y / 1.5,p,5 / 3.5,2,7 / 4.5,p,6'], /"p" is not a number/, '1.5 0 1 ~ 5 / 3.5 1 0 ~ 7 / 4.5 0 1 ~ 6'],
  [['a,1.5,3.5,4.5 / b,2,9,1 / y,5,7,6'], /has a row of that name/, PLAIN],
  [['400.5,500,y / 1.5,2,5 / 3.5,9,7 / 4.5,1,6'], /was taken for data/, PLAIN],
  [['id,a,b,y / s1,1.5,2,5 / 2,3.5,9,7 / s3,4.5,1,6'], /holds row names/, PLAIN],
  [[',a,b,y / 0.5,1.5,2,5 / 0.7,3.5,9,7 / 0.9,4.5,1,6'], /do not look like row names/, PLAIN],
  [[',b,y / 1.5,2,5 / 3.5,9,7 / 4.5,1,6'], /do not look like row names; set .*? or/, PLAIN],
  [[',b,y / 1,2,5 / 3,9,7 / 4,1,6'], /as row names/, '1 2 ~ 5 / 3 9 ~ 7 / 4 1 ~ 6'],
  [[',,b,y / p,0.5,2,5 / p,0.7,9,7 / q,0.5,1,6'], /leaves out the first 2/, '2 ~ 5 / 9 ~ 7 / 1 ~ 6'],
  [[',,b,y / p,1,2,5 / p,3,9,7 / q,1,1,6'], /2 columns as row names/, '1 2 ~ 5 / 3 9 ~ 7 / 1 1 ~ 6'],
  [['run,of,May / a,b,y / 1.5,2,5 / 3.5,9,7 / 4.5,1,6', Y], /if that line is the header/, '1.5 2 5 ~ 5 / 3.5 9 7 ~ 7 / 4.5 1 6 ~ 6'],
  [['run,of,May / a,b,y / 1.5,2,5 / 3.5,9,7 / 4.5,1,6'], /has no column "y"/, PLAIN],
  [['May,2004 / a,b / 1.5,2 / 3.5,9 / 4.5,1', Y], /if it is a title/, PLAIN],
  [['a,2004 / 1.5,2 / 3.5,9 / 4.5,1', Y], /if that line is the header/, PLAIN],
  [['a,b / 1.5,2,1,1 / 3.5,9,1,2 / 4.5,1,0,0', Y], /header of 2 names/, '1.5 2 1 1 ~ 5 / 3.5 9 1 2 ~ 7 / 4.5 1 0 0 ~ 6'],
  [['2001,2002 / 1.5,2 / 3.5,9 / 4.5,1', Y], /could be column names or data/, PLAIN],
  [['908.1,914.3 / 1.5,2 / 3.5,9 / 4.5,1', Y], /if the longer file's first line/, PLAIN],
  [['908.1,914.3 / 1.5,2 / 3.5,9', '0.5 / 5 / 7'], /found no header/, '1.5 2 ~ 5 / 3.5 9 ~ 7'],
  [['1.5,3.5,4.5 / 2,9,1', Y], /seems to be transposed/, PLAIN],
  [['1.5,3.5,4.5 / 2,9,1', '5.0,7.0,6.0'], /may be transposed/, PLAIN],
  [['1,5 / 3,5 / 4,5', Y], /with a decimal comma/, '1 5 ~ 5 / 3 5 ~ 7 / 4 5 ~ 6'],
  [['1,5 / 3,5 / 4,5', Y], /with a decimal comma; set .*? or/, '1.5 ~ 5 / 3.5 ~ 7 / 4.5 ~ 6'],
  [['1,52 200,5 / 3,51 900,5 / 4,55 100,5', Y], /or by spaces; set .*? or/, '1.52 200.5 ~ 5 / 3.51 900.5 ~ 7 / 4.55 100.5 ~ 6'],
  [['a;b;y / 1,500;2;5 / 3,500;9;7 / 4,500;1;6'], /number of thousands; set .*? or/, PLAIN],
  [['a;b;y / 1,500;2;5 / 3,500;9;7'], /number of thousands/, '1500 2 ~ 5 / 3500 9 ~ 7'],
  [['a,b / 1.5,2 / 8,8 / 3.5,9 / 4.5,1', 'y / 5 /  / 7 / 6'], /blank lines are missing/, PLAIN],
  [['n,a,y / p,1.5,5 / q,3.5,7 / Total,5,12'], /as a row of totals/, '1.5 ~ 5 / 3.5 ~ 7 / 5 ~ 12'],
  [['n,a / p,1.5 / q,3.5 / Total,5', 'n,y / p,5 / q,7 / Total,12'], /as a row of totals/, '1.5 ~ 5 / 3.5 ~ 7 / 5 ~ 12'],
  [['n,a,b,y / p,1.5,2,5 / q,3.5,9,7 / r,4.5,1,6 / Total,70,70,70'], /counts as a sample/, PLAIN],
  [['n,a / p,1.5 / q,3.5 / Total,70', 'n,y / p,5 / q,7 / Total,70'], /counts as a sample/, '1.5 ~ 5 / 3.5 ~ 7'],
  [['n,a,y / p,1.5,5 / q,3.5,7 / Total,5,12 / r,1,1'], /in the middle/, '1.5 ~ 5 / 3.5 ~ 7 / 5 ~ 12 / 1 ~ 1'],
  [['id,a / 11,1.5 / 13,3.5 / 12,4.5', 'id,y / 11,5 / 13,7 / 12,6'], /share the key/, IDS],
  [['id,a / 11,1.5 / 13,3.5', 'id,y / 13,5 / 11,7'], /in another order/, '11 1.5 ~ 13 5 / 13 3.5 ~ 11 7'],
  [['no,a / 11,1.5 / 13,3.5 / 12,4.5', 'id,y / 11,5 / 13,7 / 12,6'], /if it holds ids/, '1.5 ~ 5 / 3.5 ~ 7 / 4.5 ~ 6'],
];

describe.each(CASES)('the hint for %j after %s', ([first, second], cause, truth) => {
  const files = () =>
    second
      ? { predictors: file('a.csv', first), responses: file('b.csv', second) }
      : { data: file('a.csv', first), responses: 'y' };

  it('works as a flag', () => {
    const given = Object.entries(files()).flatMap(([key, value]) => [`--${key}`, value]);
    const read = (...more) => {
      const command = withDataFlags(new Command().exitOverride());
      return readDataset(fileSpecOf(command.parse([...given, ...more], { from: 'user' }).opts()));
    };
    expect(shown(read(...hintIn(messageOf(read), cause, FLAG).split(' ')))).toBe(truth);
  });

  it('works in a suite', () => {
    const hint = hintIn(
      messageOf(() => readDataset(files(), asKey)),
      cause,
      KEY,
    );
    const instances = [{ ...files(), lambda: 1, ...parse(`{ ${hint} }`) }];
    const suite = buildSuite(suiteFromObject({ instances, solvers: ['ipm'] }, folder));
    expect(shown(readDataset(suite.instances[0].data))).toBe(truth);
  });
});

it('does not suggest row names for a spoilt measurement', () => {
  const data = file('a.csv', 'a,b,y / about 1.5,2,5 / 3.5,9,7 / 4.5,1,6');
  expect(() => readDataset({ data, responses: 'y' })).toThrow(/"about 1.5" is not a number$/);
});

describe('a warning about a fit', () => {
  const rows = (header, row) =>
    [header, ...Array.from({ length: 8 }, (_, i) => row(i, Math.sin(i + 1), Math.cos(3 * i)))].join(
      ' / ',
    );
  const solve = async (text, flags) => {
    file('d.csv', text);
    const { stderr, exitCode } = await nucbench(folder, `solve --data d.csv ${flags}`);
    expect(exitCode).toBe(0);
    return stderr;
  };
  const FIT = '--responses y --lambda 0.1';

  it.each([
    [/counts the rows/, rows('n,a,y', (i, a, b) => [i + 1, a, b]), FIT],
    [/far from zero/, rows('a,y', (i, a, b) => [a, 50 + b]), FIT],
    [/constant predictor c: its/, rows('a,c,y', (i, a, b) => [a, 1, b]), FIT],
    [/depends on units/, rows('a,b,y', (i, a, b) => [a, 1e5 * b, a + b]), FIT],
    [
      /smallest λ that was tried/,
      rows('a,y', (i, a, b) => [a, a + b / 20]),
      '--responses y --cv 2 --path 4 --path-end 0.5',
    ],
  ])('goes when its hint is followed: %s', async (cause, text, flags) => {
    const hint = hintIn(await solve(text, flags), cause, FLAG);
    const after = await solve(text, `${flags} ${hint}`);
    expect(after.split('\n').filter((line) => cause.test(line) && line.includes(hint))).toEqual([]);
  });

  it('advises weights, not standardising, for responses of unlike sizes', async () => {
    const text = rows('a,y,z', (i, a, b) => [a, 1e5 * b, a * b]);
    const flags = '--responses y,z --lambda 0.1 --standardise';
    const hint = hintIn(await solve(text, flags), /y is .* times the size of z/, FLAG);
    file('w.csv', '1e-10,1');
    expect(await solve(text, `${flags} ${hint} w.csv`)).not.toMatch('warning');
  });

  it('does not call a column row names if it was chosen by name', async () => {
    const text = rows('n,a,y', (i, a, b) => [i + 1, a, b]);
    expect(await solve(text, `${FIT} --predictors n,a`)).toMatch(/counts the rows.*leave it out/);
  });

  it.each([
    ['a,b,c,y / 1,2,4,1 / 5,10,20,-2', '', 'rank 1, as some are linear combinations'],
    ['a,b,c,y / 1,2,4,1 / 5,1,2,-2', '', 'rank 2, as there are only 2 rows'],
    ['a,c,y / 1,2,1 / 5,2,-2 / 2,2,0', ' --intercept', 'rank 1, as some are constant'],
  ])('names the cause of a low rank in %s', async (text, flags, cause) => {
    expect(await solve(text, FIT + flags)).toMatch(cause);
  });
});

describe('the hint of predict', () => {
  const model = (names) => ({
    format: 'nucbench-model',
    version: 1,
    predictors: names,
    responses: ['y'],
    encoding: { width: 3, columns: names.map((name, j) => ({ name, position: j + 1 })) },
    coefficients: [[1], [10], [100]],
    record: { status: 'solved' },
  });

  it.each([
    [['a', 'b', 'c'], '1.0,4.0 / 2.0,5.0 / 3.0,6.0', /a row per variable/, '321,654'],
    [['a', 'b', 'c'], 'n,s,t / c,3,6 / a,1,4 / b,2,5', /its rows have those names/, '321,654'],
    [['10', '20', '30'], '10,20,3 / 4,5,6', /if that line is data/, '510,654'],
  ])('works for the columns %j in %s', async (names, text, cause, truth) => {
    write(folder, { 'model.json': model(names), 'new.csv': lines(text) });
    const command = 'predict --model model.json --data new.csv';
    const hint = hintIn((await nucbench(folder, command)).stderr, cause, FLAG);
    const { stdout } = await nucbench(folder, `${command} ${hint}`);
    expect(stdout.match(/\d+$/gm).join()).toBe(truth);
  });
});
