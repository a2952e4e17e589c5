import { expect, it } from 'vitest';
import { roundsAtOneSpeed } from '#dist/harness/timing/speed-changes.js';

it('leaves out a round in which the machine slowed between two solvers', () => {
  const first = [1, 1, 1, 1, 1, 1.7, 1.7, 1.7, 1.7, 1.7];
  const second = [1, 1, 1, 1, 1.7, 1.7, 1.7, 1.7, 1.7, 1.7];
  expect(roundsAtOneSpeed([first, second])).toEqual([1, 2, 3, 5, 6, 7, 8]);
});

it("keeps one solver's slow calls", () => {
  const steady = Array(8).fill(1);
  expect(roundsAtOneSpeed([steady, steady.with(4, 9)])).toEqual([...steady.keys()]);
});
