import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { folderWith, ROOT } from '../support/cli.js';

const { bin, version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const launch = (root) =>
  execa(process.execPath, [join(root, bin.nucbench), '--version'], { reject: false });

it('starts the command that was built', async () => {
  expect(await launch(ROOT)).toMatchObject({ exitCode: 0, stdout: version });
});

it.each([
  ['an install', {}, /has not been built.*--ignore-scripts=false.*docs\/install\.md$/s],
  ['a clone', { 'scripts/build.js': '' }, /has not been built. Run "npm ci && npm run build" in /],
])('says what to do in %s whose build was blocked', async (_, files, advice) => {
  const root = folderWith({
    'package.json': { type: 'module' },
    [bin.nucbench]: readFileSync(join(ROOT, bin.nucbench)),
    ...files,
  });
  expect(await launch(root)).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(advice) });
});
