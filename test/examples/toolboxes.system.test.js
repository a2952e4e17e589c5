// The wrappers in examples/, on other people's real code. A variable names each checkout.
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { runSuite } from 'nucbench';
import { folderWith, ROOT, write } from '../support/cli.js';
import { skipBecause } from '../support/needs.js';

const SLEP = { SLEP: 'SLEP_PATH' };
const CASES = [
  ['toolboxes.yaml', './slep.m', SLEP],
  ['toolboxes.yaml', './malsar.m', { MALSAR: 'MALSAR_PATH' }],
  ['rivals.yaml', './pong_dual.m', SLEP],
  ['rivals.yaml', './tfocs_nuclear.m', { TFOCS: 'TFOCS_PATH' }],
  [
    'rivals.yaml',
    './poon_peyre.m',
    { '2021-NonCvxPro': 'NONCVXPRO_PATH', 'L-BFGS-B-C': 'LBFGSB_PATH' },
  ],
];

for (const [file, wrapper, checkouts] of CASES) {
  const unset = Object.values(checkouts).find((variable) => !process.env[variable]);
  it.skipIf(unset && skipBecause(`${unset} is not set`))(
    `${wrapper} reaches 1e-8 as ${file} enters it, on a path and with more predictors than observations`,
    async () => {
      const folder = folderWith();
      cpSync(join(ROOT, 'examples'), folder, { recursive: true });
      for (const [name, variable] of Object.entries(checkouts)) {
        symlinkSync(process.env[variable], join(folder, name));
      }
      const suite = parse(readFileSync(join(folder, file), 'utf8'));
      suite.solvers = suite.solvers.filter(({ solver }) => solver === wrapper);
      // One point of a grid will do, and a busy machine must not cut its search short.
      for (const entry of suite.solvers.filter(({ grid }) => grid)) {
        for (const values of Object.values(entry.grid)) values.length = 1;
        delete entry.effort.budget;
      }
      suite.limits.time = '60s';
      suite.instances = [
        { generator: 'factor', q: 4, path: 3, pathEnd: 0.05 },
        { generator: 'wide', l: 6, p: 9, q: 3, lambdaFraction: 0.3 },
      ];
      suite.trace = true;
      write(folder, { 'one.yaml': suite });
      const records = await runSuite(join(folder, 'one.yaml'), { out: join(folder, 'out') });
      expect(records).toHaveLength(2);
      for (const { status, message, effort, error, trace } of records) {
        expect([status, message]).toEqual(['solved', undefined]);
        expect(error).toBeLessThanOrEqual(1e-8);
        expect(effort).toBeGreaterThan(0);
        expect(trace.length).toBeGreaterThan(0);
      }
    },
  );
}
