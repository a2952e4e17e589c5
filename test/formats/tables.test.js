import { join } from 'node:path';
import { Command } from 'commander';
import seedrandom from 'seedrandom';
import { describe, expect, it } from 'vitest';
import { checkOutputPath, fileSpecOf, withDataFlags } from '#dist/cli/data-flags.js';
import { readDataset } from '#dist/formats/read-dataset.js';
import { readLabels } from '#dist/formats/read-labels.js';
import { readMatrix } from '#dist/formats/read-matrix.js';
import { readPredictors } from '#dist/formats/read-predictors.js';
import { expandInstances } from '#dist/harness/suite/expand.js';
import { toRows } from '#dist/solvers/linalg/matrix.js';
import { folderWith, nucbench, write } from '../support/cli.js';
import { lacksShared, SHARED } from '../support/needs.js';

const folder = folderWith();
const file = (content, name = 'a.csv') => join(write(folder, { [name]: content }), name);
const specOf = (...args) =>
  fileSpecOf(withDataFlags(new Command()).parse(args, { from: 'user' }).opts());
const one = (content, flags = '--responses y,z') =>
  readDataset(specOf('--data', file(content), ...flags.split(' ')));
const two = (a, b, ...flags) =>
  readDataset(specOf('--predictors', file(a), '--responses', file(b, 'b.csv'), ...flags));
const values = ({ A, B }) => [toRows(A), toRows(B)];

const A = [
  [1.25, 20],
  [2.5, 31],
  [-4.75, 12],
  [8.01, 47],
];
const B = [
  [10.5, 0.11],
  [12.25, 0.52],
  [9.75, 0.33],
  [14.02, 0.84],
];
const ROWS = A.map((row, i) => [...row, ...B[i]]);
const lines = (rows, delimiter = ',') => rows.map((row) => `${row.join(delimiter)}\n`).join('');
const TABLE = `a,b,y,z\n${lines(ROWS)}`;
const NAMED = `id,a,b,y,z\n${lines(ROWS.map((row, i) => [`s${i + 1}`, ...row]))}`;
const SUMS = '7.01,110,46.52,1.8\n';
const withColumn = (at, cells, table = TABLE) =>
  lines(
    table
      .trim()
      .split('\n')
      .map((line, i) => line.split(',').toSpliced(at, 0, cells[i])),
  );
const SITES = ['site', 'north', 'None', 'north', 'east'];

describe.skipIf(lacksShared())('the shared faults', () => {
  const batch = (name) => `--data ${name}.csv --responses yield,purity --intercept`;
  const commented = (name) => `--predictors ${name}.txt --responses y.csv`;
  it.each([
    ['--predictors sparse-A.mtx --responses sparse-B.mtx', 4.1795829743, 9, /^/],
    [batch('batch-total-row'), 15.42665, 5, /line 16 \("Total"\) as a row of totals/],
    [batch('batch-header-case'), 15.42665, 5, /row names/],
    [batch('batch-column-order'), 15.42665, 5, /column of text.*sample/],
    [batch('batch-extra-column'), 15.42665, 5, /column of text.*Remarks/],
    ['--data tiny.arff --responses y,z', 15.0777682099, 9, /^/],
    ['--data headerless.csv --responses 4,5', 15.0777682099, 9, /no header/],
    [commented('footer'), 15.0777682099, 9, /comment line 6/],
  ])('%s', async (flags, optimum, digits, note) => {
    const { stdout, stderr } = await nucbench(
      join(SHARED, 'faults'),
      `solve ${flags} --lambda 1 --tolerance 1e-11 --json`,
    );
    const { status, objective } = JSON.parse(stdout);
    expect([status, stderr]).toEqual(['solved', expect.stringMatching(note)]);
    expect(objective).toBeCloseTo(optimum, digits);
  });

  it.each([
    ['shape-comment', ['x1', 'x2', 'x3']],
    ['comma-comment', ['a', 'b', 'c']],
  ])('%s has the data of footer.txt, and the names %j', (name, names) => {
    const read = (stem) =>
      readDataset({
        predictors: join(SHARED, `faults/${stem}.txt`),
        responses: join(SHARED, 'faults/y.csv'),
      });
    expect([read(name).A, read(name).predictorNames]).toEqual([read('footer').A, names]);
  });
});

describe('a table gives the clean result, and a note, with', () => {
  it.each(
    Object.entries({
      'comments all over': [
        `# about, "this\n${TABLE.replaceAll('\n', '\n  # 1,2,3,4\n')}`,
        /comment line 1, 3, 5/,
      ],
      'more comments than are sampled': ['# a remark; or two\n'.repeat(300) + TABLE, /295 more/],
      'a row that is commented out': [NAMED.replace('s3', '#s9,1,2,3,4\ns3'), /comment line 4/],
      'a row that is called #7': [NAMED.replace('s3', '#7'), /line 4 as data/],
      'a quoted cell with a line like a comment': [
        withColumn(4, ['n', '"u\n# v"', 'w', 'w', 'w']),
        /text/,
      ],
      'text first': [withColumn(0, SITES), /1 column of text.*site \("north", …\); --categorical/],
      'text in the middle': [withColumn(1, SITES), /site/],
      'remarks on a few rows': [
        withColumn(4, ['remark', '', 'redone', '', '']),
        /remark \("redone"/,
      ],
      'an empty column': [withColumn(2, ['gap', '', 'NA', '', '']), /no values: gap/],
      'much text among semicolons': [
        TABLE.replaceAll(',', ';')
          .replaceAll('.', ',')
          .replaceAll('\n', `${';t'.repeat(12)}\n`),
        /12 columns of text/,
      ],
      totals: [`${NAMED}Total,${SUMS}`, /line 6 \("Total"\) as a row of totals/],
      'totals of figures that were rounded since': [`${NAMED}Sum:,7.02,110,46.5,1.79\n`, /totals/],
      'totals of some columns': [`${NAMED}TOTAL,,,46.52,\n`, /totals/],
      'totals with no label': [TABLE + SUMS, /line 6 as a row of totals/],
      'totals in another language': [`${NAMED}Yhteensä,${SUMS}`, /totals/],
      "totals under pandas's index": [
        withColumn(0, ['', 0, 1, 2, 3, 'Total'], TABLE + SUMS),
        /totals/,
      ],
      'several summaries': [
        `${NAMED}\nMean,1.75,27.5,11.63,0.45\nSD,5.2,15.1,1.9,0.3\nTotal,${SUMS}`,
        /line 7[^]*line 8[^]*line 9/,
      ],
      'a sample called Max above the totals': [
        `${NAMED.replace('s4', 'Max')}Total,${SUMS}`,
        /line 6/,
      ],
      'a footnote': [`${TABLE}\nSource: made up\n`, /footnote line 7/],
    }),
  )('%s', (_, [content, note]) => {
    const dataset = one(content);
    expect([values(dataset), dataset.predictorNames]).toEqual([
      [A, B],
      ['a', 'b'],
    ]);
    expect(dataset.notes.join('\n')).toMatch(note);
  });
});

it.each([
  ['# a b c\n1 2 3 # first\n4 5 6\n# end\n', ['a', 'b', 'c']],
  ['# a, b, c\n1 2 3\n4 5 6\n', ['a', 'b', 'c']],
  ['a b c\n# m s kg\n1 2 3\n4 5 6\n', ['a', 'b', 'c']],
  ['Title\n#,a,b,c\nu,1,2,3\nv,4,5,6\n', ['a', 'b', 'c']],
  ['# 400 410 420\n1 2 3\n4 5 6\n', ['400', '410', '420']],
  ['# 2 3\n1 2 3\n4 5 6\n', ['', '', '']],
  ['# 7 0 9\n1 2 3\n4 5 6\n', ['', '', '']],
  ['# made by some program\n1 2 3\n4 5 6\n', ['', '', '']],
  ['1, 2, 3\n4, 5, 6\n', ['', '', '']],
])('%j has the names %j', (content, expected) => {
  const { names, matrix } = readMatrix(file(content));
  expect([names, toRows(matrix)]).toEqual([
    expected,
    [
      [1, 2, 3],
      [4, 5, 6],
    ],
  ]);
});

describe('the last row', () => {
  it.each([
    ['a firm called Total', `${NAMED}Total,3.5,18,11.2,0.6\n`],
    [
      'the centre of a design',
      'a,b,y,z\n-1,-1,2.5,-3\n1,-1,-2.5,3\n-1,1,4.5,-1\n1,1,-4.5,1\n0,0,0,0\n',
    ],
    [
      'all factors together',
      'a,b,y,z\n1,0,1.523,2.125\n0,1,3.011,4.25\n0,0,0,0\n0,0,0,0\n1,1,4.534,6.375\n',
    ],
    [
      'small counts that happen to add up',
      'a,b,y,z\n1,0,1,0\n1,1,0,1\n0,1,1,1\n0,0,0,0\n2,2,2,2\n',
    ],
  ])('stays if it is %s', (_, content) => expect(one(content).A.rows).toBe(5));

  it('stays in random tables', () => {
    const random = seedrandom('totals');
    for (let trial = 0; trial < 200; trial++) {
      const size = [2, 5, 30][trial % 3];
      const rows = Array.from({ length: 4 + (trial % 4) }, () =>
        [0, 0].map(() => Math.floor(size * (2 * random() - 1))),
      );
      expect(one(`x,y\n${lines(rows)}`, '--responses y').A.rows).toBe(rows.length);
    }
  });

  it('follows --totals', () => {
    const stale = `${NAMED}Total,3.5,18,11.2,0.6\n`;
    expect(one(stale).notes.join()).toMatch(/counts as a sample; --totals yes/);
    expect(values(one(stale, '--responses y,z --totals yes'))).toEqual([A, B]);
    expect(one(TABLE + SUMS, '--responses y,z --totals no').A.rows).toBe(5);
  });

  it('is judged in two files together', () => {
    const [left, right] = [`a,b\n${lines(A)}`, 'y\n1\n2\n1\n3\n'];
    const named = withColumn(0, ['id', 'p', 'q', 'r', 's', 'Total'], `${left}7.01,110\n`);
    expect(two(named, `${right}7\n`).A.rows).toBe(4);
    expect(two(named, right).A.rows).toBe(4);
    expect(two(`${left}7.01,110\n`, `${right}7\n`).A.rows).toBe(4);
    expect(two(`${left}7.01,110\n`, `${right}2\n`).A.rows).toBe(5);
  });
});

it.each(['Y,Z', '4,5', '4:5', '4-5', 'y:z', 'Y:5'])(
  '--responses %s counts columns as the file has them',
  (list) => {
    const dataset = one(NAMED, `--responses ${list}`);
    expect([values(dataset), dataset.responseNames]).toEqual([
      [A, B],
      ['y', 'z'],
    ]);
  },
);

it('prefers an exact name to another letter case, a position and a range', () => {
  const table = `y,Y,1,y:Y\n${lines(ROWS)}`;
  const picked = ['Y', '1', 'y:Y'].map(
    (name) => one(table, `--responses ${name} --header yes`).B.data[0],
  );
  expect(picked).toEqual(ROWS[0].slice(1));
});

it('numbers the columns of a file with no header', () => {
  const { predictorNames, responseNames } = one(lines(ROWS), '--responses 1,4');
  expect([predictorNames, responseNames]).toEqual([
    ['x1', 'x2'],
    ['y1', 'y2'],
  ]);
});

it.each([
  [TABLE, '--responses 5', /no column "5".*positions run from 1 to 4/],
  [TABLE, '--responses y:zz', /no column "zz".*did you mean "z"/],
  [TABLE, '--responses z:y', /runs backwards.*"y:z"/],
  [TABLE, '--responses y,3', /"y" .* is picked twice/],
  [
    TABLE.replace('a,b', 'aa,AA'),
    '--responses Aa',
    /two columns called "Aa"; choose by position, 1 or 2/,
  ],
  [`0,1,2,3\n${lines(ROWS)}`, '--responses 3,4 --header yes', /where the names are numbers/],
  [TABLE, '--responses y --categorical y', /not a predictor/],
  [withColumn(1, SITES), '--responses site', /"north" is not a number$/],
  [TABLE.replace('31', '3l'), '--responses y', /line 3, column 2 \(b\): "3l" is not a number$/],
  [TABLE.replace('31', '3l'), '--responses y --drop-missing', /"3l" is not a number$/],
  [withColumn(1, ['cost', '$1', '$2', '$3', '$4']), '--responses y', /"\$1" is not a number$/],
  [
    'a,b,y\n1,,2\n,3,4\n',
    '--responses y',
    /missing; no row is complete; the most gaps are in a \(1\), b \(1\)/,
  ],
  [
    `${NAMED}Subtotal,${SUMS}s5,1,2,3,4\ns6,1,2,3,4\n`,
    '--responses y',
    /line 6: "Subtotal" sums up/,
  ],
])('refuses %j with %s', (content, flags, message) =>
  expect(() => one(content, flags)).toThrow(message),
);

describe('--categorical', () => {
  it.each(['--categorical', '--categorical SITE', '--categorical 2'])(
    'as %s gives a column for each level',
    (flag) => {
      const dataset = one(withColumn(1, SITES), `--responses y,z ${flag}`);
      expect(dataset.predictorNames).toEqual(['a', 'site=None', 'site=east', 'site=north', 'b']);
      expect(toRows(dataset.A).map((row) => row.slice(1, 4))).toEqual([
        [0, 0, 1],
        [1, 0, 0],
        [0, 0, 1],
        [0, 1, 0],
      ]);
    },
  );

  it('takes numbers as levels, from the rows that are kept', () => {
    const { predictorNames } = two(
      'dose\n10\n2.0\n2\n7\nNA\n',
      'y\n1\n2\n3\nNA\n5\n',
      '--categorical',
      'dose',
      '--drop-missing',
    );
    expect(predictorNames).toEqual(['dose=2', 'dose=10']);
  });

  it('needs no column of numbers', () => {
    expect(toRows(two('site\nu\nv\nu\n', 'y\n1\n2\n3\n', '--categorical').A)).toEqual([
      [1, 0],
      [0, 1],
      [1, 0],
    ]);
  });
});

describe('--drop-missing', () => {
  it('drops a row from both files, and says how many', () => {
    const dataset = two(
      `a,b\n${lines(A).replace('31', '')}`,
      `y,z\n${lines(B).replace('0.84', 'NaN')}`,
      '--drop-missing',
    );
    expect(values(dataset)).toEqual([
      [A[0], A[2]],
      [B[0], B[2]],
    ]);
    expect(dataset.kept).toEqual({ total: 4, rows: [0, 2] });
    expect(dataset.notes.join()).toMatch(/dropped 2 of 4 rows/);
  });

  it('looks only at the columns in use', () => {
    expect(
      one(TABLE.replace('31', '?'), '--responses y --predictors a --drop-missing').A.rows,
    ).toBe(4);
  });
});

describe('the flag that a hint names mends the file', () => {
  const turned = (rows) => rows[0].map((_, j) => rows.map((row) => row[j]));
  const cells = (text) =>
    text
      .trim()
      .split('\n')
      .map((line) => line.split(','));
  it.each([
    [
      '--transpose',
      (...flags) => one(lines(turned(cells(NAMED))), ['--responses y,z', ...flags].join(' ')),
      4,
    ],
    ['--predictors-transpose', (...flags) => two(lines(turned(A)), lines(B), ...flags), 4],
    ['--responses-transpose', (...flags) => two(lines(A), lines(turned(B)), ...flags), 4],
    ['--transpose', (...flags) => two(lines(turned(ROWS).slice(1)), lines(turned(B)), ...flags), 4],
    [
      '--header yes',
      (...flags) => one(TABLE.replace('a,b', '400,402'), ['--responses y', ...flags].join(' ')),
      4,
    ],
    ['--responses-header yes', (...flags) => two(lines(A), `7.5,3\n${lines(B)}`, ...flags), 4],
    ['--drop-missing', (...flags) => two(TABLE.replace('31', 'NA'), lines(B), ...flags), 3],
    ['--drop-missing', (...flags) => two(lines(A), 'y\n1\n\n3\n4\n', ...flags), 3],
    [
      '--categorical 2',
      (...flags) =>
        one(withColumn(1, SITES), ['--responses y --predictors a,site', ...flags].join(' ')),
      4,
    ],
  ])('%s (%#)', (flag, read, rows) => {
    expect(() => read()).toThrow(flag);
    expect(read(...flag.split(' ')).A.rows).toBe(rows);
  });

  it('and none is named if none would', () => {
    expect(() => two(lines([...A, ...A.slice(1)]), lines(B))).toThrow(
      /has 7 rows of data, but \S+ has 4$/,
    );
  });

  it('a transposed table keeps its names and values', () => {
    const dataset = one(lines(turned(cells(NAMED))), '--responses y,z --transpose');
    expect([values(dataset), dataset.predictorNames, dataset.rowNames[3]]).toEqual([
      [A, B],
      ['a', 'b'],
      's4',
    ]);
  });

  it("in a suite, by the suite's key", () => {
    const entry = {
      data: file(withColumn(1, SITES).replace('31', '')),
      responses: [4, 5],
      lambda: 1,
    };
    expect(() => expandInstances(entry, folder, () => {})).toThrow('; dropMissing: true drops');
    const [{ identity }] = expandInstances(
      { ...entry, dropMissing: true, categorical: 2 },
      folder,
      () => {},
    );
    expect(identity).toMatchObject({ l: 3, p: 4, q: 2 });
  });
});

describe('new rows for a model', () => {
  const fitted = (content, flags) => JSON.parse(JSON.stringify(one(content, flags).encoding));
  const predictors = (content, encoding) => toRows(readPredictors(file(content), encoding).A);
  const encoding = fitted(withColumn(1, SITES), '--responses y,z --categorical');

  it.each([
    'B,note,SITE,a\n5,fine,east,7\n',
    'site,a,b\neast,7,5\n',
    '7,east,5\n',
    '7,east,5,0.5,0.5\n',
  ])('%j is encoded as the old ones were', (content) =>
    expect(predictors(content, encoding)).toEqual([[7, 0, 1, 0, 5]]),
  );

  it.each([
    ['a,site,b\n7,west,5\n', /line 2, column 2 \(site\): .*without the level "west"/],
    ['site,c\neast,7\n', /no column "a", "b", which the model needs/],
    ['a,site,b\n7,east,high\n', /"high" is not a number/],
    ['7.5,5\n', /2 columns; .*3 predictors, or all 5/],
  ])('%j is refused', (content, message) =>
    expect(() => predictors(content, encoding)).toThrow(message),
  );

  it('go by position if the model has no names', () => {
    expect(predictors('u,v\n1,2\n', fitted(lines(ROWS), '--responses 1,2'))).toEqual([[1, 2]]);
  });
});

describe('fold labels', () => {
  const dataset = one(NAMED.replace('31', 'NA'), '--responses y,z --drop-missing');
  const labels = (content) => readLabels(file(content, 'folds.csv'), dataset).labels;

  it.each([
    ['1\n9\n2\n1\n', '1,2,1'],
    ['1\n2\n1\n', '1,2,1'],
    ['fold\n1\n2\n1\n', '1,2,1'],
    ['# k\n1.000e+00\n9.000e+00\n2.000e+00\n1.000e+00\n', '1,2,1'],
    ['part\nfold 1\nfold 2\nfold 2\nfold 1\n', 'fold 1,fold 2,fold 1'],
    ['u\nv\nv\nw\n', 'u,v,w'],
    ['"x"\n"s1" 1\n"s2" 9\n"s3" 2\n"s4" 1\n', '1,2,1'],
    [',0\n0,1\n1,9\n2,2\n3,1\n', '1,2,1'],
    ['1,9,2,1\n', '1,2,1'],
  ])('%j line up with the kept rows', (content, expected) =>
    expect(labels(content).join()).toBe(expected),
  );

  it.each([
    ['1\n2\n', /has 2 labels, but the data has 4 rows \(3 without/],
    ['1\n2\n1\n2\n1\n', /has 5 labels/],
    ['1\n2\nNA\n2\n', /line 3: the label is missing/],
    ['id,fold\ns4,1\ns3,2\ns2,1\ns1,2\n', /same order/],
    [TABLE, /has 4 columns/],
  ])('%j are refused', (content, message) => expect(() => labels(content)).toThrow(message));
});

it('does not write over a file that an array is read from', () => {
  const path = file('', 'all.mat');
  expect(() => checkOutputPath(path, { predictors: `${path}:A`, responses: 'b.csv' })).toThrow(
    /overwritten/,
  );
});
