import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { expect, it } from 'vitest';
import { readDataset } from '#dist/formats/read-dataset.js';
import { toRows } from '#dist/solvers/linalg/matrix.js';
import { folderWith, ROOT } from '../support/cli.js';
import { lacks, PYTHON } from '../support/needs.js';

const PROBE =
  'import importlib.util as u; assert u.find_spec("pandas") and u.find_spec("openpyxl")';
const hasPandas = Boolean(PYTHON) && !execaSync(PYTHON, ['-c', PROBE], { reject: false }).failed;

function readOrRefusal(data) {
  try {
    const { A, B } = readDataset({ data, responses: 'y' });
    return JSON.stringify([toRows(A), [...B.data]]);
  } catch (error) {
    return error.message;
  }
}

it.skipIf(lacks('pandas', 'python3-pandas, python3-openpyxl', hasPandas))(
  'reads every index and header that pandas writes, as CSV or as a workbook',
  () => {
    const folder = folderWith();
    execaSync(PYTHON, [join(ROOT, 'test/support/write-frames.py')], { cwd: folder });
    const written = JSON.stringify([
      [1.5, 2.25, -3.5, 4.75, 0.5, 6].map((dose, i) => [dose, [1, 0, 1, 0, 0, 1][i]]),
      [6.1, 2, 7.9, 4.2, 5, 11.5],
    ]);
    const results = readdirSync(folder).map((name) => [name, readOrRefusal(join(folder, name))]);
    expect(results).toHaveLength(44);
    expect(results.filter(([, result]) => result !== written)).toEqual([]);
  },
);
