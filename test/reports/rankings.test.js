// From solvers of known cost, on a scripted machine, to the finding that a user reads.
import { describe, expect, it } from 'vitest';
import { finding } from '#dist/reports/analysis/finding.js';
import { standings } from '#dist/reports/analysis/standings.js';
import { studyOf } from '#dist/reports/analysis/study.js';
import { drifting, recordsOn, scripted, scriptedMachine } from '../support/scripted-machine.js';

const TRIALS = 20;
const MACHINES = {
  quiet: () => ({}),
  busy: (seed) => ({ load: (now) => 3 * (drifting(seed)(0) + Math.sin(20 * now)) }),
  drifting: (seed) => ({ slowdown: drifting(seed) }),
};

async function studies(machine, solvers) {
  const all = [];
  for (let trial = 0; trial < TRIALS; trial++) {
    const seed = `${machine} ${trial}`;
    all.push(
      studyOf(
        await recordsOn(
          scriptedMachine({ seed, noise: 0.03, ...MACHINES[machine](seed) }),
          solvers,
        ),
      ),
    );
  }
  return all;
}

describe.each(Object.keys(MACHINES))('on a %s machine', (machine) => {
  describe.each([
    ['module', 0.004],
    ['interpreter', 0.03],
    ['fresh process', 0.1],
  ])('of two of the kind %s', (kind, cost) => {
    const pair = (factor) => [
      scripted('a', { seconds: cost }, { kind }),
      scripted('b', { seconds: factor * cost }, { kind }),
    ];

    it('a twin gets a false lead in at most 1 report in 20', async () => {
      const findings = (await studies(machine, pair(1))).map(finding);
      expect(findings.filter((text) => !/\btie\b/.test(text)).length).toBeLessThanOrEqual(1);
    });

    it('10% more work is called slower in 19 of 20, with a ratio within 5%', async () => {
      const right = (await studies(machine, pair(1.1))).filter(
        (study) =>
          /^a is fastest/.test(finding(study)) &&
          Math.abs(standings(study)[1].relative.value / 1.1 - 1) < 0.05,
      );
      expect(right.length).toBeGreaterThanOrEqual(19);
    });
  });
});

it('twins that were timed apart get no lead from the drift, and the finding says why', async () => {
  const [early] = await recordsOn(scriptedMachine(), [scripted('a', { seconds: 0.01 })]);
  const [late] = await recordsOn(scriptedMachine({ slowdown: () => 1.7 }), [
    scripted('b', { seconds: 0.01 }),
  ]);
  expect(finding(studyOf([early, late]))).toMatch(/\btie\b.*timed apart/);
});

it('repeats under drift do not hide a difference that each of them shows', async () => {
  const solvers = [scripted('a', { seconds: 0.01 }), scripted('b', { seconds: 0.011 })];
  const records = [];
  for (const [index, factor] of [1, 1.7, 1.3].entries()) {
    records.push(
      ...(await recordsOn(scriptedMachine({ slowdown: () => factor }), solvers, {
        repeat: index + 1,
      })),
    );
  }
  expect(finding(studyOf(records))).toMatch(/^a is fastest(?!.*apart)/);
});

describe('beside solvers on A and B', () => {
  const reduction = { seconds: ({ call }) => (call === 0 ? 8e-3 : 2e-4) };
  const onOriginal = (name, seconds) => scripted(name, { seconds }, { input: 'original' });
  const run = (solvers) =>
    recordsOn(scriptedMachine({ reduction }), solvers, { chargedReduction: true });
  const ranking = (records) =>
    standings(studyOf(records)).map(({ solver, seconds }) => [solver, seconds]);
  const truth = [
    ['reduced', 1.2e-3],
    ['x', 2e-3],
    ['y', 3e-3],
  ].map(([name, seconds]) => [name, expect.closeTo(seconds, 7)]);

  it('the others are charged a warm reduction, however few they are', async () => {
    const solvers = [
      scripted('reduced', { seconds: 1e-3 }),
      onOriginal('x', 2e-3),
      onOriginal('y', 3e-3),
    ];
    expect(ranking(await run(solvers))).toEqual(truth);
  });

  it('so they are when their folder is merged with another', async () => {
    const own = await recordsOn(scriptedMachine(), [scripted('reduced', { seconds: 1e-3 })]);
    expect(
      ranking([...own, ...(await run([onOriginal('x', 2e-3), onOriginal('y', 3e-3)]))]),
    ).toEqual(truth);
  });
});
