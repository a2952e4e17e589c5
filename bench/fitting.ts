// Small jobs, where starting up costs more than solving, beside those of another release.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { scratchFolder } from '#dist/harness/process/watchdog.js';
import { median } from '#dist/harness/support/statistics.js';
import type * as Library from 'nucbench';
import { type Entry, keepSamples, printTable, rangeOf } from './findings.js';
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

/** In turns, so that a change in the machine's speed falls on both. */
async function rowOf(name: string, job: Job, rounds: number, other: string): Promise<Entry[]> {
  const [ours, theirs] = [[], []] as [number[], number[]];
  const millisecondsOf = async (root: string): Promise<number> => {
    const start = performance.now();
    await job(root);
    return performance.now() - start;
  };
  for (let round = 0; round < rounds; round++) {
    theirs.push(await millisecondsOf(other));
    ours.push(await millisecondsOf(ROOT));
  }
  keepSamples(`${name} (ms)`, ours);
  keepSamples(`${name}, in the other release (ms)`, theirs);
  return [name, median(ours), rangeOf(ours), median(theirs), median(ours) / median(theirs)];
}

export async function fitting(): Promise<void> {
  const other = otherRelease('fitting')?.root;
  if (!other) return;
  const missing = [PREDICTORS, RESPONSES].find((path) => !existsSync(path));
  if (missing) return console.error(`fitting needs ${missing}; NUCBENCH_DATA names another stem`);

  const rows = [
    await rowOf('the command, one fit', command('--lambda-fraction', '0.1'), ROUNDS, other),
    await rowOf('the command, --cv 10', command('--cv', '10'), ROUNDS, other),
  ];
  // The first call loads the library, and starts its worker.
  for (const root of [other, ROOT]) await libraryFit(root);
  rows.push(await rowOf('the library, a later fit of 30 rows', libraryFit, LIBRARY_ROUNDS, other));
  printTable(
    'fitting',
    'Fitting: median wall time',
    ['Job', 'Milliseconds', 'Range', 'The other release', 'Ratio'],
    rows,
  );
}
