// Import this first. Under `ulimit -v`, it runs the program again with the flags that the kernels
// need there, and ends as that process does. Otherwise it does nothing.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { CHECK_BOUNDS, flagsForAddressLimit } from '../../solvers/linalg/address-space.js';

const flags = flagsForAddressLimit();
if (flags.length > 0 && !process.execArgv.includes(CHECK_BOUNDS)) {
  const args = [...flags, ...process.execArgv, ...process.argv.slice(1)];
  const child = spawn(process.execPath, args, { stdio: 'inherit' });
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(name, () => child.kill(name));
  }
  const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals | null];
  if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  process.exit(code ?? 2);
}
