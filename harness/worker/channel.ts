// The worker's end of the channel. Reading blocks the event loop, so a worker that waits for its
// turn runs none of the solver's timers, and needs no streams in its memory.
import { readSync, writeSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { FRAME_MARKER, frameOf, HEADER_BYTES, type Message, type Request } from './protocol.js';

const DESCRIPTOR = 3;

function readBytes(count: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(count);
  for (let filled = 0; filled < count;) {
    const read = readSync(DESCRIPTOR, bytes, filled, count - filled, null);
    // The harness has gone.
    if (read === 0) process.exit(1);
    filled += read;
  }
  return bytes;
}

export function nextRequest(): Request {
  const length = readBytes(HEADER_BYTES).readDoubleLE(FRAME_MARKER.length);
  return deserialize(readBytes(length)) as Request;
}

export function send(message: Message): void {
  for (const bytes of frameOf(message)) {
    for (let sent = 0; sent < bytes.length;) sent += writeSync(DESCRIPTOR, bytes, sent);
  }
}
