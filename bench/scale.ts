// Large problems, each as a whole command, so that its memory includes the harness and the referee.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { defaultMemoryLimit } from '#dist/harness/process/limits.js';
import { supervise, type Supervised } from '#dist/harness/process/supervise.js';
import { scratchFolder } from '#dist/harness/process/watchdog.js';
import { readResults } from '#dist/harness/records/read-results.js';
import { MB } from '#dist/harness/support/units.js';
import { type Entry, keepRuns, printTable } from './findings.js';
import { CLI, secondsCell } from './measure.js';

async function nucbench(cwd: string, ...args: string[]): Promise<Supervised> {
  const run = await supervise(process.execPath, [CLI, ...args], {
    cwd,
    bytes: defaultMemoryLimit(),
  });
  if (run.exitCode !== 0) throw new Error(run.output);
  return run;
}

const GROWTH = [
  { solver: 'ipm', sizes: [50, 150, 500] },
  { solver: 'admm', sizes: [50, 150, 500] },
  { solver: 'factored', sizes: [50, 150, 500, 1500] },
];

export async function growthWithSize(): Promise<void> {
  const rows: Entry[][] = [];
  for (const { solver, sizes } of GROWTH) {
    let first: number | undefined;
    for (const q of sizes) {
      const folder = scratchFolder();
      writeFileSync(
        join(folder, 'suite.json'),
        JSON.stringify({
          instances: [{ generator: 'uniform', q, lambda: 1 }],
          solvers: [solver],
          trace: false,
        }),
      );
      const { peakBytes } = await nucbench(folder, 'run', 'suite.json', '--out', '.');
      const run = readResults(folder, console.error)[0]!;
      const { status, seconds, reductionSeconds, refereeSeconds } = run;
      if (status !== 'solved') throw new Error(`${solver} at q = ${q}: ${status}`);
      keepRuns([run]);
      first ??= seconds!;
      const exponent = q > 50 ? Math.log(seconds! / first) / Math.log(q / 50) : '';
      rows.push([
        `${solver} (${2 * q}, ${q})`,
        secondsCell(run),
        exponent,
        reductionSeconds!,
        refereeSeconds!,
        (reductionSeconds! + refereeSeconds!) / seconds!,
        peakBytes / MB,
      ]);
    }
  }
  printTable(
    'size',
    'Growth with size',
    [
      'Run',
      'Solve (s)',
      'Exponent from q = 50',
      'Reduction (s)',
      'Referee (s)',
      'Both over solve',
      'All processes (MB)',
    ],
    rows,
  );
}

export async function growthWithRows(): Promise<void> {
  const rows: Entry[][] = [];
  for (const l of [10_000, 100_000]) {
    const folder = scratchFolder();
    await nucbench(folder, 'generate', 'factor', '--q', '10', '--l', `${l}`, '--out', '.');
    const { seconds, peakBytes } = await nucbench(
      folder,
      'solve',
      '--predictors',
      'predictors.csv',
      '--responses',
      'responses.csv',
      '--lambda-fraction',
      '0.1',
    );
    rows.push([l, seconds, peakBytes / MB]);
  }
  printTable(
    'rows',
    'Solving from CSV files, p = 20, q = 10',
    ['Rows', 'Whole command (s)', 'All processes (MB)'],
    rows,
  );
}
