import fc from 'fast-check';
import { expect, it } from 'vitest';
import { mean } from '#dist/harness/support/statistics.js';
import { unspoilt } from '#dist/harness/timing/spoilt-rounds.js';

const steady = Array(32).fill(1);
const slowIn = (rounds, factor) => steady.map((_, round) => (rounds.includes(round) ? factor : 1));
const leftOut = (...group) => {
  const { rounds } = unspoilt(group);
  return [...steady.keys()].filter((round) => !rounds.includes(round));
};

it('leaves out the rounds in which the machine changed speed between two solvers', () => {
  const first = slowIn([4, 5, 6, 7, 14, 15, 16, 24, 25, 26], 1.7);
  const second = slowIn([3, 4, 5, 6, 13, 14, 15, 23, 24, 25], 1.7);
  expect(leftOut(first, second)).toEqual([3, 7, 13, 16, 23, 26]);
});

it('leaves out a lone stall, but not slow calls that recur', () => {
  expect(leftOut(steady, slowIn([4], 3))).toEqual([4]);
  expect(leftOut(slowIn([4], 3))).toEqual([4]);
  expect(leftOut(steady, slowIn([4, 9, 20], 3))).toEqual([]);
});

it('finds a stall that the drift of the machine would hide', () => {
  const drift = steady.map((_, round) => (round < 16 ? 1 : 1.7));
  expect(leftOut(drift, drift.with(4, 1.7))).toEqual([4]);
});

it("does not take one solver's slow calls for changes of speed, beside another's slight ones", () => {
  expect(leftOut(slowIn([1, 8, 15, 22], 1.8), slowIn([3, 10, 17, 24], 1.1))).toEqual([]);
  expect(leftOut(slowIn([1, 8, 15, 22], 1.8), steady)).toEqual([]);
});

it('keeps in the times the slow calls that every solver has', () => {
  const group = [slowIn([1, 8, 15, 22], 1.8), slowIn([3, 10, 17, 24], 1.8)];
  expect(unspoilt(group).group.map(mean)).toEqual([
    expect.closeTo(1.1, 12),
    expect.closeTo(1.1, 12),
  ]);
});

it("keeps the same rounds, whatever the solvers' order and their units of time", () => {
  const series = fc.array(fc.noBias(fc.integer({ min: 1e6, max: 1.2e6 })), {
    minLength: 32,
    maxLength: 32,
  });
  const spiked = fc
    .tuple(series, fc.array(fc.nat(31), { maxLength: 6 }))
    .map(([times, slow]) => times.map((time, round) => (slow.includes(round) ? 1.7 * time : time)));
  fc.assert(
    fc.property(spiked, spiked, (a, b) => {
      expect(
        leftOut(
          b,
          a.map((time) => 64 * time),
        ),
      ).toEqual(leftOut(a, b));
    }),
    { seed: 1 },
  );
});
