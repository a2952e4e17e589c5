import fc from 'fast-check';
import { expect, it } from 'vitest';
import { frameReader } from '#dist/harness/client/frames.js';
import { frameOf } from '#dist/harness/worker/protocol.js';

it('finds each message however the bytes are cut, and whatever a solver prints between them', () => {
  const parts = fc.array(fc.tuple(fc.string(), fc.float64Array({ maxLength: 50 })));
  fc.assert(
    fc.property(parts, fc.integer({ min: 1, max: 300 }), (sent, step) => {
      const bytes = Buffer.concat(
        sent.flatMap(([stray, X]) => [Buffer.from(stray), ...frameOf({ X })]),
      );
      const received = [];
      const read = frameReader(({ X }) => received.push(X));
      for (let at = 0; at < bytes.length; at += step) read(bytes.subarray(at, at + step));
      expect(received).toEqual(sent.map(([, X]) => X));
    }),
    { seed: 1 },
  );
});
