// How often the ranking that `nucbench run` writes is the true one, for solvers of known cost.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { execa } from 'execa';
import { scratchFolder } from '#dist/harness/process/watchdog.js';
import { writeOutput } from '#dist/harness/support/files.js';
import { median } from '#dist/harness/support/statistics.js';
import { withEveryCoreBusy } from './busy.js';
import { type Entry, keepSamples, printTable, rangeOf } from './findings.js';
import { CLI } from './measure.js';
import { type Scenario, scenarios, STEPS } from './ranking-subjects.js';

const REPORTS_PER_SCENARIO = 3;
const TRUE_RATIO = STEPS.more / STEPS.one;
const RATIO_SLACK = 0.05;

interface Reading {
  readonly falseLead: boolean;
  readonly calledSlower: boolean;
  /** Of `more` to the leader, as the table gives it. */
  readonly ratio: number;
  readonly seconds: number;
}

async function readRanking({ files, solvers }: Scenario): Promise<Reading> {
  const cwd = scratchFolder();
  const suite = { instances: [{ generator: 'uniform', q: 1, lambda: 1e6 }], solvers };
  for (const [name, text] of Object.entries({ ...files, 'suite.json': JSON.stringify(suite) })) {
    writeOutput(join(cwd, name), text);
  }
  const args = [CLI, 'run', 'suite.json', '--out', 'out'];
  const { durationMs } = await execa(process.execPath, args, { cwd });
  const rows = parse<Record<string, string>>(readFileSync(join(cwd, 'out/tables/ranking.csv')), {
    columns: true,
  });
  const [one, twin, more] = Object.keys(STEPS).map((name) => {
    const row = rows.find(({ Solver }) => Solver!.includes(name))!;
    if (row.Solved !== '1') throw new Error(`${name} did not solve its problem, in ${cwd}`);
    return { ties: /\btie\b/.test(row.Remarks ?? ''), ratio: Number(row.Relative) };
  });
  return {
    falseLead: !one!.ties || !twin!.ties,
    calledSlower: !more!.ties && more!.ratio > 1,
    ratio: more!.ratio,
    seconds: durationMs / 1000,
  };
}

function rowOf(label: string, readings: readonly Reading[]): Entry[] {
  const share = (holds: (reading: Reading) => boolean): string =>
    `${readings.filter(holds).length} of ${readings.length}`;
  return [
    label,
    share(({ falseLead }) => falseLead),
    share(
      ({ calledSlower, ratio }) => calledSlower && Math.abs(ratio / TRUE_RATIO - 1) < RATIO_SLACK,
    ),
    rangeOf(readings.map(({ ratio }) => ratio)),
    median(readings.map(({ seconds }) => seconds)),
  ];
}

export async function rankings(): Promise<void> {
  const byMachine = new Map<string, Reading[]>();
  async function measureOn(machine: string): Promise<void> {
    const all: Reading[] = [];
    for (const [name, scenario] of Object.entries(scenarios(machine === 'drifting'))) {
      const readings: Reading[] = [];
      while (readings.length < REPORTS_PER_SCENARIO) {
        readings.push(await readRanking(scenario));
        console.error(machine, name, JSON.stringify(readings.at(-1)));
      }
      keepSamples(
        `${machine}, ${name}: ratios`,
        readings.map(({ ratio }) => ratio),
      );
      all.push(...readings);
    }
    byMachine.set(machine, all);
  }
  await measureOn('quiet');
  await measureOn('drifting');
  await withEveryCoreBusy(() => measureOn('busy'));
  printTable(
    'ranking',
    'Rankings of solvers of known cost',
    [
      'Machine',
      'Twins: false lead',
      '10% more: called slower, within 5%',
      'Its ratios',
      'Median time (s)',
    ],
    [...byMachine].map(([machine, readings]) => rowOf(machine, readings)),
  );
}
