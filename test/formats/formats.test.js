import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, gzipSync } from 'node:zlib';
import { execaSync } from 'execa';
import seedrandom from 'seedrandom';
import AdmZip from 'adm-zip';
import { beforeAll, describe, expect, it } from 'vitest';
import { readDataset } from '#dist/formats/read-dataset.js';
import { readLabels } from '#dist/formats/read-labels.js';
import { readMatrix } from '#dist/formats/read-matrix.js';
import { InputError } from '#dist/solvers/input-error.js';
import { toRows } from '#dist/solvers/linalg/matrix.js';
import { folderWith, nucbench, recordsIn, ROOT, write } from '../support/cli.js';
import { lacks, PYTHON } from '../support/needs.js';

const folder = folderWith();
const at = (name) => join(folder, name);
const bytesOf = (name) => readFileSync(at(name));
const rowsOf = (name) => toRows(readMatrix(at(name)).matrix).map((row) => row.map((x) => x + 0));
/** The name says nothing of the format. */
const stored = (content) => join(write(folder, { data: content }), 'data');
const read = (content, suffix = '') => readMatrix(stored(content) + suffix);

const MARKET = '%%MatrixMarket matrix coordinate real';
const ARFF_HEAD = `% made up
@RELATION 'a relation'
@attribute 'wind speed' REAL
@attribute sky {clear, 'partly, cloudy'}
@attribute day date "yyyyMMdd"
@attribute y\t{0,1}
@data
`;
const ARFF = `${ARFF_HEAD}1.5, clear, 20040101, 1 % a remark\n\n0,'partly, cloudy',20040102,0,{1}\n`;
const SPARSE_ARFF = `${ARFF_HEAD}{0 1.5, 2 20040101, 3 1}\n{1 'partly, cloudy', 2 20040102}\n`;

/** Cuts and alters a file many times over. Each result is finite numbers, or an error of ours. */
function fuzz(bytes, suffix = '', { wrap = (mutant) => mutant, isChecked = false } = {}) {
  const random = seedrandom(`fuzz ${suffix}`);
  const below = (count) => Math.floor(random() * count);
  const original = read(wrap(bytes), suffix).matrix;
  let refused = 0;
  for (let trial = 0; trial < 120; trial++) {
    const mutant = Buffer.from(trial % 4 === 0 ? bytes.subarray(0, below(bytes.length)) : bytes);
    for (let k = 0; k < trial % 4; k++) {
      mutant[below(bytes.length)] = [0, 255, below(256), bytes[below(bytes.length)]][below(4)];
    }
    let matrix;
    try {
      ({ matrix } = read(wrap(mutant), suffix));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).toContain(at('data'));
      refused++;
      continue;
    }
    expect(matrix.data.length).toBeGreaterThan(0);
    expect(matrix.data.filter((value) => !Number.isFinite(value))).toHaveLength(0);
    if (isChecked) expect(matrix).toEqual(original);
  }
  expect(refused).toBeGreaterThan(10);
}

const hasWriters =
  PYTHON !== undefined &&
  !execaSync(
    PYTHON,
    ['-c', 'import importlib.util as u; assert u.find_spec("scipy") and u.find_spec("openpyxl")'],
    { reject: false },
  ).failed;

describe.skipIf(lacks('scipy or openpyxl', 'python3-scipy, python3-openpyxl', hasWriters))(
  'files from Python',
  () => {
    let expected;
    beforeAll(() => {
      execaSync(PYTHON, [join(ROOT, 'test/support/write-formats.py')], { cwd: folder });
      expected = JSON.parse(bytesOf('expected.json'));
    });

    it.each(['.npy', '.npz', '.mat', '.mtx', '.xlsx', '.txt'])(
      '%s holds what was written, gzipped or not',
      (ending) => {
        const paths = Object.keys(expected).filter((path) => path.includes(ending));
        expect(paths.length).toBeGreaterThan(0);
        for (const path of paths) {
          expect(rowsOf(path), path).toEqual(expected[path]);
          const [file] = path.split(':');
          stored(gzipSync(bytesOf(file)));
          expect(rowsOf(path.replace(file, 'data')), path).toEqual(expected[path]);
        }
      },
    );

    it('a sheet gives its names, and says what was left out', () => {
      expect(readMatrix(at('one.xlsx')).names).toEqual(['a', 'b & c', 'größe']);
      const { names, notes } = readMatrix(at('book.xlsx:Lab notes'));
      expect(names).toEqual(['a', 'b', 'c', 'passed']);
      expect(notes.join('\n')).toMatch(
        /title[^]*row 9 \("Total"\)[^]*true as 1[^]*day \("2004-01-01", …\)/,
      );
    });

    it.each([
      ['plain.npz', /holds 2 arrays \(A, B\); name one, as in .*plain\.npz:A/],
      ['book.xlsx', /holds 4 filled sheets/],
      ['book.xlsx:Plane', /did you mean "Plain"/],
      ['book.xlsx:Empty', /is empty/],
      ['book.xlsx:Formulas', /row 2, column 2 \(b\): "=2\*A2" is a formula with no stored value/],
      ['packed.mat:z', /packed\.mat:z is complex/],
      ['packed.mat:cube', /3 dimensions/],
      ['packed.mat:study.title', /is text/],
      ['level4.mat', /MATLAB 4 file.*-v7/],
      ['vast.mat', /fills 2,000,000 rows of 1,000 columns, and the limit/],
      ['objects.npy', /Python objects/],
      ['gaps.npy', /gaps\.npy, row 2, column 3: the value is missing/],
      ['version2.npy:A', /single table, so leave out ":A"/],
    ])('%s is refused', (path, message) => expect(() => readMatrix(at(path))).toThrow(message));

    it('a sheet may have prefixes, inline and rich text, stored results, and cells with no address', () => {
      const zip = new AdmZip(bytesOf('one.xlsx'));
      const rich =
        '<x:r><x:t>a &amp;</x:t></x:r><x:r><x:t xml:space="preserve"> b</x:t></x:r><x:rPh><x:t>no</x:t></x:rPh>';
      const rows = [
        `<x:c t="inlineStr"><x:is>${rich}</x:is></x:c><x:c t="str"><x:f>"c"</x:f><x:v>c</x:v></x:c>`,
        '<x:c><x:v>1.5</x:v></x:c><x:c><x:f>2*A2</x:f><x:v>3</x:v></x:c><x:c s="0"/>',
        '<x:c><x:v>1E-3</x:v></x:c><x:c><x:f t="shared" si="0"/><x:v>2E-3</x:v></x:c>',
      ];
      const body = rows.map((cells) => `<x:row>${cells}</x:row>`).join('\n');
      const sheet = `<x:worksheet xmlns:x="x"><x:sheetData>${body}</x:sheetData></x:worksheet>`;
      zip.updateFile('xl/worksheets/sheet1.xml', Buffer.from(sheet));
      const { names, matrix } = read(zip.toBuffer());
      expect([names, toRows(matrix)]).toEqual([
        ['a & b', 'c'],
        [
          [1.5, 3],
          [0.001, 0.002],
        ],
      ]);
    });

    it('a vector that SciPy stored as a row is a response, or the labels', () => {
      const dataset = readDataset({
        predictors: at('packed.mat:A'),
        responses: at('packed.mat:y'),
      });
      const y = expected['plain.npz:B'].map(([first]) => first);
      expect([...dataset.B.data]).toEqual(y);
      expect(readLabels(at('packed.mat:y'), dataset).labels).toEqual(y.map(String));
    });

    it('an array has its columns chosen by position, and its incomplete rows dropped', () => {
      const { B, kept } = readDataset({
        data: at('gaps.npy'),
        responses: ['2:3'],
        dropMissing: true,
      });
      expect(kept.rows).toEqual([0, 2, 3, 4]);
      expect(toRows(B)).toEqual(kept.rows.map((row) => expected['one.mat'][row].slice(1)));
    });

    it('a suite reads them from its own folder', async () => {
      const instances = [
        { predictors: 'packed.mat:A', responses: 'plain.npz:B', lambda: 0.1 },
        { data: 'gaps.npy', responses: [2, 3], dropMissing: true, lambda: 0.1 },
      ];
      write(folder, { 'suite.yaml': { instances, solvers: ['ipm'] } });
      const { exitCode, stderr } = await nucbench(ROOT, [
        'run',
        at('suite.yaml'),
        '--out',
        at('out'),
      ]);
      expect(exitCode, stderr).toBe(0);
      const found = recordsIn(at('out')).map(({ status, instance: { l, p, q } }) => [
        status,
        l,
        p,
        q,
      ]);
      expect(found.sort()).toEqual([
        ['solved', 4, 1, 2],
        ['solved', 5, 3, 2],
      ]);
    });

    it.each([
      ['f8-C-big.npy', ''],
      ['one.mat', ''],
      ['plain.mat', ':S'],
      ['plain.mat', ':study.train.X'],
      ['packed.mat', ':f8'],
      ['array-real-symmetric.mtx', ''],
      ['coordinate-real-skew-symmetric.mtx', ''],
    ])('%s%s survives being cut and altered', (name, suffix) => fuzz(bytesOf(name), suffix));

    it.each([
      ['plain.npz', ':A'],
      ['csr.npz', ''],
      ['one.xlsx', ''],
    ])('%s%s, which has checksums, is never misread', (name, suffix) =>
      fuzz(bytesOf(name), suffix, { isChecked: true }),
    );

    it.each([
      ['one.xlsx', 'xl/worksheets/sheet1.xml'],
      ['one.xlsx', 'xl/workbook.xml'],
      ['csr.npz', 'indptr.npy'],
    ])('%s survives damage within %s', (name, part) => {
      const zip = new AdmZip(bytesOf(name));
      const wrap = (mutant) => {
        zip.updateFile(part, mutant);
        return zip.toBuffer();
      };
      fuzz(zip.readFile(part), '', { wrap });
    });

    it('an archive is refused for the size that it declares, and for exceeding it', () => {
      const bytes = bytesOf('packed.npz');
      const size = bytes.indexOf('PK\x01\x02') + 24;
      bytes.writeUInt32LE(2 ** 30, size);
      expect(() => read(bytes, ':A')).toThrow(/unpacks to more than the limit of 500 MB/);
      bytes.writeUInt32LE(16, size);
      expect(() => read(bytes, ':A')).toThrow(/holds more than it declares/);
    });

    it('a compressed variable is refused for the size that it declares', () => {
      const bytes = bytesOf('plain.mat');
      bytes.writeUInt32LE(2 ** 30, 132);
      const packed = deflateSync(bytes.subarray(128));
      const tag = Buffer.from(Uint32Array.of(15, packed.length).buffer);
      expect(() => read(Buffer.concat([bytes.subarray(0, 128), tag, packed]))).toThrow(
        /unpacks to more/,
      );
    });
  },
);

describe.skipIf(lacks('octave-cli', 'octave'))('files from Octave', () => {
  const A = [
    [1.5, 0, -3],
    [0, 5, 0.25],
  ];
  const VARIABLES = {
    A,
    S: A,
    F: A,
    I: [
      [2, 0, -3],
      [0, 5, 0],
    ],
    L: [
      [1, 0, 0],
      [0, 1, 1],
    ],
    D: [
      [2, 0],
      [0, 3],
    ],
    x: [[7]],
  };
  beforeAll(() => {
    const script = `A = [1.5 0 -3; 0 5 0.25]; S = sparse(A); F = single(A); I = int16(A); L = A > 0;
      D = diag([2 3]); x = 7; t = 'text';
      save -v6 v6.mat; save -v7 v7.mat; save text.mat; save -zip zip.mat; save only.mat A t;
      save -binary binary.mat A; save -hdf5 hdf5.mat A; s.A = A; save struct.mat s`;
    execaSync('octave-cli', ['--norc', '--eval', script], { cwd: folder });
  });

  it.each(['v6.mat', 'v7.mat', 'text.mat', 'zip.mat'])('%s holds what was saved', (file) => {
    for (const [name, rows] of Object.entries(VARIABLES))
      expect(rowsOf(`${file}:${name}`), name).toEqual(rows);
  });
  it('the only matrix needs no name', () => expect(rowsOf('only.mat')).toEqual(A));
  it.each([
    ['text.mat', /holds 7 arrays/],
    ['binary.mat', /Octave's own binary.*-v7/],
    ['hdf5.mat', /HDF5/],
    ['struct.mat', /struct.*-v7/],
  ])('%s is refused', (path, message) => expect(() => readMatrix(at(path))).toThrow(message));
  it('its text survives being cut and altered', () => fuzz(bytesOf('text.mat'), ':S'));
});

describe('ARFF', () => {
  it.each([ARFF, SPARSE_ARFF, `\uFEFF${ARFF.replaceAll('\n', '\r\n')}`])(
    'gives numbers and levels (%#)',
    (content) => {
      const { A, B, predictorNames } = readDataset({
        data: stored(content),
        responses: ['Y'],
        categorical: ['sky'],
      });
      expect(predictorNames).toEqual(['wind speed', 'sky=clear', 'sky=partly, cloudy']);
      expect([toRows(A), [...B.data]]).toEqual([
        [
          [1.5, 1, 0],
          [0, 0, 1],
        ],
        [1, 0],
      ]);
    },
  );
  it.each([ARFF, SPARSE_ARFF])('survives being cut and altered (%#)', (content) =>
    fuzz(Buffer.from(content)),
  );
});

it('adds up the entries of a Matrix Market file that share a place', () => {
  expect(toRows(read(`${MARKET} general\n2 2 3\n1 2 1\n1 2 2D0\n2 1 5\n`).matrix)).toEqual([
    [0, 3],
    [5, 0],
  ]);
});

it.each([
  [`${MARKET} general\n2 2 2\n1 1 1\n`, /declares 2 entries, and has 1/],
  [`${MARKET} general\n2 2 1\n1 1 1\n2 2 1\n`, /line 4: there are more entries/],
  [`${MARKET} general\n2 2 1\n0 1 1\n`, /line 3: the entry \(0, 1\) lies outside/],
  [`${MARKET} general\n2 2 1\n1 1\n`, /line 3: .*3 numbers/],
  [`${MARKET} symmetric\n2 2 2\n2 1 1\n1 2 1\n`, /line 4: both/],
  [`${MARKET} symmetric\n2 3 0\n`, /cannot be 2 × 3/],
  [`${MARKET} general\n900000 900000 1\n1 1 1\n`, /fills 900,000 rows.*limit/],
  [`${MARKET}\n2 2 0\n`, /banner/],
  [`copied: ${MARKET} general\n2 2 1\n1 1 1\n`, /banner/],
  ['%%MatrixMarket matrix array complex general\n1 1\n1 2\n', /is complex/],
  [`${ARFF}?,clear,20040103,1\n`, /line 11, column 1 \(wind speed\): the value is missing/],
  [`${ARFF}1,clear,1\n`, /line 11: there are 3 values for 4 attributes/],
  [`${ARFF}{4 1}\n`, /line 11: "4 1" is not a new index from 0 to 3/],
  [`${ARFF}{0 1}, {2}\n`, /line 11: the row has a weight/],
  ['@relation r\n@attribute bag relational\n', /line 2: .*"relational"/],
  [`${'MATLAB 7.3 MAT-file'.padEnd(124)}\0\x02IM`, /MATLAB 7\.3.*'-v7'/],
  ['RDX3\nX\n', /R workspace.*write\.csv/],
  ['X\n\0\0\0\x03', /\.rds.*readRDS/],
  ['<stata_dta><header>', /Stata.*read_stata/],
  ['\x72\x02\x01\0', /Stata/],
  ['PAR1\x15\x04', /Parquet.*read_parquet/],
  ['\xd0\xcf\x11\xe0', /\.xls.*\.xlsx/],
  ['[[1,2,3],\n[4,5,6]]', /JSON/],
  ['1 1:0.5 3:2\n0 2:1\n', /LIBSVM/],
])('refuses %j, gzipped or not', (content, message) => {
  const bytes = Buffer.from(content, 'latin1');
  expect(() => read(bytes)).toThrow(message);
  expect(() => read(gzipSync(bytes))).toThrow(message);
});

describe('the limits come before unpacking', () => {
  it('for gzip', () => {
    const bytes = gzipSync(Buffer.alloc(2 ** 20, '1\n'), { level: 0 });
    bytes.writeUInt32LE(2 ** 29 + 1, bytes.length - 4);
    expect(() => read(bytes)).toThrow(/unpacks to more than the limit of 500 MB/);
  });

  it('for a sparse problem, whose entries are not even looked at', () => {
    write(folder, {
      'A.mtx': `${MARKET} general\n5000 5000 1\nunread\n`,
      'B.mtx': `${MARKET} general\n5000 2 0\n`,
    });
    expect(() => readDataset({ predictors: at('A.mtx'), responses: at('B.mtx') })).toThrow(
      /p = 5000, q = 2\) is too large/,
    );
  });

  it('for sparse ARFF', () => {
    const text = `@relation r\n${'@attribute a real\n'.repeat(20_000)}@data\n${'{}\n'.repeat(20_000)}`;
    expect(() => read(text)).toThrow(/fills 20,000 rows of 20,000 columns/);
  });
});

it('refuses an open quote before millions of escapes with a message of ours', () => {
  const content = `@relation r\n@attribute a real\n@data\n'${'\\a'.repeat(4e6)}`;
  expect(() => read(content)).toThrow(InputError);
});

it('takes a colon as part of the name of a file that exists', () => {
  write(folder, { run: '9\n', 'run:1': 'a\n1\n' });
  expect(rowsOf('run:1')).toEqual([[1]]);
});
