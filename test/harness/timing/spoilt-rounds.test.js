import { expect, it } from 'vitest';
import { roundsAtOneSpeed, roundsWithoutStalls } from '#dist/harness/timing/spoilt-rounds.js';

it('leaves out a round in which the machine slowed between two solvers', () => {
  const first = [1, 1, 1, 1, 1, 1.7, 1.7, 1.7, 1.7, 1.7];
  const second = [1, 1, 1, 1, 1.7, 1.7, 1.7, 1.7, 1.7, 1.7];
  expect(roundsAtOneSpeed([first, second])).toEqual([1, 2, 3, 5, 6, 7, 8]);
});

it("does not take one solver's slow call for a change of speed", () => {
  const steady = Array(8).fill(1);
  expect(roundsAtOneSpeed([steady, steady.with(4, 9)])).toEqual([...steady.keys()]);
});

it('leaves out a lone stall, but not slow calls that recur', () => {
  const steady = Array(12).fill(1);
  const once = steady.with(4, 3);
  expect(roundsWithoutStalls([steady, once])).toEqual([...steady.keys()].toSpliced(4, 1));
  expect(roundsWithoutStalls([steady, once.with(9, 3)])).toEqual([...steady.keys()]);
});
