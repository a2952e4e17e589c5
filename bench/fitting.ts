// Small jobs, where starting up costs more than solving. NUCBENCH_RELEASE adds another release's.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { scratchFolder } from '#dist/harness/process/watchdog.js';
import { median } from '#dist/harness/support/statistics.js';
import type * as Library from 'nucbench';
import { keepSamples, printTable, rangeOf } from './findings.js';
import { otherRelease, ROOT } from './measure.js';

const ROUNDS = 5;
const LIBRARY_ROUNDS = 15;

const DATA = process.env.NUCBENCH_DATA ?? join(ROOT, '../shared/data/yeast');
const PREDICTORS = resolve(`${DATA}.predictors.csv`);
const RESPONSES = resolve(`${DATA}.responses.csv`);

/** Does the job once, with the checkout at `root`. It throws unless the referee accepts every fit. */
type Job = (root: string) => Promise<unknown>;

/** The whole command, with its chart if it draws one. */
function command(...flags: string[]): Job {
  const files = ['--predictors', PREDICTORS, '--responses', RESPONSES];
  const args = ['solve', ...files, '--intercept', ...flags];
  const cwd = scratchFolder();
  return (root) => execa(process.execPath, [join(root, 'dist/cli/main.js'), ...args], { cwd });
}

const libraryFit: Job = async (root) => {
  const { solve } = (await import(
    pathToFileURL(join(root, 'dist/index.js')).href
  )) as typeof Library;
  const predictors = Array.from({ length: 30 }, (_, i) => [i % 7, i % 5, Math.sin(i * i)]);
  const responses = predictors.map(([a, b], i) => [a! + b! + Math.sin(i), a! - Math.cos(i)]);
  const { record } = await solve({ predictors, responses, intercept: true, lambda: 1 });
  if (record.status !== 'solved') throw new Error(`${root}: ${record.message}`);
};

/** For each checkout. They take turns, so that a change in the machine's speed falls on all. */
async function millisecondsOf(job: Job, rounds: number, roots: string[]): Promise<number[][]> {
  const times = roots.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, root] of roots.entries()) {
      const start = performance.now();
      await job(root);
      times[index]!.push(performance.now() - start);
    }
  }
  return times;
}

export async function fitting(): Promise<void> {
  const missing = [PREDICTORS, RESPONSES].find((path) => !existsSync(path));
  if (missing) return console.error(`fitting needs ${missing}; NUCBENCH_DATA names another stem`);
  const other = process.env.NUCBENCH_RELEASE && otherRelease('fitting')?.root;
  const roots = other ? [ROOT, other] : [ROOT];
  // The first call loads the library, and starts its worker.
  for (const root of roots) await libraryFit(root);

  const jobs: [string, Job, number][] = [
    ['the command, one fit', command('--lambda-fraction', '0.1'), ROUNDS],
    ['the command, --cv 10', command('--cv', '10'), ROUNDS],
    ['the library, a later fit of 30 rows', libraryFit, LIBRARY_ROUNDS],
  ];
  const rows: { name: string; ours: number[]; theirs?: number[] }[] = [];
  for (const [name, job, rounds] of jobs) {
    const [ours, theirs] = await millisecondsOf(job, rounds, roots);
    keepSamples(`${name} (ms)`, ours!);
    if (theirs) keepSamples(`${name}, in the other release (ms)`, theirs);
    rows.push({ name, ours: ours!, theirs });
  }
  printTable(
    'fitting',
    'Fitting: median wall time',
    ['Job', 'Milliseconds', 'Range'],
    rows.map(({ name, ours }) => [name, median(ours), rangeOf(ours)]),
  );
  if (!other) return;
  printTable(
    'fitting-releases',
    'Fitting: against the other release',
    ['Job', 'Its milliseconds', 'Ours over its'],
    rows.map(({ name, ours, theirs }) => [name, median(theirs!), median(ours) / median(theirs!)]),
  );
}
