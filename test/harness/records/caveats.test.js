import { expect, it } from 'vitest';
import { caveatsOf } from '#dist/harness/records/record.js';

const COLD = 'the time is that of the first, cold call: when the solve was repeated';

it.each([
  [{ message: `${COLD}, it failed: out of luck` }, ['wrong-on-repeat']],
  [
    { message: `${COLD}, it took 1 iterations after 9, so it seems to remember something` },
    ['remembers'],
  ],
  [
    { message: 'the search for the least effort was cut short (its budget is 1 min)' },
    ['search-cut-short'],
  ],
  [
    { message: `${COLD}, it failed: cannot remember`, caveats: ['wrong-on-repeat'] },
    ['wrong-on-repeat'],
  ],
  [{ message: COLD, status: 'failed' }, []],
  [{}, []],
])('a stored record %j has the caveats %j', (fields, caveats) => {
  expect(caveatsOf({ status: 'solved', ...fields })).toEqual(caveats);
});
