// From the text of a suite to the value in a solver's hands, in each language.
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { runSuite } from 'nucbench';
import { folderWith, nucbench, plugin, write } from '../../support/cli.js';
import { lacks, lacksNumpy, PYTHON } from '../../support/needs.js';

afterEach(() => vi.unstubAllEnvs());

const OPTIONS = '{ a: 1, b: 1.0, c: .inf, d: [-.inf, .nan, 2.0, 1e4], e: 9007199254740993 }';
const suiteOf = (...entries) =>
  `instances: [{ generator: uniform, q: 2, lambda: 1.0 }]\nsolvers: [${entries.join(', ')}]`;
const run = (folder) => runSuite(join(folder, 's.yaml'), { out: join(folder, 'out') });
const PYTHON_ECHO = `import nucbench
nucbench.serve(lambda p: (p.H, 0, repr(list(p.options.values()))))`;

const ECHOES = [
  ['p.py', PYTHON_ECHO, '[1, 1.0, inf, [-inf, nan, 2.0, 10000], 9007199254740993]', lacksNumpy()],
  [
    'p.mjs',
    plugin('p', 'return { X, verdict: Object.values(context.options).join(" ") };'),
    '1 1 Infinity -Infinity,NaN,2,10000 9007199254740993',
  ],
  [
    'p.m',
    `function [X, info] = p(problem)
o = problem.options; X = problem.H; info.verdict = sprintf('%g %g %g %s %d', o.a, o.b, o.c, mat2str(o.d), o.e);
end`,
    '1 1 Inf [-Inf;NaN;2;10000] 9007199254740993',
    lacks('octave-cli', 'octave'),
  ],
  [
    'p.sh',
    `tail -n 2 problem.txt > solution.txt
echo "{\\"verdict\\": \\"$(tr -d '"' < options.json)\\"}" > result.json`,
    '{a:1,b:1.0,c:1e999,d:[-1e999,NaN,2.0,10000],e:9007199254740993}',
  ],
];

for (const [name, source, expected, missing] of ECHOES) {
  it.skipIf(missing)(`gives ${name} its options as they were written`, async () => {
    vi.stubEnv('NUCBENCH_PYTHON', PYTHON);
    const suite = suiteOf(`{ solver: ./${name}, options: ${OPTIONS} }`);
    const [record] = await run(folderWith({ [name]: source, 's.yaml': suite }));
    expect(record.verdict).toBe(expected);
    expect(record.options).toMatchObject({ b: 1, c: 'Infinity', e: '9007199254740993' });
  });
}

it.skipIf(lacksNumpy())('keeps floats in grids and merged mappings, and in conform', async () => {
  vi.stubEnv('NUCBENCH_PYTHON', PYTHON);
  const first = '&first { solver: ./p.py, options: { a: 3.0 } }';
  const suite = suiteOf(first, '{ <<: *first, grid: { b: [1.0, 2] } }');
  const folder = folderWith({ 'p.py': PYTHON_ECHO, 's.yaml': suite });
  expect((await run(folder)).map(({ solver, verdict }) => [solver, verdict])).toEqual([
    ['p(a=3)', '[3.0]'],
    ['p(a=3 b=1)', '[3.0, 1.0]'],
    ['p(a=3 b=2)', '[3.0, 2]'],
  ]);
  const flags = '--forms residual --options a=1.0 --options b=.inf';
  expect((await nucbench(folder, `conform ./p.py ${flags}`)).stdout).toContain('inf]');
});

it('takes 1e4 for a count of a built-in solver, and for the same run as 10000', async () => {
  const withCount = (text) => ({
    's.yaml': suiteOf(`{ solver: fista, options: { maxIterations: ${text} } }`),
  });
  const folder = folderWith(withCount('1e4'));
  const [first] = await run(folder);
  expect(first.status).toBe('solved');
  expect((await run(write(folder, withCount('10000'))))[0].date).toBe(first.date);
});
