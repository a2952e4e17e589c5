import { expect, it } from 'vitest';
import { briefReport, fullReport } from '#dist/reports/terminal-report.js';
import { folderWith, nucbench } from '../support/cli.js';
import { jsonLines, madeUpStudy, steady, TEN_SOLVERS } from '../support/records.js';
import { reportOf } from '../support/reports.js';

it('fits ten solvers and all their troubles on a screen, and says what it left out', async () => {
  const records = madeUpStudy()
    .slice(0, -3)
    .map((run, index) => ({ ...run, environment: { cpu: `cpu ${index % 2}` } }));
  const { all } = await nucbench(folderWith({ 'results.jsonl': jsonLines(records) }), 'report .');
  const lines = all.split('\n');
  expect(lines.length).toBeLessThanOrEqual(40);
  for (const solver of TEN_SOLVERS) expect(all).toContain(`\n${solver}  `);
  expect(all).toMatch(/2 different machines.*report\.html.*--verbose prints 3 more warnings/s);
});

it('prints every table, note and row on request', () => {
  const report = reportOf(Array.from({ length: 20 }, (_, k) => steady('p', `s${k}`, k + 1)));
  expect(briefReport(report).omitted).toContain('5 more rows');
  const text = fullReport(report).text.replace(/\s+/g, ' ');
  for (const { title, notes = [] } of Object.values(report.tables)) {
    for (const words of [title, ...notes]) expect(text).toContain(words);
  }
  expect(text).toContain('s19');
});
