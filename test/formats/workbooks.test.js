import { join } from 'node:path';
import AdmZip from 'adm-zip';
import { describe, expect, it } from 'vitest';
import { readDataset } from '#dist/formats/read-dataset.js';
import { readMatrix } from '#dist/formats/read-matrix.js';
import { toRows } from '#dist/solvers/linalg/matrix.js';
import { folderWith, write } from '../support/cli.js';

const folder = folderWith();
const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const VALUES = [
  [45001, 6.1],
  [45003, 2],
  [45010, 7.9],
];
const TABLE = [['x', 'y'], ...VALUES];

/** A cell is text, a number, or `{ formula, value }`. Numbers in the first column have style 1. */
function cellXml(cell, i, j) {
  const place = `r="${String.fromCharCode(65 + j)}${i + 1}"`;
  if (cell === null) return '';
  if (typeof cell === 'string') return `<c ${place} t="inlineStr"><is><t>${cell}</t></is></c>`;
  if (typeof cell === 'number') return `<c ${place} s="${Number(j === 0)}"><v>${cell}</v></c>`;
  return `<c ${place}><f>${cell.formula}</f><v>${cell.value}</v></c>`;
}

function workbook(rows, options = {}) {
  const { root = 'xl/', link = 'worksheets/sheet1.xml', calculation = '', format = 0 } = options;
  const links = (type, target) =>
    `<Relationship Id="${type}" Type="${RELATIONS}/${type}" Target="${target}"/>`;
  const custom = `<numFmts><numFmt numFmtId="164" formatCode='${format}'/></numFmts>`;
  const isBuiltIn = typeof format === 'number';
  const sheet = rows.map(
    (row, i) => `<row r="${i + 1}">${row.map((cell, j) => cellXml(cell, i, j)).join('')}</row>`,
  );
  const parts = {
    '[Content_Types].xml': `<Types><Override ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"/></Types>`,
    '_rels/.rels': `<Relationships>${links('officeDocument', `${root}workbook.xml`)}</Relationships>`,
    [`${root}workbook.xml`]: `<workbook xmlns:r="${RELATIONS}"><sheets><sheet name="S" r:id="worksheet"/></sheets><calcPr ${calculation}/></workbook>`,
    [`${root}_rels/workbook.xml.rels`]: `<Relationships>${links('worksheet', link)}${links('styles', 'styles.xml')}</Relationships>`,
    [`${root}styles.xml`]: `<styleSheet>${isBuiltIn ? '' : custom}<cellXfs><xf numFmtId="0"/><xf numFmtId="${isBuiltIn ? format : 164}"/></cellXfs></styleSheet>`,
    [`${root}worksheets/sheet1.xml`]: `<worksheet><sheetData>${sheet.join('')}</sheetData></worksheet>`,
  };
  const zip = new AdmZip();
  for (const [name, xml] of Object.entries(parts)) {
    zip.addFile(name, Buffer.from(xml)).entryName = options.rename?.(name) ?? name;
  }
  return join(write(folder, { 'book.xlsx': zip.toBuffer() }), 'book.xlsx');
}

const rowsOf = (path) => toRows(readMatrix(path).matrix);

it.each(
  Object.entries({
    'in their usual places': {},
    'at the root': { root: '' },
    'named with backslashes': { rename: (name) => name.replaceAll('/', '\\') },
    'linked in another letter case': { link: 'Worksheets/Sheet1.xml' },
    'linked from the root': { link: '/xl/worksheets/sheet1.xml' },
  }),
)('reads a workbook whose parts are %s', (_, options) => {
  expect(rowsOf(workbook(TABLE, options))).toEqual(VALUES);
});

it.each([14, 27, 31, 36, 50, 58, 71, 81, 'yyyy"年"m"月"', '[$-411]ggge"年"', '[h]', 'ว/ด/ปปปป'])(
  'leaves out dates in the format %s',
  (format) => {
    const { names, notes } = readMatrix(workbook(TABLE, { format }), { rowNames: false });
    expect([names, notes]).toEqual([['y'], [expect.stringMatching(/column of text.*2023-03-16/)]]);
  },
);

it.each([2, 11, 37, 48, 59, 'General', '0.00E+00', '0.0 "days"', '[Red]0.0', '#,##0 [$€-407]'])(
  'keeps numbers in the format %s',
  (format) => expect(rowsOf(workbook(TABLE, { format }))).toEqual(VALUES),
);

describe('a column of formulas', () => {
  const calculation = 'fullCalcOnLoad="1"';
  const withFormulas = (...values) =>
    TABLE.map((row, i) => [
      ...row,
      i === 0 ? 'z' : { formula: `2*B${i + 1}`, value: values[i - 1] },
    ]);

  it.each(['y', 'z'])(
    'is refused if it was never calculated, with the response %s',
    (responses) => {
      const data = workbook(withFormulas(0, 0, 0), { calculation });
      expect(() => readDataset({ data, responses, categorical: true })).toThrow(
        /row 2, column 3 \(z\): "=2\*B2" is a formula with no stored value; open the file/,
      );
    },
  );

  it('does no harm if it is not used', () => {
    const data = workbook(withFormulas(0, 0, 0), { calculation });
    expect([...readDataset({ data, responses: 'y', predictors: 'x' }).B.data]).toEqual([
      6.1, 2, 7.9,
    ]);
  });

  it('gives the values that were calculated, zeros too', () => {
    const lastColumn = (path) => rowsOf(path).map((row) => row[2]);
    expect(lastColumn(workbook(withFormulas(0, 4, 0), { calculation }))).toEqual([0, 4, 0]);
    expect(lastColumn(workbook(withFormulas(0, 0, 0)))).toEqual([0, 0, 0]);
  });
});

it.each([0, 1, 3])('skips a remark beside row %i of the table', (at) => {
  const { matrix, names } = readMatrix(
    workbook(TABLE.map((row, i) => (i === at ? [...row, null, 'ask Ann'] : row))),
  );
  expect([names, toRows(matrix)]).toEqual([['x', 'y'], VALUES]);
});
