import { describe, expect, it } from 'vitest';
import { toTerminal } from '#dist/reports/tables/terminal.js';
import { paperRun } from '../support/records.js';
import { linesOf, reportOf, rowsOf, widest } from '../support/reports.js';

const VNS = [paperRun(10, 'vns', 0.1, 50), paperRun(20, 'vns', 0.4, 50)];
const IPM = [paperRun(10, 'ipm', 0.001, 50), paperRun(20, 'ipm', 0.002, 50)];
const CONIC = [paperRun(10, 'conic', 1, 60), paperRun(20, 'conic', 10, 150)];
const SDPT3 = [paperRun(10, 'sdpt3', 3, 80), paperRun(20, 'sdpt3', 8, 300)];

const verdicts = (records) =>
  Object.fromEntries(
    rowsOf(reportOf(records).tables.claims).map((row) => [row.Claim, row.Verdict]),
  );

describe('the headline', () => {
  it('leads with the main claim against a named stand-in, and then with ipm', () => {
    const { finding, paragraphs } = reportOf([...VNS, ...IPM, ...CONIC]);
    expect(finding).toMatch(
      /^The paper's main claim holds against conic, a stand-in for SDPT3: at \(40, 20\) conic takes 25× the time of VNS \(interval .*\), and 3× the memory/,
    );
    expect(paragraphs.at(-1)).toMatch(
      /^What ipm adds.* 200× as fast as VNS.*no lead over interior/,
    );
  });

  it('prefers the real SDPT3, unless it has no result', () => {
    expect(reportOf([...VNS, ...CONIC, ...SDPT3]).finding).toMatch(
      /against SDPT3: .* 20× the time/,
    );
    const broken = paperRun(10, 'sdpt3', undefined, undefined, { status: 'failed' });
    expect(reportOf([...VNS, ...CONIC, broken]).finding).toMatch(/against conic, a stand-in/);
  });

  it.each([
    ['no general solver', [...VNS, ...IPM]],
    ['no vns', [...CONIC, ...IPM]],
    ['ipm alone', IPM],
    ['no size in common', [VNS[0], CONIC[1]]],
    [
      'an opponent that crashed',
      [...VNS, paperRun(10, 'conic', undefined, 900, { status: 'failed' })],
    ],
    ['both out of time', [paperRun(10, 'vns'), paperRun(10, 'conic')]],
  ])('says that nothing was tested with %s', (_, records) => {
    const { finding, paragraphs } = reportOf(records);
    expect(finding).toMatch(/^These runs do not test the paper's main claim/);
    expect([finding, ...paragraphs].join()).not.toMatch(/held|holds/);
  });

  it.each([
    [[1, 50], [5, 60], /holds for time, but does not hold for memory/],
    [[5, 50], [1, 500], /does not hold for time, but holds for memory/],
    [[5, 50], [1, 50], /does not hold against/],
    [[1, 50], [2.05, 500], /is left open for time, but holds for memory/],
    [[1, 50], [2.05, 60], /is left open for time, but does not hold for memory/],
    [[1, 50], [undefined, 500], /holds against.*over 33\.6× the time.*over 10× the memory/],
    [[1, 10], [5, 19], /is left open for memory.*1\.9× the memory \(5\.5× above idle\)/],
    [[40, 50], [undefined, 60], /is left open against/],
    [[undefined, 50], [1, 500], /does not hold.*under 0\.02\d*× the time/],
  ])('is computed: vns %j against conic %j', (vns, conic, expected) => {
    const records = [paperRun(20, 'vns', ...vns), paperRun(20, 'conic', ...conic)];
    expect(reportOf(records).finding).toMatch(expected);
  });

  it('says when the opponent was timed apart', () => {
    const alone = paperRun(20, 'conic', 10, 150, { group: undefined });
    expect(reportOf([...VNS, alone]).finding).toContain('timed apart');
    expect(reportOf([...VNS, ...CONIC]).finding).not.toContain('timed apart');
  });

  it('says when the opponent ran cold or was disturbed', () => {
    const conic = paperRun(20, 'conic', 10, 150, { timing: 'cold', disturbed: true });
    expect(reportOf([...VNS, conic]).finding).toMatch(/conic ran cold.*disturbed runs of conic/);
  });
});

describe('the tables', () => {
  it('do not carry what the paper says of SDPT3 itself over to a stand-in', () => {
    expect(verdicts([...VNS, ...CONIC, ...IPM])).toEqual({
      'VNS is substantially faster than conic (stand-in)': 'held',
      'VNS needs much less memory than conic (stand-in)': 'held',
      'VNS beats SDPT3 itself': 'not tested',
      'VNS stops within the bound (58)': 'held',
      "VNS's iterations do not grow with size": 'held',
      "The paper's objectives lie within the spread of our seeds": 'not tested',
      "The paper's counts of iterations lie within the spread of our seeds": 'not tested',
      "The radius form costs about the same as the penalised one, with the paper's γ of (79)":
        'not tested',
      'The radius form costs about the same as the penalised one, with our γ': 'not tested',
    });
    const smallest = (seconds) =>
      verdicts([VNS[0], paperRun(10, 'sdpt3', seconds, 80)])[
        'SDPT3 is faster than VNS at (20, 10)'
      ];
    expect([0.05, 0.099, 3].map(smallest)).toEqual(['held', 'undecided', 'did not hold']);
  });

  it("open in the paper's shape, with a time-out as a bound", () => {
    const { sections } = reportOf([
      ...VNS,
      ...IPM,
      CONIC[0],
      paperRun(20, 'conic', undefined, 140),
    ]);
    expect(rowsOf(sections[0].tables[0])).toMatchObject([
      { '(p, q)': '(20, 10)', 'Time (s): vns': 0.1, 'Time (s): conic (stand-in)': 1 },
      { 'Time (s): conic (stand-in)': '>60', 'Memory (MB): conic (stand-in)': '>140' },
    ]);
  });

  it('give a forecast as one, and draw no verdict or line from it', () => {
    const skipped = { status: 'skipped', message: 'not started', forecastSeconds: 154.3 };
    const { tables, charts, finding } = reportOf([
      ...VNS,
      ...CONIC,
      paperRun(30, 'vns', 1, 50),
      paperRun(30, 'conic', undefined, undefined, skipped),
    ]);
    expect(toTerminal(tables.table1)).toMatch(/≈150§.*§ a forecast.*above the time limit of 60 s/s);
    expect(rowsOf(tables.table1)[2]['Time (s): conic (stand-in)']).toBe('≈150');
    expect(toTerminal(tables['table1-compact'])).toContain('≈150 s§');
    expect(finding).toContain('at (40, 20)');
    expect(linesOf(charts['table1-time'])['conic (stand-in)']).toHaveLength(2);
  });

  it('give the memory at which SDPT3 was stopped, and judge the claim by it', () => {
    const stoppedAt = (megabytes) => [
      ...SDPT3,
      paperRun(60, 'vns', 2, 50),
      paperRun(60, 'sdpt3', undefined, megabytes, { status: 'out-of-memory' }),
    ];
    expect(rowsOf(reportOf(stoppedAt(16_400)).tables.table1)[2]['Memory (MB): sdpt3']).toBe(
      '>16,400',
    );
    const verdict = (megabytes) =>
      verdicts(stoppedAt(megabytes))['SDPT3 does not fit in 16 GB at (120, 60)'];
    expect([16_400, 12_000].map(verdict)).toEqual(['held', 'not tested']);
  });

  it('fit 100 columns with every solver and every mark', () => {
    const solvers = ['vns', 'sdpt3', 'conic', 'csdp', 'ipm', 'a plug-in with a rather long name'];
    const refused = { status: 'out-of-memory', message: 'not run', estimatedBytes: 2e10 };
    const { tables } = reportOf(
      solvers.flatMap((solver) => [
        paperRun(10, solver, 0.000271, 50, { timing: 'cold', disturbed: true }),
        paperRun(50, solver, 8916, 10_445),
        paperRun(60, solver, undefined, undefined, refused),
      ]),
    );
    const printed = ['table1', 'table1-paper', 'claims', 'table1-detail'].map((id) => tables[id]);
    expect(widest(printed.map(toTerminal).join('\n'))).toBeLessThanOrEqual(100);
    expect(toTerminal(tables['table1-compact'])).toContain('0.271 ms*†, 50 MB');
    expect(tables['table1-compact'].columns.map(({ label }) => label).slice(0, 6)).toEqual([
      '(p, q)',
      'vns',
      'sdpt3',
      'conic (stand-in)',
      'csdp:arrow',
      'ipm',
    ]);
  });
});

it('draws convergence at the largest size that every solver finished, and no growth for one size', () => {
  const trace = [[1, 0.1, 0.1]];
  const records = [...VNS, ...IPM, CONIC[0], paperRun(20, 'conic')].map((run) => ({
    ...run,
    trace,
  }));
  const chart = reportOf(records).charts['convergence-time-1'];
  expect([chart.subtitle, Object.keys(linesOf(chart))]).toEqual([
    expect.stringContaining('q=10'),
    ['conic (stand-in)', 'ipm', 'vns'],
  ]);
  expect(Object.keys(reportOf([VNS[0], CONIC[0]]).charts)).toEqual(['profile']);
});
