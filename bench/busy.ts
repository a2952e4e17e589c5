// A machine on which every core has other work.
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';

/** It ends with its pipe, should this process be killed. */
const SPIN =
  "process.stdin.on('end', process.exit).resume(); (function spin() { setImmediate(spin); })();";

export async function withEveryCoreBusy<Result>(work: () => Promise<Result>): Promise<Result> {
  const loops = Array.from({ length: availableParallelism() }, () =>
    spawn(process.execPath, ['-e', SPIN], { detached: true, stdio: ['pipe', 'ignore', 'ignore'] }),
  );
  try {
    return await work();
  } finally {
    for (const loop of loops) loop.kill();
  }
}
