import { describe, expect, it } from 'vitest';
import { folderWith, plugin, SMALL } from '../../support/cli.js';
import { burn, checkIn, suiteOf } from '../../support/gate.js';
import { lacks } from '../../support/needs.js';

describe('check', () => {
  function between(name, old, now, suite = suiteOf(`./${name}`)) {
    return checkIn(folderWith({ ...suite, [name]: now }), { base: folderWith({ [name]: old }) });
  }
  const regressions = ({ cases }) =>
    cases[0].findings.filter(({ verdict }) => verdict === 'regression').map(({ metric }) => metric);
  const moduleOf = (body, load = '') =>
    `let calls = 0; ${load}\n${plugin('mine', `${body}; return { X };`)}`;

  it('catches 3 calls in 10 that take ten times as long', async () => {
    const comparison = await between(
      'mine.mjs',
      moduleOf(burn(1)),
      moduleOf(burn('calls % 10 > 6 ? 10 : 1') + 'calls++'),
    );
    expect(regressions(comparison)).toEqual(['time']);
  });

  it.skipIf(lacks('octave', 'octave'))('catches an .m file that only sleeps', async () => {
    const mFile = (line) =>
      `function X = mine(problem)\n  ${line}\n  X = zeros(size(problem.H));\nend\n`;
    const suite = { 's.yaml': { instances: [{ ...SMALL, lambda: 1e6 }], solvers: ['./mine.m'] } };
    expect(regressions(await between('mine.m', mFile(''), mFile('pause(0.01);'), suite))).toEqual([
      'time',
    ]);
  });

  it('catches a set-up that grows, in a program that times itself', async () => {
    const script = (line) => `${line}
read rows columns < problem.txt; yes 0 | head -n $((rows * columns)) > solution.txt
echo '{"seconds": 0.06}' > result.json`;
    const suite = { 's.yaml': { instances: [{ ...SMALL, lambda: 1e6 }], solvers: ['./mine.sh'] } };
    const slow = script('mkdir "${0%/*}/$NUCBENCH_RUN" 2>/dev/null && sleep 1');
    expect(regressions(await between('mine.sh', script(''), slow, suite))).toContain('setup');
  });

  it('calls it a regression when later calls begin to go wrong', async () => {
    const comparison = await between('mine.mjs', moduleOf(''), moduleOf('if (calls++) X.fill(1)'));
    expect(comparison.cases[0].findings).toMatchObject([
      { verdict: 'regression', detail: expect.stringMatching(/calls now go wrong.*repeated/) },
    ]);
  });

  it('gives each side the effort that it needs', async () => {
    const needing = (least) =>
      plugin(
        'mine',
        `const { n } = context.options; return { X: n < ${least} ? X.fill(1) : X, iterations: n };`,
      );
    const folder = folderWith({
      ...suiteOf({ solver: './mine.mjs', effort: 'n' }),
      'mine.mjs': needing(2),
    });
    const { cases } = await checkIn(folder, {
      base: folderWith({ 'mine.mjs': needing(1) }),
      budgetSeconds: 0,
    });
    expect(cases[0].findings).toMatchObject([
      { verdict: 'regression', detail: 'iterations 1 → 2' },
    ]);
  });
});
