// The gate's verdicts on solvers of known cost, on a scripted machine.
import { describe, expect, it } from 'vitest';
import { streamFor } from '#dist/generators/random.js';
import { judge } from '#dist/harness/gate/check.js';
import { drifting, scripted, scriptedMachine, TRIVIAL } from '../../support/scripted-machine.js';

async function between(
  old,
  now,
  { machine = scriptedMachine(), kind, threshold = 0.1, effort } = {},
) {
  const side = (script) => script && { solver: scripted('mine', script, { kind, effort }) };
  const sampling = { threshold, confidence: 0.95, budgetSeconds: 300, progress() {}, machine };
  const { comparison } = await judge(TRIVIAL, [{ old: side(old), now: side(now) }], sampling);
  const { verdict, findings } = comparison.cases[0];
  const of = (metric) => findings.find((one) => one.metric === metric);
  return { verdict, of, notes: comparison.notes, started: machine.started };
}

const STEADY = { seconds: 0.01 };

describe('the time', () => {
  it.each(['module', 'interpreter'])(
    'of a %s is judged rightly under drift and load',
    async (kind) => {
      for (let trial = 0; trial < 5; trial++) {
        const conditions = {
          seed: `${trial}`,
          noise: 0.02,
          slowdown: drifting(`${trial}`),
          load: () => 1,
        };
        const verdictOn = async (seconds) =>
          (
            await between(
              STEADY,
              { seconds },
              { machine: scriptedMachine(conditions), kind, threshold: 0.03 },
            )
          ).verdict;
        expect([await verdictOn(0.01), await verdictOn(0.0108)]).toEqual([
          'unchanged',
          'regression',
        ]);
      }
    },
  );

  it.each([
    ['one call in 100', 0.004, (call) => (call % 100 === 99 ? 50 : 1), 1.3],
    ['the last 3 calls in 10', 0.1, (call) => (call % 10 > 6 ? 2 : 1), 1.25],
  ])('counts %s, and keeps its pairs long for that', async (_, seconds, factor, least) => {
    const { of } = await between({ seconds }, { seconds: ({ call }) => seconds * factor(call) });
    expect(of('time').verdict).toBe('regression');
    expect(of('time').ratio).toBeGreaterThan(least);
  });

  it('of a slow warm-up is charged to the set-up', async () => {
    const { of } = await between(STEADY, { seconds: ({ call }) => (call === 2 ? 0.4 : 0.01) });
    expect([of('time').ratio, of('setup').verdict]).toEqual([expect.closeTo(1, 9), 'regression']);
  });

  it('is that of first calls for a long solve, but not for a long set-up', async () => {
    const lastPairsCalls = async (script) =>
      (await between(script, script)).started.at(-1).tasks.length;
    expect(await lastPairsCalls({ seconds: 3 })).toBe(1);
    expect(
      await lastPairsCalls({ seconds: ({ call }) => (call === 0 ? 3 : 0.01) }),
    ).toBeGreaterThan(10);
  });

  it('is not taken from the pilot if a side waits for something that the other does not', async () => {
    const { of, started } = await between(STEADY, { seconds: 0.02, asleep: 1 });
    expect(of('time')).toMatchObject({ verdict: 'regression', pairs: started.length / 2 - 1 });
  });
});

describe('calls that go wrong', () => {
  it('meet both sides alike, since they get the same disguises', async () => {
    const rarelyWrong = {
      ...STEADY,
      wrong: ({ task }) => Math.floor(1e6 * task.problem.lambda) % 60 === 1,
    };
    for (let trial = 0; trial < 6; trial++) {
      const { verdict, started } = await between(rarelyWrong, rarelyWrong);
      const [old, now] = started.map(({ tasks }) => tasks.slice(0, 20));
      expect([verdict, now]).toEqual(['unchanged', old]);
    }
  });

  it('convict nobody when they come by chance', async () => {
    const random = streamFor('chance');
    const unlucky = { ...STEADY, wrong: () => random() < 1 / 300 };
    for (let trial = 0; trial < 20; trial++)
      expect((await between(unlucky, unlucky)).verdict).toBe('unchanged');
  });

  it('convict nobody when the old side fails once, and then the new side', async () => {
    const wrongIn = (process, started = 0) => ({
      ...STEADY,
      wrong: ({ call }) => call === 0 && started++ === process,
    });
    expect((await between(wrongIn(0), wrongIn(1))).verdict).toBe('unchanged');
  });

  it.each([
    ['is wrong', (once) => ({ wrong: once })],
    ['crashes', (once) => ({ ends: (at) => once(at) && 'failed' })],
    ['times out', (once) => ({ ends: (at) => once(at) && 'timeout' })],
  ])('convict nobody when one first call %s', async (_, script) => {
    let calls = 0;
    expect((await between(STEADY, { ...STEADY, ...script(() => calls++ === 0) })).verdict).toBe(
      'unchanged',
    );
  });

  it.each([
    ['every later call', { wrong: ({ call }) => call > 0 }],
    ['one call in ten', { wrong: ({ call }) => call % 10 === 5 }],
    ['a later call, by a crash', { ends: ({ call }) => call === 3 && 'failed' }],
    ['the first call', { wrong: true }],
  ])('are a regression if the new side alone fails %s', async (_, script) => {
    expect((await between(STEADY, { ...STEADY, ...script })).of('status').verdict).toBe(
      'regression',
    );
  });

  it('leave the first calls to be timed, if both sides remember', async () => {
    const remembering = (seconds) => ({ seconds, wrong: ({ call }) => call > 0 });
    const { of, notes } = await between(remembering(0.1), remembering(0.2));
    expect([of('time').ratio, notes.join()]).toEqual([
      expect.closeTo(2, 9),
      expect.stringMatching(/only first calls/),
    ]);
  });

  it('raise the effort of both sides, if one only just passes', async () => {
    const needing = (later) => ({
      seconds: ({ options }) => 1e-3 * options.n,
      wrong: ({ options, call }) => options.n < (call === 0 ? 10 : later),
    });
    const { verdict, of } = await between(needing(10), needing(11), {
      effort: { option: 'n', from: 1, factor: 2 },
    });
    expect([verdict, of('time').ratio]).toEqual(['unchanged', expect.closeTo(1, 9)]);
  });
});

it('a new solver fails the gate if it crashes, and is not judged otherwise', async () => {
  const verdictOn = async (script) => (await between(undefined, { ...STEADY, ...script })).verdict;
  expect([await verdictOn({ ends: 'failed' }), await verdictOn({ wrong: true })]).toEqual([
    'regression',
    'unchanged',
  ]);
});
