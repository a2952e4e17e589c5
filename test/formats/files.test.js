import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { readDataset } from '#dist/formats/read-dataset.js';
import { readMatrix } from '#dist/formats/read-matrix.js';
import { InputError } from '#dist/solvers/input-error.js';
import { toRows } from '#dist/solvers/linalg/matrix.js';
import { folderWith, write } from '../support/cli.js';

const folder = folderWith();
const read = (content, format) =>
  readMatrix(join(write(folder, { 'a.csv': content }), 'a.csv'), format);
const CLEAN = 'größe,b,c\n1.5,-2,0.003\n4,5.25,1234.5\n7,8,9\n';
const VALUES = [
  [1.5, -2, 0.003],
  [4, 5.25, 1234.5],
  [7, 8, 9],
];
const NAMES = ['größe', 'b', 'c'];
const prefixed = (...labels) => CLEAN.replace(/^(?=.)/gm, () => labels.shift());

describe('a file gives the clean result with', () => {
  it.each(
    Object.entries({
      'a UTF-8 mark': `\uFEFF${CLEAN}`,
      'UTF-16': iconv.encode(CLEAN, 'utf-16le', { addBOM: true }),
      'UTF-16, big-endian and unmarked': iconv.encode(CLEAN, 'utf-16be'),
      'a Windows code page': iconv.encode(CLEAN, 'windows-1252'),
      'CR LF': CLEAN.replaceAll('\n', '\r\n'),
      CR: CLEAN.replaceAll('\n', '\r'),
      'no last line end': CLEAN.trim(),
      'semicolons and decimal commas': CLEAN.replaceAll(',', ';').replaceAll('.', ','),
      "Excel's sep= line": `sep=;\n${CLEAN.replaceAll(',', ';')}`,
      tabs: CLEAN.replaceAll(',', '\t'),
      'aligned spaces and decimal commas': CLEAN.replaceAll(',', '   ').replaceAll('.', ','),
      'spaces after commas': CLEAN.replaceAll(',', ', '),
      'quoted decimal commas': CLEAN.replace(/[^,\n]+/g, (cell) => `"${cell.replace('.', ',')}"`),
      'grouped thousands': CLEAN.replace('1234.5', '"1,234.5"'),
      'a Unicode minus and a Fortran exponent': CLEAN.replace('-2', '−2').replace('0.003', '3D-3'),
      'blank rows': `\n${CLEAN.replaceAll('\n', '\n\n,,\n')}`,
      'trailing delimiters': CLEAN.replaceAll('\n', ',\n'),
      'an empty first column': prefixed(',', ',', ',', ','),
      'a title': `Weekly returns, 2004\n\n${CLEAN}`,
      'a padded title': `Returns,,\n${CLEAN}`,
      "numpy's header": `# ${CLEAN}`,
      "R's write.csv": prefixed('"",', '"1",', '"2",', '"3",'),
      "R's write.table": prefixed('', '"1" ', '"2" ', '"3" ').replaceAll(',', ' '),
      "pandas's index": prefixed(',', '0,', '1,', '2,'),
      'a named column of dates': prefixed('day,', '2004-01-01,', '2004-01-02,', '2004-01-03,'),
    }),
  )('%s', (_, content) => {
    const { matrix, names } = read(content);
    expect([toRows(matrix), names]).toEqual([VALUES, NAMES]);
  });

  it('no header', () => expect(toRows(read(CLEAN.replace(/.*\n/, '')).matrix)).toEqual(VALUES));
  it('one column of decimal commas', () =>
    expect(toRows(read('y\n1,5\n2,25\n').matrix)).toEqual([[1.5], [2.25]]));
  it('one column under a title', () =>
    expect(read('Weekly returns\ny\n1.5\n2\n').names).toEqual(['y']));
  it('one column with row names', () =>
    expect(toRows(read('"y"\n"1" 1.5\n"2" 2.5\n').matrix)).toEqual([[1.5], [2.5]]));
  it('a mark that shows only later', () =>
    expect(toRows(read('a;b\n1,234;2\n0,5;3\n').matrix)[0]).toEqual([1.234, 2]));

  it.each([
    ['a b\n1,52 200,51\n2,53 300,17\n', ['a', 'b'], [1.52, 200.51]],
    ['"weight, kg"\n1,5\n2,5\n', ['weight, kg'], [1.5]],
    ['Na,K\n1,2\n', ['Na', 'K'], [1, 2]],
    ['# name: A\n# columns: 3\n 1 2 4\n 4 5 6\n', ['', '', ''], [1, 2, 4]],
  ])('%j', (content, expectedNames, firstRow) => {
    const { names, matrix } = read(content);
    expect([names, toRows(matrix)[0]]).toEqual([expectedNames, firstRow]);
  });

  it('any numbers in any dialect', () => {
    const number = fc.double({ min: -1e30, max: 1e30, noNaN: true }).map((value) => value + 0);
    const table = fc.integer({ min: 1, max: 5 }).chain((width) =>
      fc.array(fc.array(number, { minLength: width, maxLength: width }), {
        minLength: 1,
        maxLength: 6,
      }),
    );
    const property = fc.property(
      table,
      fc.constantFrom(',', ';', '\t', ' '),
      fc.boolean(),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.boolean(),
      (rows, delimiter, comma, end, header) => {
        const all = [rows[0].map(() => 0.5), ...rows];
        const cell = (value) =>
          comma && delimiter !== ',' ? `${value}`.replace('.', ',') : `${value}`;
        const lines = [
          ...(header || all[0].length === 1 ? [all[0].map((_, j) => `v${j}`)] : []),
          ...all.map((row) => row.map(cell)),
        ];
        expect(toRows(read(lines.map((line) => line.join(delimiter)).join(end)).matrix)).toEqual(
          all,
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

it('says what it left out', () => {
  const { notes } = read(`Title\n${prefixed(',', '0,', '\n1,', '2,')}`);
  expect(notes.join('\n')).toMatch(/line 1 as a title\n.*row names.*\n.*blank line 4/);
});

it.each([
  ['a,b\n1,2\n3,\n5,6\n', /a\.csv, line 3, column 2 \(b\): the value is missing/],
  ['a,b\n1,2\n3\n5,6\n7,8\n', /line 3, column 2 \(b\): the value is missing/],
  [
    'a,b\r\n\r\nNA,2\r\n3,4\r\n',
    /line 3, column 1 \(a\): the value is missing or not finite \("NA"\)/,
  ],
  ['1,x\n3,4\n5,6\n', /line 1, column 2: "x" is not a number; .*--header yes/],
  ['a,b\n1,2\n3,0x10\n', /line 3, column 2 \(b\): "0x10" is not a number/],
  ['a,b\n1,2\n3,1e999\n', /line 3.*beyond the limit/],
  ['a,b\n1,2,9\n3,4\n5,6\n7,8\n', /line 2, column 3: "9" lies outside/],
  ['a,b,c\nx,y,z\n1,2,3\n4,5,6\n', /line 2, column 1/],
  ['y\nabout 1\n2\n3\n', /line 2, column 1 \(y\)/],
  ['a,b\n1,5,2,5\n3,5,4,5\n', /line 1: .*2 names, but the rows have 4/],
  ['a,b\n5%,1\n6%,2\n', /line 2, column 1/],
  ['a,b\n1,2\n"3,4\n5,6\n', /line 3: a quote is not closed/],
  ['a;b\n0,5;1\n0.5;2\n', /line 3.*decimal comma/],
  ['a,b\n', /no rows of numbers/],
  ['', /is empty/],
  ['PK\x03\x04', /damaged or cut short/],
])('refuses %j with the place and the cause', (content, message) => {
  expect(() => read(content)).toThrow(message);
});

it.each([
  ['a;b\n1,234;2\n5;6\n', '--decimal', { decimal: 'point' }, [1234, 2]],
  ['1,52 200,51\n2,53 300,17\n', '--delimiter', { delimiter: 'space' }, [1.52, 200.51]],
  ['id,2019,2020\nu,0.5,2\nv,1.5,3\nw,2.5,4\n', '--header', { header: true }, [0.5, 2]],
  ['1,5\n2,25\n', '--delimiter', { delimiter: 'comma' }, [1, 5]],
  ['0,1\n0.5,2\n1.5,3\n', '--header', { header: true }, [0.5, 2]],
  [',b\n0.5,2\n1.5,3\n', '--row-names', { rowNames: false }, [0.5, 2]],
  ['2004,\na,b\n0.5,2\n1,3\n', '--skip', { skip: 1 }, [0.5, 2]],
])('asks about %j, and %s settles it', (content, flag, format, firstRow) => {
  expect(() => read(content)).toThrow(flag);
  expect(toRows(read(content, format).matrix)[0]).toEqual(firstRow);
});

it('reads any text, or refuses it with a message of ours', () => {
  const text = fc.array(
    fc.constantFrom('1', '0', '.', ',', ';', ' ', '\t', '"', '\n', '\r', 'a', '#', '-', 'e', 'NA'),
    { maxLength: 30 },
  );
  const property = fc.property(
    text,
    fc.constantFrom({}, { header: true }, { header: false }, { rowNames: true }),
    (pieces, format) => {
      let matrix;
      try {
        ({ matrix } = read(pieces.join(''), format));
      } catch (error) {
        return void expect(error).toBeInstanceOf(InputError);
      }
      expect(matrix.data.length).toBeGreaterThan(0);
      expect(matrix.data.filter((value) => !Number.isFinite(value))).toHaveLength(0);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

it('refuses a file past the limit without reading it', () => {
  truncateSync(join(write(folder, { 'huge.csv': '' }), 'huge.csv'), 2 ** 33);
  expect(() => readMatrix(join(folder, 'huge.csv'))).toThrow(/limit of 500 MB/);
});

describe('a data set', () => {
  const files = (a, b) => {
    write(folder, { 'a.csv': a, 'b.csv': b });
    return { predictors: join(folder, 'a.csv'), responses: join(folder, 'b.csv') };
  };
  it('is refused with both row counts', () =>
    expect(() => readDataset(files(CLEAN, 'y\n1\n2\n'))).toThrow(
      /a\.csv has 3 rows.*b\.csv has 2/,
    ));
  it('is refused if its rows are in another order', () =>
    expect(() => readDataset(files(',x\nu,1\nv,2\n', ',y\nv,1\nu,2\n'))).toThrow(/same order/));

  it('can be one file, whose unused columns need not be numbers', () => {
    const data = files('x,note,y,z\n1,fine,2,3\n4,,5,6\n', '').predictors;
    const { A, B, notes, responseNames } = readDataset({
      data,
      responses: ['z', 'x'],
      predictors: ['y'],
    });
    expect([toRows(A), toRows(B), responseNames]).toEqual([
      [[2], [5]],
      [
        [3, 1],
        [6, 4],
      ],
      ['z', 'x'],
    ]);
    expect(notes[0]).toMatch(/not using column note/);
    expect(() => readDataset({ data, responses: ['Nate'] })).toThrow(/did you mean "note"/);
  });
});
