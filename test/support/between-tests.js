import { setImmediate } from 'node:timers/promises';
import { afterAll, afterEach, vi } from 'vitest';
import { removeFolders } from './folders.js';
import { takeTranscript } from './transcript.js';

afterEach(({ task }) => {
  const transcript = takeTranscript();
  const error = task.result?.errors?.[0];
  if (error && transcript) error.message += `\n\n${transcript}`;
});

// A file of synchronous tests never returns to the event loop, and after a minute of that, Vitest
// takes its worker for dead.
afterEach(() => setImmediate());

// Under `npm test`, the next file runs in this same process.
afterAll(() => {
  vi.unstubAllEnvs();
  return removeFolders();
});
