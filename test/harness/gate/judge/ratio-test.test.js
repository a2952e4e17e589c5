import { describe, expect, it } from 'vitest';
import { gaussian, streamFor } from '#dist/generators/random.js';
import { errorRates, estimateRatio, trimmedRatio } from '#dist/harness/gate/judge/ratio-test.js';
import { MOST_LOOKS, SequentialTest } from '#dist/harness/gate/judge/sequential-test.js';

const CRITERION = { threshold: 0.1, confidence: 0.95 };

describe('the statistics', () => {
  it("give the ratio of the means, with Student's interval", () => {
    // Over their mean, the new times are 0.9, 1 and 1.1, and t(0.975, 2) is 4.302653.
    const samples = [1.8, 2, 2.2].map((now) => [1, now]);
    const { ratio, high } = estimateRatio(samples, 0.1, 0.05);
    expect([ratio, Math.log(high / 2)]).toEqual([
      expect.closeTo(2, 12),
      expect.closeTo(0.4302653 / Math.sqrt(3), 6),
    ]);
  });

  it('count the slow pairs in full', () => {
    const samples = Array.from({ length: 50 }, (_, index) => [1, index % 10 < 3 ? 10 : 1]);
    expect(estimateRatio(samples, 0.1, 0.001)).toMatchObject({
      ratio: expect.closeTo(3.7, 12),
      verdict: 'regression',
    });
  });

  it('pass over a stray peak of memory', () => {
    const samples = Array.from({ length: 11 }, (_, index) => [40, index ? 40 + index / 100 : 80]);
    expect(estimateRatio(samples, 0.1, 0.001, trimmedRatio).verdict).toBe('unchanged');
  });

  /** Verdicts of 1000 sequential tests, on a machine whose speed moves by half from pair to pair. */
  function verdicts(truth, cases) {
    const normal = gaussian(streamFor(`${truth}`));
    const counts = { regression: 0, undecided: 0, improvement: 0, unchanged: 0 };
    for (let trial = 0; trial < 1000; trial++) {
      const test = new SequentialTest(0.1, errorRates(CRITERION, cases, MOST_LOOKS).time);
      while (test.open) {
        const old = Math.exp(0.4 * normal());
        test.add(old, old * truth * Math.exp(0.06 * normal()), true);
      }
      counts[test.estimate.verdict]++;
    }
    return counts;
  }

  it('pass identical code', () =>
    expect(verdicts(1, 8)).toMatchObject({
      regression: 0,
      improvement: 0,
      unchanged: expect.toSatisfy((count) => count >= 990),
    }));
  it('catch 25% more work', () => expect(verdicts(1.25, 8).regression).toBeGreaterThanOrEqual(990));
  it('notice an improvement', () =>
    expect(verdicts(0.7, 8).improvement).toBeGreaterThanOrEqual(990));
  it('keep their error rate at the threshold itself, over all the looks', () =>
    expect(verdicts(1.1, 1).regression).toBeLessThanOrEqual(1000 * 0.025 * 0.7));
});
