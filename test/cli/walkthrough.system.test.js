import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { CLI, folderWith, recordsIn, ROOT } from '../support/cli.js';
import { lacks, lacksNumpy, PYTHON } from '../support/needs.js';

const lacksTools =
  lacksNumpy() ||
  lacks('pdflatex', 'texlive-latex-recommended') ||
  lacks('pdftotext', 'poppler-utils');

it.skipIf(lacksTools)('the walk-through does what it says', async () => {
  const page = readFileSync(join(ROOT, 'docs/walkthrough.md'), 'utf8');
  const files = [...page.matchAll(/`([\w.]+)`:\n\n```\w+\n(.*?)```/gs)];
  const folder = folderWith({
    ...Object.fromEntries(files.map(([, name, text]) => [name, text])),
    'bin/npx': `#!/bin/sh\nshift\nexec "${process.execPath}" "${CLI}" "$@"`,
  });
  chmodSync(join(folder, 'bin/npx'), 0o755);
  const env = { PATH: `${folder}/bin:${process.env.PATH}`, NUCBENCH_PYTHON: PYTHON };
  const steps = [];
  for (const [, commands] of page.matchAll(/```sh\n(.*?)```/gs)) {
    steps.push(await execa('sh', ['-ec', commands], { cwd: folder, env, reject: false }));
  }

  expect(steps.map(({ exitCode }) => exitCode)).toEqual([1, 0, 0]);
  expect(steps[0].stdout.match(/^.*?(?= +(inaccurate|failed))/gm)).toEqual([
    'units of 1e-6',
    'units of 1e6',
  ]);
  const records = recordsIn(join(folder, 'results'));
  expect(records.map(({ solver, status, trace }) => [solver, status, trace.length > 3])).toEqual([
    ['mine(rho=3)', 'solved', true],
    ['mine(rho=10)', 'solved', true],
    ['fista', 'solved', true],
  ]);
  expect(steps[2].stdout).toContain('(1 page,');
  expect(steps[2].stdout).not.toContain('Overfull');
  const { stdout } = await execa('pdftotext', ['paper.pdf', '-'], { cwd: folder });
  expect(stdout).toMatch(/mine\(rho=3\).*includes the reduction.*Error in the objective/s);
});
