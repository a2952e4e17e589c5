// A report claims no more than its records show.
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { describe, expect, it } from 'vitest';
import { readResults } from '#dist/harness/records/read-results.js';
import { fitExponent } from '#dist/reports/analysis/scaling.js';
import { standings } from '#dist/reports/analysis/standings.js';
import { studyOf } from '#dist/reports/analysis/study.js';
import { toCsv } from '#dist/reports/tables/csv.js';
import { toHtml } from '#dist/reports/tables/html.js';
import { toLatex } from '#dist/reports/tables/latex.js';
import { toMarkdown } from '#dist/reports/tables/markdown.js';
import { textOf } from '#dist/reports/tables/table.js';
import { toTerminal } from '#dist/reports/tables/terminal.js';
import { ROOT } from '../support/cli.js';
import { paperRun, record, steady } from '../support/records.js';
import { linesOf, reportOf, rowsOf } from '../support/reports.js';

const repeats = (solver, times, problem = 'p') =>
  times.map((seconds, index) => steady(problem, solver, seconds, { repeat: index + 1 }));
const sized = (q, solver, seconds, rest) =>
  steady('', solver, seconds, {
    instance: { name: `f q=${q}`, family: 'f', l: 10 * q, p: 2 * q, q },
    ...rest,
  });
const printedLatex = (table) => toLatex(table).replace(/^%.*/gm, '');

describe('a lead', () => {
  const wide = (seconds) => ({ secondsInterval: [0.6 * seconds, 1.4 * seconds] });

  it.each([
    ['within what processes differ by', [steady('p', 'A', 1), steady('p', 'B', 1.04)]],
    ['within the intervals', [steady('p', 'A', 1, wide(1)), steady('p', 'B', 1.4, wide(1.4))]],
    ['of single calls', [record('p', 'A', 1), record('p', 'B', 1.4)]],
    ['within the repeats', [...repeats('A', [1, 0.7, 1.5]), ...repeats('B', [2, 1.3, 0.9])]],
    [
      'over a disturbed run',
      [steady('p', 'A', 1), steady('p', 'B', 3, { disturbed: true, group: 'later' })],
    ],
    ['within the drift', [steady('p', 'A', 1), steady('p', 'B', 1.6, { group: 'later' })]],
  ])('%s is a tie', (_, records) => {
    const { finding, tables } = reportOf(records);
    expect(finding).toMatch(/^A and B tie .*\(interval 0\.\d+ to [\d.]+\)/);
    expect(finding).not.toMatch(/fastest|ahead/);
    expect(rowsOf(tables.ranking).map(({ Remarks }) => Remarks)).toEqual(['tie', 'tie']);
  });

  it.each([
    ['steady times', [steady('p', 'A', 1), steady('p', 'B', 1.2)]],
    ['single calls', [record('p', 'A', 1), record('p', 'B', 2)]],
    ['close repeats', [...repeats('A', Array(8).fill(1)), ...repeats('B', Array(8).fill(1.04))]],
    ['a disturbed leader', [steady('p', 'A', 1, { disturbed: true }), steady('p', 'B', 1.2)]],
  ])('that is clear on %s comes with its interval', (_, records) => {
    expect(reportOf(records).finding).toMatch(/^A is fastest.* ahead of B \(interval 1\.\d+ to/);
  });

  it('survives an interval that reaches down to zero', () => {
    const records = [steady('p', 'A', 1), steady('p', 'B', 25, { secondsInterval: [0, 100] })];
    expect(reportOf(records).finding).toMatch(/25× ahead of B \(interval 6 to 10\d\)/);
  });

  it('is not claimed over a third solver whose time is unsure', () => {
    const records = [steady('p', 'A', 1), steady('p', 'B', 1.2), record('p', 'C', 1.3)];
    expect(reportOf(records).finding).toMatch(/^A and C tie/);
  });

  // scipy.stats.t.ppf(0.975, 2) is 4.30265.
  it("has Welch's interval on repeats, timed apart, and the allowances for processes and drift", () => {
    const times = [Math.exp(-0.1), Math.exp(0.1)];
    const [, { relative }] = standings(
      studyOf(
        [...repeats('A', times), ...repeats('B', [3 * times[0], 3 * times[1]])].map((one) => ({
          ...one,
          group: undefined,
        })),
      ),
    );
    const margin = 4.30265 * Math.sqrt(2 * 0.01) + Math.log(1.02) + Math.log(1.7);
    expect(relative).toEqual({
      value: expect.closeTo(3, 9),
      low: expect.closeTo(3 / Math.exp(margin), 4),
      high: expect.closeTo(3 * Math.exp(margin), 4),
    });
  });

  it.each([
    [1, 3, 1],
    [4, 2, 1e-4],
    [3, 5, 1e-2],
  ])('has an interval that covers the truth: %i problems, %i repeats', (problems, n, scale) => {
    const random = seedrandom(`${problems}`);
    const noise = () =>
      Math.exp(0.2 * Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random()));
    const runs = (solver) =>
      Array.from({ length: problems }, (_, k) =>
        repeats(
          solver,
          Array.from({ length: n }, () => scale * 5 ** k * noise()),
          `p${k}`,
        ),
      ).flat();
    const trials = Array.from({ length: 400 }, () =>
      standings(studyOf([...runs('A'), ...runs('B')])),
    );
    expect(trials.filter(([, second]) => !second.atTop).length).toBeLessThanOrEqual(20);
  });

  it('that comes from the charge for a failure says who is quicker where both finish', () => {
    const records = [
      ...['p', 'q'].map((name) => steady(name, 'A', 0.1)),
      steady('p', 'B', 0.05),
      steady('q', 'B'),
    ];
    const { finding, paragraphs } = reportOf(records);
    expect(finding).toMatch(/^A is fastest.*charged for the rest/);
    expect(paragraphs[0]).toMatch(/A is ahead on 0 and B on 1.*B took 0\.5× as long/);
  });
});

describe('several tolerances', () => {
  const at = (tolerance, solver, seconds, name = 'p') =>
    steady(name, solver, seconds, { tolerance });
  const { finding, paragraphs, tables, charts, warnings } = reportOf([
    at(1e-2, 'A', 0.01),
    at(1e-2, 'B', 0.1),
    at(1e-2, 'loose', 1),
    at(1e-8, 'A', 5),
    at(1e-8, 'B', 0.2),
    ...['A', 'B'].map((solver) => at(1e-8, solver, 3, 'only tight')),
  ]);

  it('each get a ranking, a profile and a finding', () => {
    const order = (id) => rowsOf(tables[id]).map(({ Solver }) => Solver);
    expect([order('ranking-1e-2'), order('ranking-1e-8')]).toEqual([
      ['A', 'B', 'loose'],
      ['B', 'A'],
    ]);
    expect(
      Object.keys({ ...tables, ...charts }).filter((id) => /^(ranking|profile)/.test(id)),
    ).toEqual(['ranking-1e-8', 'ranking-1e-2', 'profile-1e-8', 'profile-1e-2']);
    expect([finding, ...paragraphs, ...warnings]).toEqual([
      expect.stringMatching(/^At ε=1e-8: B is fastest/),
      expect.stringMatching(/^At ε=1e-2: A is fastest/),
    ]);
  });

  it('give time against accuracy, on the same instances throughout', () => {
    expect(linesOf(charts.accuracy).A).toEqual([
      [1e-8, expect.closeTo(5, 9)],
      [1e-2, expect.closeTo(0.01, 9)],
    ]);
    expect(reportOf([at(1e-2, 'A', 1)]).charts.accuracy).toBeUndefined();
  });
});

it('says what the time of a path is, and keeps paths and weights out of Table 1', () => {
  const [path, weighted] = [{ path: 20 }, { weights: 'digest' }].map((more) => {
    const run = paperRun(10, 'vns', 1, 50);
    return reportOf([{ ...run, instance: { ...run.instance, ...more } }]).tables;
  });
  expect([path.table1, weighted.table1]).toEqual([undefined, undefined]);
  expect(path.ranking.notes.join()).toContain('sums over its values of λ');
  expect(weighted.ranking.notes.join()).not.toContain('path');
});

it('counts the problems that were timed apart over the whole of a table', () => {
  const records = ['p', 'q', 'r'].flatMap((name) => [
    steady(name, 'A', 1),
    steady(name, 'B', 2, name === 'r' ? {} : { group: 'later' }),
  ]);
  const notes = reportOf(records).tables.means.notes.filter((note) => note.includes('apart'));
  expect(notes).toEqual([expect.stringMatching(/^On 2 of 3 problems/)]);
});

describe('growth', () => {
  const grown = (times, sizes = [10, 20, 40]) =>
    reportOf(times.map((seconds, k) => sized(sizes[k], 'A', seconds, { peakBytes: undefined })));

  // scipy.stats.linregress on the logarithms, with t.ppf(0.975, 2).
  it('has the margin of least squares', () => {
    const points = [1, 4.2, 15, 66].map((seconds, k) => [10 * 2 ** k, seconds]);
    expect(fitExponent(points)).toEqual({
      exponent: expect.closeTo(1.996968, 5),
      margin: expect.closeTo(0.169021, 5),
    });
  });

  it('has an exponent on three sizes that agree', () => {
    const { tables, charts } = grown([1, 8, 64]);
    expect(rowsOf(tables.exponents)[0]['Time: Exponent']).toBeCloseTo(3, 9);
    expect(Object.keys(linesOf(charts['time-1']))).toEqual(['A, slope 3.0']);
  });

  it.each([
    ['two sizes', [1, 8]],
    ['scattered times', [0.0199, 0.00195, 0.0136]],
    ['sizes too close for the noise', [1, 1.01, 1.0201], [100, 101, 102]],
  ])('has none on %s', (_, times, sizes) => {
    const { tables, charts } = grown(times, sizes);
    expect([tables.exponents, Object.keys(linesOf(charts['time-1']))]).toEqual([undefined, ['A']]);
  });

  it('has no chart for one size, or for one that was solved', () => {
    for (const times of [[1], [1, undefined]]) {
      expect(Object.keys(grown(times).charts)).toEqual(['profile']);
    }
  });
});

describe('tables', () => {
  const OLD = readResults(join(ROOT, 'test/fixtures/version-1'));
  const mixed = [10, 20, 40].flatMap((q) => [
    sized(q, 'warm', q / 1000, { reductionSeconds: 0.5 }),
    sized(q, 'once', q / 100, {
      timing: 'cold',
      caveats: ['wrong-on-repeat'],
      message: 'its later calls went wrong',
    }),
    sized(q, 'jostled', q / 10, { disturbed: q === 20 }),
    sized(q, 'slow', undefined),
  ]);
  const { finding, tables, charts, warnings } = reportOf(mixed);

  it.each([
    ['bare', [record('p', 'A', 1)]],
    ['unsolved', [record('p', 'A')]],
    ['mixed', mixed],
    ['old', OLD],
  ])('of %s records have no empty column, and nothing undefined', (_, records) => {
    for (const table of Object.values(reportOf(records).tables)) {
      const empty = table.columns.filter((_, j) =>
        table.rows.every(({ cells }) => !textOf(cells[j])),
      );
      expect(empty, table.id).toEqual([]);
      expect(toMarkdown(table)).not.toMatch(/undefined|NaN|Infinity|∞/);
    }
  });

  it('call a time-out a time-out', () => {
    expect(Object.values(tables).map(toCsv).join()).not.toMatch(/failed/);
    expect(rowsOf(tables.medians).find(({ Solver }) => Solver === 'slow')['Time (s)']).toBe(
      'timeout',
    );
    expect(rowsOf(tables.ranking).at(-1).Remarks).toBe('3 timeout');
  });

  it.each(['ranking', 'means', 'medians', 'exponents'])('mark %s in every format', (id) => {
    for (const render of [toTerminal, toMarkdown, toHtml, printedLatex, toCsv]) {
      expect(render(tables[id])).toMatch(/cold/);
      expect(render(tables[id])).toMatch(/disturbed/);
    }
  });

  it('mark the right solvers, as the charts and the finding do', () => {
    expect(rowsOf(tables.ranking).map((row) => row['Marks on Mean (s)'])).toEqual([
      '',
      'cold',
      'disturbed',
      '',
    ]);
    expect(Object.keys(linesOf(charts.profile))).toEqual(['jostled†', 'once*', 'slow', 'warm']);
    expect(JSON.stringify(charts.profile.spec.layer)).toMatch(/cold.*disturbed/);
    expect(finding).toMatch(/not taken alike: once ran cold/);
    expect(toTerminal(tables.ranking)).toMatch(
      /once, in 3 of its runs: its later calls went wrong/,
    );
    expect(warnings).toEqual([expect.stringMatching(/disturbed 1 of 12 runs/)]);
  });

  it("put the first call's time and the reduction's beside the steady one", () => {
    expect(rowsOf(tables.medians).find(({ Solver }) => Solver === 'warm')).toMatchObject({
      'Time (s)': 0.01,
      'First call (s)': 0.02,
      'Reduction (s)': 0.5,
    });
    expect(rowsOf(tables.ranking)[0]['Reduction (s)']).toBeCloseTo(0.5, 12);
  });

  it('know which of the times in old records were cold', () => {
    const marks = rowsOf(reportOf(OLD).tables.ranking).map((row) => [
      row.Solver,
      row['Marks on Mean (s)'],
    ]);
    expect(Object.fromEntries(marks)).toEqual({
      vns: '',
      'csdp:arrow': 'cold',
      'sdpt3:native': '',
    });
  });
});

describe("researchers' own solvers", () => {
  const reduced = [
    steady('p', 'ours', 1, { reductionSeconds: 4, trace: [[1, 0.5, 0.1]] }),
    steady('p', 'cvxpy:SCS', 2, { reductionSeconds: 4, modellingSeconds: 7 }),
  ];

  it('on A and B make the others pay for the reduction', () => {
    const raw = steady('p', 'raw', 3, { input: 'original', reductionSeconds: 4 });
    const { finding, tables, charts } = reportOf([...reduced, raw]);
    expect(finding).toMatch(/^raw is fastest/);
    expect(
      rowsOf(tables.ranking).map((row) => [row['Mean (s)'], row['Marks on Mean (s)']]),
    ).toEqual([
      [expect.closeTo(3, 9), ''],
      [expect.closeTo(5, 9), 'with reduction'],
      [expect.closeTo(6, 9), 'with reduction'],
    ]);
    expect(rowsOf(tables.medians).map((row) => row['Time (s)'])).toEqual([6, 5, 3]);
    expect(toTerminal(tables.ranking)).toMatch(/Since raw works on A and B/);
    expect(linesOf(charts['convergence-time-1'])).toEqual({ 'ours‡': [[4.5, 0.1]] });
  });

  it('are otherwise charged neither the reduction nor modelling', () => {
    expect(rowsOf(reportOf(reduced).tables.medians)).toMatchObject([
      { 'Time (s)': 2, 'Modelling (s)': 7 },
      { 'Time (s)': 1, 'Modelling (s)': '' },
    ]);
  });

  it("are warned of where the reduction's time is not on record", () => {
    const records = [steady('p', 'ours', 1), steady('p', 'raw', 3, { input: 'original' })];
    expect(reportOf(records).warnings).toEqual([expect.stringMatching(/no solver is charged/)]);
  });

  it('show the effort reached, and a marker for each attempt', () => {
    const searched = (q, solver, effortOption, efforts) =>
      sized(q, solver, 1, {
        effortOption,
        iterations: undefined,
        effort: efforts.at(-1) * q,
        options: { [effortOption]: efforts.at(-1) * q },
        trace: efforts.map((effort, k) => [effort >= 1 ? effort : k + 1, k + 1, 10 ** -k]),
      });
    const { tables, charts, warnings } = reportOf(
      [1, 2].flatMap((q) => [
        searched(q, 'A', 'maxIter', [1, 40]),
        searched(q, 'B', 'tol', [0.1, 0.001]),
      ]),
    );
    expect(rowsOf(tables.medians).map(({ Effort }) => Effort)).toEqual([
      'maxIter = 40',
      'tol = 0.001',
      'maxIter = 80',
      'tol = 0.002',
    ]);
    expect(charts['convergence-time-1'].spec.data.values.map(({ marker }) => marker)).toEqual(
      Array(4).fill(true),
    );
    expect(Object.keys(linesOf(charts['convergence-iterations-1']))).toEqual(['A (attempts)']);
    expect([toTerminal(tables.ranking), warnings]).toEqual([
      expect.stringMatching(/least effort/),
      [],
    ]);
  });

  it("show time against each of a grid's options", () => {
    const times = { fast: [4, 1, undefined], '<safe>': [8, 2, 6] };
    const records = Object.entries(times).flatMap(([mode, own]) =>
      [0.1, 1, 10].map((rho, k) =>
        steady('p', `mine ${rho} ${mode}`, own[k], {
          grid: { solver: 'mine', point: { rho, mode, fixed: 1 } },
        }),
      ),
    );
    const { tables, charts } = reportOf([...records, steady('p', 'other', 0.1)]);
    const close = (points) => points.map(([x, y]) => [x, expect.closeTo(y, 9)]);
    expect(linesOf(charts['grid-1-1'])['mode=fast']).toEqual(
      close([
        [0.1, 4],
        [1, 1],
      ]),
    );
    expect(linesOf(charts['grid-1-2'])['rho=1']).toEqual(
      close([
        ['<safe>', 2],
        ['fast', 1],
      ]),
    );
    expect(charts['grid-1-3']).toBeUndefined();
    const rows = rowsOf(tables['grid-1']);
    expect([rows.length, rows[0], rows.at(-1)]).toMatchObject([
      6,
      { rho: 1, mode: 'fast', Relative: 1 },
      { rho: 10, mode: 'fast', Remarks: '1 timeout' },
    ]);
  });
});
