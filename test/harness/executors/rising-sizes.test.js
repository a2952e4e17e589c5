import { describe, expect, it } from 'vitest';
import { forecastOf } from '#dist/harness/executors/forecast.js';
import { nextRuns, secondsLeft, skipOf } from '#dist/harness/executors/rising-sizes.js';
import { paperRun } from '../../support/records.js';

const planned = (q, solver, seconds) => ({
  key: `${solver.name} ${q}`,
  solver,
  instance: {
    identity: { name: `uniform q=${q}`, family: 'uniform', hash: `${q}`, q },
    form: { name: 'penalised', value: 1 },
  },
  settings: { limits: { seconds, bytes: 2 ** 34 }, timing: { budgetSeconds: 10 } },
});
const A = { name: 'A' };
const measured = (...times) => times.map((seconds, k) => paperRun(10 * (k + 1), 'A', seconds, 50));

describe('a forecast', () => {
  it.each([
    ['continues the power of the two largest sizes', [5, 8, 27], 64],
    ['is never steeper than q⁶', [1e-6, 1], 64],
    ['never falls', [2, 1], 1],
  ])('%s', (_, times, expected) => {
    expect(forecastOf(planned(40, A), measured(...times)).seconds).toBeCloseTo(expected, 9);
  });

  it('needs two sizes of the same solver', () => {
    const records = [...measured(1), paperRun(20, 'B', 9, 50)];
    expect(forecastOf(planned(40, A), records)).toBeUndefined();
    expect(secondsLeft([planned(40, A)], records)).toBeUndefined();
  });

  it('stops a run only above the limit, and only on telling times', () => {
    expect(skipOf(planned(40, A, 60), measured(1, 8))).toEqual({
      status: 'skipped',
      forecastSeconds: expect.closeTo(64, 9),
      message: 'not started: the forecast from q = 10 and 20 is 64 s, and the limit is 60 s',
    });
    expect(skipOf(planned(40, A, 70), measured(1, 8))).toBeUndefined();
    expect(skipOf(planned(40, A), measured(1, 8))).toBeUndefined();
    expect(skipOf(planned(200, A, 60), measured(1e-4, 1e-2))).toBeUndefined();
  });

  it('adds up to the time left, without the runs that will be skipped', () => {
    const pending = [30, 40, 50].map((q) => planned(q, A, 100));
    expect(secondsLeft(pending, measured(1, 8))).toBeCloseTo(27 + 64 + 2 * 0.3, 9);
  });
});

it('times quick runs together first, and then the long ones, the cheapest and most wanted first', () => {
  const solvers = [
    { name: 'quick', seconds: (q) => q / 100 },
    { name: 'slow', seconds: (q) => (q / 10) ** 5 },
    { name: 'rival', seconds: (q) => (q / 10) ** 3, limit: 100 },
  ];
  let pending = [10, 20, 30, 40, 50].flatMap((q) =>
    solvers.map((one) => planned(q, one, one.limit)),
  );
  const [records, steps] = [[], []];
  while (pending.length > 0) {
    const runs = nextRuns(pending, records);
    steps.push(runs.map((run) => run.key + (skipOf(run, records) ? ' skipped' : '')).join());
    for (const { solver, instance } of runs) {
      records.push(
        paperRun(instance.identity.q, solver.name, solver.seconds(instance.identity.q), 50),
      );
    }
    pending = pending.filter((run) => !runs.includes(run));
  }
  expect(steps).toEqual([
    'quick 10,slow 10,rival 10',
    'quick 20,slow 20,rival 20',
    ...['quick 30', 'quick 40', 'quick 50'],
    ...['slow 30', 'rival 30', 'slow 40', 'rival 40', 'rival 50 skipped', 'slow 50'],
  ]);
});
