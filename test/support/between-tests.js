import { setImmediate } from 'node:timers/promises';
import { afterEach } from 'vitest';
import { takeTranscript } from './transcript.js';

afterEach(({ task }) => {
  const transcript = takeTranscript();
  const error = task.result?.errors?.[0];
  if (error && transcript) error.message += `\n\n${transcript}`;
});

// A file of synchronous tests never returns to the event loop, and after a minute of that, Vitest
// takes its worker for dead.
afterEach(() => setImmediate());
