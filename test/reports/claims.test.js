import { describe, expect, it } from 'vitest';
import { paperRun } from '../support/records.js';
import { reportOf, rowsOf } from '../support/reports.js';

const TABLE = [paperRun(10, 'vns', 0.1, 50)];

function claimRun(suite, solver, instance, rest) {
  const run = paperRun(10, solver, 1, 50, { suite, ...rest });
  return { ...run, instance: { ...run.instance, name: JSON.stringify(instance), ...instance } };
}

function claims(records, pattern) {
  const rows = rowsOf(reportOf([...TABLE, ...records]).tables.claims);
  return rows.filter(({ Claim }) => pattern.test(Claim));
}
const verdicts = (...args) => claims(...args).map(({ Verdict }) => Verdict);

describe("the paper's figures against our seeds", () => {
  // Half lie one step above the centre and half one below, so the deviation is √(20/19) steps.
  // The paper has 4.066570508 and 36,145 iterations.
  const seeds = (objectiveSteps, iterationSteps, count = 20) =>
    Array.from({ length: count }, (_, seed) =>
      claimRun(
        'table1-seeds',
        'vns',
        { seed },
        {
          reducedObjective: 4.066570508 + 0.1 * ((-1) ** seed - objectiveSteps),
          iterations: 36_145 + 1000 * ((-1) ** seed - iterationSteps),
        },
      ),
    );

  it("are judged by Student's prediction interval, each on its own", () => {
    // It reaches t(0.975, 19)·√(21/20)·√(20/19) = 2.093 × 1.0513 = 2.2004 steps from the centre.
    expect(verdicts(seeds(2.19, -2.21), /spread/)).toEqual(['held', 'did not hold']);
    expect(verdicts(seeds(2.21, -2.19), /spread/)).toEqual(['did not hold', 'held']);
    expect(claims(seeds(0.5, 2), /spread/).map(({ Evidence }) => Evidence)).toEqual([
      expect.stringMatching(/at most 0\.5 .* range at 1 of 1 size/),
      expect.stringMatching(/at most 1\.9 .* range at 0 of 1 size/),
    ]);
  });

  it.each([
    ['too few seeds', seeds(0, 0, 19)],
    ['ten seeds twice', [...seeds(0, 0, 10), ...seeds(0, 0, 10)]],
    [
      'a seed that was not solved',
      seeds(0, 0, 21).map((run, k) => (k ? run : { ...run, status: 'timeout' })),
    ],
  ])('are not judged on %s', (_, records) => {
    expect(verdicts(records, /spread/)).toEqual(['not tested', 'not tested']);
  });

  it('have a table of their own, and leave the others as they are', () => {
    const { tables, warnings } = reportOf([...TABLE, ...seeds(1, 0)]);
    expect(rowsOf(tables['table1-seeds'])).toMatchObject([
      { Seeds: 20, 'Iterations: Mean': 36_145, 'Objective: z': expect.closeTo(Math.sqrt(0.95), 9) },
    ]);
    expect(rowsOf(tables.machines)).toMatchObject([{ Runs: 21 }]);
    expect([tables.table1, tables.ranking, warnings]).toEqual([
      reportOf(TABLE).tables.table1,
      reportOf(TABLE).tables.ranking,
      [],
    ]);
  });
});

describe('the radius form against the penalised one', () => {
  const pair = (seed, papers, ours, rest) => {
    const radius = { seed, lambda: undefined, radius: 3 };
    return [
      claimRun('table1-radius', 'vns', { seed }, { iterations: 1000 * seed }),
      claimRun('table1-radius', 'vns:paper', radius, { iterations: papers, ...rest }),
      claimRun('table1-radius', 'vns', radius, { iterations: ours }),
    ];
  };

  it('is judged for each γ, on the counts of the same instance', () => {
    expect(claims([...pair(1, 125_000, 1400), ...pair(2, 3000, 3800)], /radius/)).toMatchObject([
      { Verdict: 'did not hold', Evidence: '1.5 to 125× the iterations, on 2 instances' },
      { Verdict: 'held', Evidence: '1.4 to 1.9× the iterations, on 2 instances' },
    ]);
  });

  it('is left open by a run that was stopped', () => {
    const records = [...pair(1, 1000, 400), ...pair(2, 2000, 2000, { status: 'timeout' })];
    expect(verdicts(records, /radius/)).toEqual(['undecided', 'did not hold']);
  });
});
