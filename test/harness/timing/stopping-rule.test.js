import { expect, it } from 'vitest';
import { gaussian, streamFor } from '#dist/generators/random.js';
import { isFalling } from '#dist/harness/timing/stopping-rule.js';

/** In how many of 200 series of 12 rounds, with noise of 15%, a fall is seen. */
function fallsSeen(timeAt) {
  const normal = gaussian(streamFor('falls'));
  const series = () =>
    Array.from({ length: 12 }, (_, at) => timeAt(at) * Math.exp(0.15 * normal()));
  return Array.from({ length: 200 }, series).filter((one) => isFalling(one, 0.05)).length;
}

it('seldom takes noise for warming up', () => {
  expect(fallsSeen(() => 1)).toBeLessThan(15);
});

it('sees warming up through the noise', () => {
  expect(fallsSeen((round) => 1 + 2 * Math.exp(-round / 3))).toBeGreaterThan(190);
});
