#!/usr/bin/env node
import '../harness/process/relaunch.js';
import { errorCode } from '../solvers/input-error.js';
import { EXIT } from './exit-codes.js';

// A reader such as `head` may close its end early, which is no reason to abandon a run.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (errorCode(error) !== 'EPIPE') process.exitCode = EXIT.badInput;
  });
}

// A limit on file sizes should be an error with a message, like a full disk.
process.on('SIGXFSZ', () => {});

// A static import would load alongside the relaunch, and not after it.
const { runCommandLine } = await import('./program.js');
await runCommandLine(process.argv.slice(2));
