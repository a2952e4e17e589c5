import jStat from 'jstat';
import { describe, expect, it } from 'vitest';
import { streamFor } from '#dist/generators/random.js';
import { MB } from '#dist/harness/support/units.js';
import { statisticsOf } from '#dist/harness/timing/stopping-rule.js';
import { recordsOn, scripted, scriptedMachine } from '../../support/scripted-machine.js';

async function alone(script, conditions, settings) {
  const machine = scriptedMachine(conditions);
  const [record] = await recordsOn(machine, [scripted('one', script)], settings);
  return { ...record, clock: machine.clock };
}

describe('the time of one solver', () => {
  it('waits until a compiler has done its work', async () => {
    const { seconds } = await alone({
      seconds: ({ now }) => 3e-4 * (1 + 30 * Math.exp(-now / 0.15)),
    });
    expect(seconds / 3e-4).toBeLessThan(1.06);
  });

  it('leaves out what V8 compiles late, unless it never stops', async () => {
    const compiling = (compiles) => ({
      seconds: (at) => (compiles(at) ? 0.015 : 0.01),
      compiledBytes: (at) => (compiles(at) ? 5000 : 0),
    });
    const late = await alone(compiling(({ call }) => call > 20 && call < 60 && call % 3 === 0));
    const endless = await alone(compiling(() => true));
    expect([late.seconds, endless.seconds]).toEqual([
      expect.closeTo(0.01, 9),
      expect.closeTo(0.015, 9),
    ]);
    expect(endless.clock).toBeLessThan(2);
  });

  it('waits for an interpreter that warms up slowly, but not much longer', async () => {
    const machine = scriptedMachine();
    const script = { seconds: ({ now }) => (now < 0.8 ? 1e-2 * (1 - now) : 1e-3) };
    const [{ seconds }] = await recordsOn(machine, [
      scripted('one', script, { kind: 'interpreter' }),
    ]);
    expect(seconds / 1e-3).toBeCloseTo(1, 1);
    expect(machine.clock).toBeLessThan(1.8);
  });

  it('counts the slow calls, and its interval holds the mean', async () => {
    const random = streamFor('slow calls');
    let held = 0;
    for (let trial = 0; trial < 50; trial++) {
      const { secondsInterval } = await alone({ seconds: () => (random() < 0.3 ? 1e-2 : 4e-3) });
      if (secondsInterval[0] <= 5.8e-3 && 5.8e-3 <= secondsInterval[1]) held++;
    }
    expect(held).toBeGreaterThanOrEqual(45);
  });

  it('keeps to its budget, however noisy the solver', async () => {
    const { clock, firstSeconds, secondsInterval } = await alone({ seconds: 0.5 }, { noise: 0.6 });
    expect(clock - 2 * firstSeconds).toBeLessThan(11);
    expect(secondsInterval).toHaveLength(2);
  });

  it('is one cold call if two would not fit the budget', async () => {
    const record = await alone({ seconds: 6 });
    expect(record).toMatchObject({ timing: 'cold', samples: 1, clock: 6 });
    expect(record.group).toBeUndefined();
  });

  it('leaves out the wait for the core, and marks it if there was much', async () => {
    const passing = await alone(
      { seconds: 1e-3 },
      { load: (now) => (now > 0.2 && now < 0.21 ? 5 : 0) },
    );
    const lasting = await alone({ seconds: 1e-3 }, { load: () => 1 });
    expect([passing, lasting]).toMatchObject([
      { seconds: expect.closeTo(1e-3, 8), disturbed: undefined },
      { seconds: expect.closeTo(1e-3, 8), disturbed: true },
    ]);
  });

  it("is not marked for the harness's own garbage collection, which hides no other work", async () => {
    const quiet = await alone({ seconds: 1e-3 }, { harnessLoad: 0.5 });
    const busy = await alone({ seconds: 1e-3 }, { harnessLoad: 0.5, load: () => 0.5 });
    expect([quiet, busy]).toMatchObject([
      { seconds: expect.closeTo(1e-3, 8), disturbed: undefined },
      { seconds: expect.closeTo(1e-3, 8), disturbed: true },
    ]);
  });

  it('is not marked for the passing on of what it prints', async () => {
    const chatty = { seconds: 1e-3, relaySeconds: 5e-4 };
    expect([await alone(chatty), await alone(chatty, { load: () => 0.5 })]).toMatchObject([
      { seconds: expect.closeTo(1e-3, 8), disturbed: undefined },
      { seconds: expect.closeTo(1e-3, 8), disturbed: true },
    ]);
  });

  it('counts sleep', async () => {
    expect((await alone({ seconds: 0.01, asleep: 0.9 }, { load: () => 1 })).seconds).toBeCloseTo(
      0.01,
      8,
    );
  });

  it('is the wall time where the core cannot be chosen', async () => {
    const { seconds } = await alone({ seconds: 1e-3 }, { load: () => 1, pinned: false });
    expect(seconds).toBeCloseTo(2e-3, 8);
  });

  it("has Student's interval", () => {
    for (let count = 2; count < 60; count++) {
      const values = Array.from({ length: count }, (_, index) => 1 + Math.sin(index));
      const [low, high] = jStat.tci(0, 0.05, values);
      expect(statisticsOf(values).moe / ((high - low) / 2)).toBeCloseTo(1, 4);
    }
  });
});

describe('a group', () => {
  const costing = (...costs) => costs.map((seconds, index) => scripted(`s${index}`, { seconds }));

  it('times calls of a millisecond beside calls of seconds', async () => {
    const records = await recordsOn(scriptedMachine(), costing(1e-3, 4));
    expect(records.map(({ seconds }) => seconds)).toEqual([
      expect.closeTo(1e-3, 9),
      expect.closeTo(4, 9),
    ]);
    expect(records[0].group).toBe(records[1].group);
    expect(records[0].samples).toBeGreaterThan(500);
  });

  it('samples a close contest for longer than a clear one', async () => {
    const roundsFor = async (cost) =>
      (await recordsOn(scriptedMachine({ noise: 0.1 }), costing(0.01, cost)))[0].samples;
    expect(await roundsFor(0.0101)).toBeGreaterThan(1.5 * (await roundsFor(0.015)));
  });

  it('gives a contest that stays open as many calls on a busy machine as on a quiet one', async () => {
    const callsUnder = async (load) => {
      const machine = scriptedMachine({ noise: 0.5, load: () => load });
      await recordsOn(machine, costing(0.01, 0.0107));
      return machine.started.at(-1).tasks.length;
    };
    expect((await callsUnder(1)) / (await callsUnder(0))).toBeCloseTo(1, 1);
  });

  it('warms up on any core, and is then timed on one', async () => {
    const machine = Object.assign(scriptedMachine(), { cores: 2 });
    const records = await recordsOn(machine, costing(0.01, 0.02, 0.03));
    machine.started.slice(3).forEach(({ core, callsBeforePin, tasks }, index) => {
      expect(core).toBe(0);
      expect(callsBeforePin).toBeGreaterThan(4);
      expect(tasks.length - callsBeforePin).toBeGreaterThanOrEqual(records[index].samples);
    });
  });

  it('goes on without a solver that crashes, which keeps its first time', async () => {
    const crashing = scripted('crashing', {
      seconds: 0.02,
      ends: ({ call }) => call === 12 && 'failed',
    });
    expect(await recordsOn(scriptedMachine(), [crashing, ...costing(0.01)])).toMatchObject([
      { status: 'solved', timing: 'cold', caveats: ['wrong-on-repeat'] },
      { timing: 'steady', seconds: expect.closeTo(0.01, 9) },
    ]);
  });

  it('keeps all its processes together within the memory limit', async () => {
    const machine = scriptedMachine();
    const solvers = [600, 500, 50].map((size) =>
      scripted(`${size}`, { seconds: 0.01, peakBytes: size * MB }),
    );
    const [large, other, small] = await recordsOn(machine, solvers);
    expect(machine.mostLimitBytes).toBeLessThanOrEqual(2 ** 30 + 1);
    expect(small.group).toBe(large.group);
    expect(other.group).not.toBe(large.group);
  });

  it('gives the whole limit to a solver that outgrows its share', async () => {
    const ends = ({ call, conditions }) =>
      call > 5 && conditions.limits.bytes < 900 * MB && 'out-of-memory';
    const records = await recordsOn(scriptedMachine(), [
      scripted('hog', { seconds: 0.01, ends }),
      ...costing(0.01),
    ]);
    expect(records.map(({ timing }) => timing)).toEqual(['steady', 'steady']);
  });

  it('gives no two solvers the same disguise, which a cache on disk could answer', async () => {
    const machine = scriptedMachine();
    await recordsOn(machine, costing(0.01, 0.01));
    const lambdas = machine.started.flatMap(({ tasks }) =>
      tasks.slice(1).map(({ problem }) => problem.lambda),
    );
    expect(new Set(lambdas).size).toBe(lambdas.length);
  });
});

describe('a solver with an effort', () => {
  const effort = { option: 'n', from: 1, factor: 2 };
  const seconds = ({ options, call }) => (call === 0 ? 0.05 : 0) + 1e-3 + 1e-4 * options.n;

  it('has a curve of warm times that never runs backwards, and ends at its time', async () => {
    const solver = scripted(
      'box',
      { seconds, wrong: ({ options }) => options.n < 100 },
      { effort },
    );
    const [record] = await recordsOn(scriptedMachine({ noise: 0.2 }), [solver]);
    const times = record.trace.map(([, time]) => time);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(record.trace.at(-1)).toEqual([record.effort, record.seconds, 0]);
    expect(times[0] / 1.1e-3).toBeCloseTo(1, 0);
    expect(times).toHaveLength(7);
  });

  it('is raised if it only just passes, and is still timed with the others', async () => {
    const wrong = ({ options, call }) => options.n < (call === 0 ? 10 : 11);
    const solvers = [
      scripted('box', { seconds, wrong }, { effort }),
      scripted('other', { seconds: 0.01 }),
    ];
    const [box, other] = await recordsOn(scriptedMachine(), solvers);
    expect(box).toMatchObject({
      effort: 11,
      timing: 'steady',
      group: other.group,
      message: undefined,
    });
  });

  it('shows each attempt of its search', async () => {
    const texts = [];
    const solver = scripted('box', { seconds, wrong: ({ options }) => options.n < 2 }, { effort });
    await recordsOn(scriptedMachine(), [solver], { progress: ({ text }) => texts.push(text) });
    expect(texts.map((text) => text.split(': ')[1])).toEqual([
      'attempt 1, n = 1',
      'attempt 2, n = 2',
    ]);
  });
});
