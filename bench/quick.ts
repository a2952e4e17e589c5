// How long the quick suite takes from the command line, beside another release.
import { join } from 'node:path';
import { execa } from 'execa';
import { scratchFolder } from '#dist/harness/process/watchdog.js';
import { mean, median } from '#dist/harness/support/statistics.js';
import { keepSamples, printTable, rangeOf } from './findings.js';
import { CLI, otherRelease } from './measure.js';

/** Sampling goes on for longer while the host is noisy, so one run can take twice as long as the next. */
const PAIRS = 15;

/** Both run the quick suite of the other release, so their work is the same. */
export async function quickSuite(): Promise<void> {
  const release = otherRelease('quick');
  if (!release) return;
  const suite = join(release.root, 'suites/quick.yaml');
  const sides = [
    { name: 'that release', program: release.cli, times: [] as number[] },
    { name: 'this one', program: CLI, times: [] as number[] },
  ];
  for (let pair = 0; pair < PAIRS; pair++) {
    for (const { name, program, times } of sides) {
      const args = [program, 'run', suite, '--out', scratchFolder()];
      times.push((await execa(process.execPath, args)).durationMs / 1000);
      console.error(`${name}: ${times.at(-1)} s`);
    }
  }
  for (const { name, times } of sides) keepSamples(`${name} (s)`, times);
  printTable(
    'quick',
    'The quick suite',
    ['nucbench', 'Median (s)', 'Mean (s)', 'Range (s)'],
    sides.map(({ name, times }) => [name, median(times), mean(times), rangeOf(times)]),
  );
}
