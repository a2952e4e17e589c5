import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { describe, expect, it } from 'vitest';
import { folderWith, nucbench, recordsIn, ROOT, SMALL } from '../../support/cli.js';
import { lacks } from '../../support/needs.js';
import { runAll } from '../../support/run-all.js';

describe.skipIf(lacks('octave-cli', 'octave'))('.m files', () => {
  it('work from a folder with spaces, quotes and accents, and get every bit of the numbers', async () => {
    const example = readFileSync(join(ROOT, 'examples/proximal_gradient.m'), 'utf8');
    const records = await runAll(
      {
        'é "a" b\'s/my-solver.m':
          'function [X, k] = solver(problem)\n[X, k] = helper(problem);\nend\n',
        'é "a" b\'s/helper.m': example.replace('= proximal_gradient', '= helper'),
        'bits.m':
          "function [X, k] = bits(problem)\nX = problem.H; k = double(problem.lambda == 0.1 + 0.2 && strcmp(problem.options.text, 'a''b'));\nend\n",
        'wrong.m': "function X = wrong(problem)\nX = problem.H';\nend\n",
      },
      {
        instances: [{ ...SMALL, lambda: 0.1 + 0.2 }],
        solvers: [
          './é "a" b\'s/my-solver.m',
          { solver: './bits.m', name: 'bits', options: { text: "a'b" } },
          './wrong.m',
        ],
      },
    );
    expect(records['my-solver']).toMatchObject({
      status: 'solved',
      clock: 'solver',
      solverVersion: expect.stringMatching(/^Octave \d/),
    });
    expect(records.bits.iterations).toBe(1);
    expect(records.wrong).toMatchObject({
      status: 'failed',
      message: expect.stringContaining('6-by-3'),
    });
  });

  it('are run by a program called matlab with -batch', async () => {
    const folder = folderWith({
      matlab:
        '#!/bin/sh\n[ "$1 $2" = "-singleCompThread -batch" ] && exec octave-cli --norc --no-history --quiet --eval "$3"\n',
    });
    execaSync('chmod', ['+x', join(folder, 'matlab')]);
    cpSync(join(ROOT, 'examples/proximal_gradient.m'), join(folder, 'proximal_gradient.m'));
    await nucbench(folder, 'table1 --sizes 2 --solvers ./proximal_gradient.m --out .', {
      env: { NUCBENCH_INTERPRETER: join(folder, 'matlab') },
    });
    expect(recordsIn(folder)[0]).toMatchObject({
      status: 'solved',
      solverVersion: expect.stringMatching(/^MATLAB/),
    });
  });
});
