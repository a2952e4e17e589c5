import { describe, expect, it } from 'vitest';
import { Pace } from '#dist/harness/gate/pace.js';
import { Race } from '#dist/harness/gate/race.js';
import { folderWith, plugin, SMALL } from '../../support/cli.js';
import { burn, checkIn, suiteOf } from '../../support/gate.js';
import { lacks } from '../../support/needs.js';

/** Seats whose call number n takes `seconds(n)` of CPU time, on no clock but their own. */
function seatOf(seconds) {
  let calls = 0;
  return {
    endWarmUp() {},
    async takeTurn(solves) {
      const cpuSeconds = Array.from({ length: solves }, () => seconds(calls++)).reduce(
        (a, b) => a + b,
      );
      return { solves, seconds: 2 * cpuSeconds, cpuSeconds, waitedSeconds: cpuSeconds };
    },
  };
}

async function paceOf(limits = {}) {
  const module = { source: { kind: 'module' } };
  return Pace.of([module, module], { threads: 1, limits });
}

async function costsOf(pace, ...seats) {
  const { distance, together } = pace.plan;
  const firsts = await Promise.all(seats.map((seat) => seat.takeTurn(1)));
  const laps = distance && (await new Race(seats, distance, together).run(firsts));
  return pace.costsOf(
    firsts.map((first, side) => ({ record: { setupSeconds: 0.1 }, first, laps: laps?.[side] })),
  );
}

describe.skipIf(lacks('taskset', 'util-linux'))('a pair', () => {
  it.each([
    ['one call in 200', 0.002, (call) => (call % 200 === 199 ? 100 : 1), 1.5],
    ['the last 3 calls in 10', 0.1, (call) => (call % 10 > 6 ? 2 : 1), 1.25],
  ])('counts %s, and keeps its races long for that', async (_, seconds, factor, least) => {
    const pace = await paceOf();
    const { distance } = pace.plan;
    const [old, now] = await costsOf(
      pace,
      seatOf(() => seconds),
      seatOf((call) => seconds * factor(call)),
    );
    expect(now.call / old.call).toBeGreaterThan(least);
    expect(pace.plan.distance).toEqual(distance);
  });

  it('charges a slow warm-up to the set-up', async () => {
    const [old, now] = await costsOf(
      await paceOf(),
      seatOf(() => 0.01),
      seatOf((call) => (call === 2 ? 0.4 : 0.01)),
    );
    expect([now.call / old.call, now.setup - old.setup]).toEqual([
      expect.closeTo(1, 9),
      expect.closeTo(0.39, 9),
    ]);
  });

  it('times first calls alone for a long solve, but not for a long set-up', async () => {
    const distances = [];
    for (const seconds of [() => 3, (call) => (call === 0 ? 3 : 0.01)]) {
      const pace = await paceOf();
      await costsOf(pace, seatOf(seconds), seatOf(seconds));
      distances.push(pace.plan.distance);
    }
    expect(distances).toEqual([undefined, expect.anything()]);
  });

  it('is run again apart if a side waits for something that the other does not', async () => {
    const waiting = {
      endWarmUp() {},
      takeTurn: async (solves) => ({
        solves,
        seconds: 0.02 * solves,
        cpuSeconds: 0,
        waitedSeconds: 0,
      }),
    };
    const pace = await paceOf();
    expect([
      await costsOf(
        pace,
        seatOf(() => 0.01),
        waiting,
      ),
      pace.plan.together,
    ]).toEqual([undefined, false]);
  });

  it('is run again apart if sharing the core may have caused a time-out', async () => {
    const late = { record: { status: 'timeout' } };
    const pace = await paceOf({ seconds: 10 });
    expect(pace.crowdedOut([{ record: { firstSeconds: 0.01 } }, late])).toBe(false);
    expect([pace.crowdedOut([late, late]), pace.plan.together]).toEqual([true, false]);
  });
});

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
      { verdict: 'regression', detail: expect.stringMatching(/after the first/) },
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
