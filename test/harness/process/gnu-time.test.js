import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { findGnuTime, readUsage, underTime } from '#dist/harness/process/gnu-time.js';
import { folderWith } from '../../support/cli.js';
import { lacks } from '../../support/needs.js';

it.skipIf(lacks('GNU time', 'time', findGnuTime() ?? false))(
  "reads a program's share of the CPU from GNU time",
  async () => {
    const file = join(folderWith(), 'usage');
    const shareOf = async (command, ...args) => {
      await execa(...underTime(findGnuTime(), file, command, args));
      return readUsage(file).cpuShare;
    };
    expect(await shareOf(process.execPath, '-e', '')).toBeGreaterThan(
      await shareOf('sleep', '0.2'),
    );
  },
);

it.each([
  ['47%', 0.47],
  ['?%', undefined],
])('takes %s for a share of %s', (written, cpuShare) => {
  const file = join(folderWith(), 'usage');
  writeFileSync(file, `usage 2 0.01 0.00 ${written}\n`);
  expect(readUsage(file)).toEqual({ peakBytes: 2048, cpuSeconds: 0.01, cpuShare });
});
