// Cuts what a worker writes on its channel into messages.
import { deserialize } from 'node:v8';
import { FRAME_MARKER, HEADER_BYTES, type Message } from '../worker/protocol.js';

/** Returns the function that takes each chunk. Bytes outside a frame are a solver's, and are dropped. */
export function frameReader(onMessage: (message: Message) => void): (chunk: Buffer) => void {
  let chunks: Buffer[] = [];
  let [held, needed] = [0, HEADER_BYTES];
  return (chunk) => {
    chunks.push(chunk);
    held += chunk.length;
    if (held < needed) return;
    let bytes = Buffer.concat(chunks);
    for (;;) {
      const start = bytes.indexOf(FRAME_MARKER);
      // The end of the bytes may be the beginning of a marker.
      bytes = bytes.subarray(start < 0 ? -FRAME_MARKER.length : start);
      needed = HEADER_BYTES;
      if (bytes.length >= needed) needed += bytes.readDoubleLE(FRAME_MARKER.length);
      if (bytes.length < needed) break;
      onMessage(deserialize(bytes.subarray(HEADER_BYTES, needed)) as Message);
      bytes = bytes.subarray(needed);
    }
    [chunks, held] = [[bytes], bytes.length];
  };
}
