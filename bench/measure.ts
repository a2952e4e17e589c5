// What the benchmarks share: running through the harness.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from '#dist/harness/process/watchdog.js';
import { median } from '#dist/harness/support/statistics.js';
import { threeDigits } from '#dist/harness/support/units.js';
import { timeMarks } from '#dist/reports/analysis/measurement.js';
import { type Cell, type Figure, figure, marked } from '#dist/reports/tables/table.js';
import { type RunRecord, runSuite, type SuiteDefinition } from 'nucbench';
import { keepRuns, rangeOf } from './findings.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = `${ROOT}dist/cli/main.js`;
/** One process can be much quicker than the next, so a single ratio says too little. */
export const ROUNDS = Number(process.env.NUCBENCH_ROUNDS) || 3;

/** Every run has to be solved: the time of a wrong answer means nothing. */
export async function measure(suite: SuiteDefinition): Promise<RunRecord[]> {
  const records = await runSuite(
    { trace: false, ...suite },
    {
      out: scratchFolder(),
      onRecord: ({ solver, instance, status, seconds }) =>
        console.error(`${solver} on ${instance.name}: ${status}, ${seconds} s`),
      onMessage: console.error,
    },
  );
  const unsolved = records.find(({ status }) => status !== 'solved');
  if (unsolved) {
    throw new Error(`${unsolved.solver} on ${unsolved.instance.name}: ${unsolved.message}`);
  }
  keepRuns(records);
  return records;
}

/** A figure that rests on the times of these runs, with what a reader must know about them. */
export function restingOn(value: number, ...runs: RunRecord[]): Cell {
  return marked(figure(value, threeDigits), timeMarks(runs, 0));
}

/** The median, and then the range. */
export function spreadOf(ratios: readonly number[], ...runs: RunRecord[]): Cell {
  return { ...(restingOn(median(ratios), ...runs) as Figure), after: ` (${rangeOf(ratios)})` };
}

export function secondsCell(run: RunRecord): Cell {
  return restingOn(run.seconds!, run);
}

export function ratioCell(over: RunRecord, under: RunRecord): Cell {
  return restingOn(over.seconds! / under.seconds!, over, under);
}

/** NUCBENCH_RELEASE is a built checkout of another release. */
export function otherRelease(part: string): { root: string; cli: string } | undefined {
  const root = resolve(process.env.NUCBENCH_RELEASE ?? '');
  const cli = join(root, 'dist/cli/main.js');
  if (process.env.NUCBENCH_RELEASE && existsSync(cli)) return { root, cli };
  console.error(`${part} needs NUCBENCH_RELEASE to name a built checkout of another release`);
  return undefined;
}
