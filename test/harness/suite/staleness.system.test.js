import { chmodSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { runSuite } from 'nucbench';
import { folderWith, nucbench, plugin, recordsIn, SMALL, write } from '../../support/cli.js';
import { lacks, lacksNumpy, PYTHON } from '../../support/needs.js';

afterEach(() => vi.unstubAllEnvs());

/** The iterations of the runs that were measured, which the solvers here take from the edited file. */
async function rerun(folder, files = {}) {
  write(folder, files);
  const [counts, notes] = [[], []];
  await runSuite(join(folder, 's.yaml'), {
    out: join(folder, 'out'),
    onRecord: ({ iterations, message }) => counts.push(iterations ?? message),
    onMessage: (text) => notes.push(text),
  });
  return { counts, notes: notes.join('\n') };
}

function project(solvers, files) {
  return folderWith({ ...files, 's.yaml': { instances: [SMALL], solvers } });
}

describe('a stored run is measured again after an edit', () => {
  it('to a package or a data file that a module loads, and comes back when that is undone', async () => {
    const folder = project(['./mine.mjs'], {
      'node_modules/count/index.js': 'module.exports = require("./deep/" + "k.js");',
      'node_modules/count/deep/k.js': 'module.exports = 1;',
      'table.txt': '10',
      'mine.mjs': `import k from 'count';\n${plugin('mine', "return { X, iterations: k + Number(fs.readFileSync(new URL('table.txt', import.meta.url))) };")}`,
    });
    expect((await rerun(folder)).counts).toEqual([11]);
    expect(await rerun(folder, { 'unused.js': '' })).toEqual({
      counts: [],
      notes: expect.not.stringContaining('cannot see'),
    });
    expect(await rerun(folder, { 'node_modules/count/deep/k.js': 'module.exports = 2;' })).toEqual({
      counts: [12],
      notes: expect.stringContaining('node_modules/count/deep/k.js has changed'),
    });
    expect((await rerun(folder, { 'table.txt': '20' })).counts).toEqual([22]);
    expect((await rerun(folder, { 'table.txt': '10' })).counts).toEqual([]);
    expect(recordsIn(join(folder, 'out')).map(({ iterations }) => iterations)).toEqual([12]);

    const moved = join(folderWith(), 'moved');
    renameSync(folder, moved);
    expect((await rerun(moved)).counts).toEqual([]);
    rmSync(join(moved, 'out/loaded'), { recursive: true });
    expect((await rerun(moved)).counts).toEqual([12]);
  });

  it.skipIf(lacksNumpy())('to a Python sub-package, with the helper or without', async () => {
    vi.stubEnv('NUCBENCH_PYTHON', PYTHON);
    const folder = project(['./served.py', './files.py'], {
      'pkg/__init__.py': '',
      'pkg/sub/core.py': 'K = 1',
      'served.py':
        'import nucbench\ndef solve(p):\n  from pkg.sub.core import K\n  return p.H, K\nnucbench.serve(solve)',
      'files.py':
        'from pkg.sub.core import K\nopen("solution.txt", "w").write("0 " * 18)\nopen("result.json", "w").write(\'{"iterations": %d}\' % K)',
    });
    expect((await rerun(folder)).counts).toEqual([1, 1]);
    expect(await rerun(folder)).toEqual({
      counts: [],
      notes: expect.not.stringContaining('cannot see'),
    });
    const broken = expect.stringContaining('SyntaxError');
    expect((await rerun(folder, { 'pkg/sub/core.py': 'K =' })).counts).toEqual([broken, broken]);
    expect((await rerun(folder, { 'pkg/sub/core.py': 'K = 2' })).counts).toEqual([2, 2]);
  });

  it.skipIf(lacks('octave-cli', 'octave'))('to a toolbox reached by addpath', async () => {
    const toolbox = folderWith({
      'outer.m': 'function k = outer()\nk = hidden() + kit.inner();\nend\n',
      'private/hidden.m': 'function k = hidden()\nk = 1;\nend\n',
      '+kit/inner.m': 'function k = inner()\nk = 10;\nend\n',
      'unused.m': '',
    });
    const folder = project(['./mine.m'], {
      'mine.m': `function [X, k] = mine(p)\naddpath('${toolbox}'); X = p.H; k = outer();\nend\n`,
    });
    const after = async (name, from, to) => {
      write(toolbox, { [name]: readFileSync(join(toolbox, name), 'utf8').replace(from, to) });
      return (await rerun(folder)).counts;
    };
    expect((await rerun(folder)).counts).toEqual([11]);
    expect(await after('unused.m', '', '% edited')).toEqual([]);
    expect(await after('outer.m', '+', '+ 100 +')).toEqual([111]);
    expect(await after('private/hidden.m', '1', '2')).toEqual([112]);
    expect(await after('+kit/inner.m', '10', '20')).toEqual([122]);
  });

  it('to a Node program, or to a folder under sources; and says where it cannot see', async () => {
    const answer =
      'seq 18 > solution.txt; echo "{\\"iterations\\": $(cat "$1/deep/k")}" > result.json';
    const folder = project(
      [
        { command: ['sh', './shell.sh', './tools'], sources: ['./tools'] },
        { command: ['node', './program.cjs'] },
      ],
      {
        'tools/deep/k': '1',
        'shell.sh': answer,
        'program.cjs':
          'const fs = require("fs"); fs.writeFileSync("solution.txt", "0 ".repeat(18)); fs.writeFileSync("result.json", `{"iterations": ${fs.readFileSync(__dirname + "/tools/deep/k")}}`);',
      },
    );
    expect((await rerun(folder)).counts).toEqual([1, 1]);
    const { counts, notes } = await rerun(folder);
    expect([counts, notes.match(/cannot see all that \w+/g)]).toEqual([
      [],
      ['cannot see all that shell'],
    ]);
    expect((await rerun(folder, { 'tools/deep/k': '2' })).counts).toEqual([2, 2]);
  });
});

it.skipIf(lacks('octave-cli', 'octave'))(
  'tries again a run whose licence was refused',
  async () => {
    const folder = project(['./mine.m'], {
      'mine.m': 'function [X, k] = mine(p)\nX = p.H; k = 5;\nend\n',
    });
    write(folder, {
      refuse: '',
      matlab: `#!/bin/sh
if [ -n "$NUCBENCH_REQUESTS" ] && rm ${folder}/refuse 2>/dev/null; then
  printf 'License checkout failed.\\nLicense Manager Error -4\\nMaximum number of users for MATLAB reached.\\n'; exit 1
fi
exec octave-cli --norc --no-history --quiet --eval "$3"`,
    });
    chmodSync(join(folder, 'matlab'), 0o755);
    vi.stubEnv('NUCBENCH_INTERPRETER', join(folder, 'matlab'));
    expect((await rerun(folder)).counts).toEqual([
      expect.stringMatching(/Error -4 Maximum number of users/),
    ]);
    expect(recordsIn(join(folder, 'out'))[0].status).toBe('unavailable');
    expect((await rerun(folder)).counts).toEqual([5]);
    expect(recordsIn(join(folder, 'out'))).toHaveLength(1);
  },
);

it('measures again what an earlier release timed, and keeps its record', async () => {
  const folder = project(['./mine.mjs'], { 'mine.mjs': plugin('mine') });
  await rerun(folder);
  const old = { ...recordsIn(join(folder, 'out'))[0], timing: undefined, loaded: undefined };
  const line = `${JSON.stringify(old)}\n`;
  expect(await rerun(folder, { 'out/results.jsonl': line })).toEqual({
    counts: [7],
    notes: expect.stringContaining('an earlier release timed it'),
  });
  expect(JSON.parse(readFileSync(join(folder, 'out/superseded.jsonl'), 'utf8'))).toEqual(old);
});

it('runs the sizes that it skipped once the smaller one is mended', async () => {
  const body =
    "await new Promise((go) => setTimeout(go, Number(fs.readFileSync(new URL('delay', import.meta.url))))); return { X };";
  const folder = folderWith({ 'mine.mjs': plugin('mine', body) });
  const statuses = async (delay) => {
    await nucbench(
      write(folder, { delay }),
      'table1 --sizes 2,3 --solvers ./mine.mjs --time-limit 1s --out out',
    );
    return recordsIn(join(folder, 'out')).map(({ status }) => status);
  };
  expect(await statuses('1100')).toEqual(['timeout', 'skipped']);
  expect(await statuses('0')).toEqual(['solved', 'solved']);
});

it.skipIf(lacksNumpy() || lacks('octave-cli', 'octave'))(
  'says that it cannot see into a program that a solver starts',
  async () => {
    vi.stubEnv('NUCBENCH_PYTHON', PYTHON);
    const folder = project(['./a.mjs', './b.py', './c.m'], {
      'a.mjs': plugin('a', "spawnSync('true'); return { X };"),
      'b.py': 'import nucbench, os\nnucbench.serve(lambda p: (p.H, os.system("true")))',
      'c.m': "function X = c(p)\nsystem('true'); X = p.H;\nend\n",
    });
    await rerun(folder);
    expect((await rerun(folder)).notes.match(/(?<=cannot see all that )\w/g)).toEqual([
      'a',
      'b',
      'c',
    ]);
  },
);
