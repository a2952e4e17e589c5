import { expect, it } from 'vitest';
import { runToExit } from '#dist/solvers/external/run-to-exit.js';

it('is done with a child when it exits, though something it left holds its pipes', async () => {
  const { stdout, stderr, exitCode } = await runToExit('sh', [
    '-c',
    'sleep 1000 & echo $!; echo words >&2; exit 4',
  ]);
  process.kill(Number(stdout));
  expect([exitCode, stderr]).toEqual([4, 'words\n']);
});

it('kills a child at its bound, and says why one cannot start', async () => {
  expect(await runToExit('sleep', ['1000'], { timeoutSeconds: 0.05 })).toMatchObject({
    failed: true,
    timedOut: true,
  });
  expect(await runToExit('no-such-program', [])).toMatchObject({
    failed: true,
    stderr: expect.stringContaining('ENOENT'),
  });
});
