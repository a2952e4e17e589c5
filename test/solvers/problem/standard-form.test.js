import { setFlagsFromString } from 'node:v8';
import { expect, it } from 'vitest';
import { solveInStandardForm } from '#dist/solvers/problem/standard-form.js';

it('gives a method problems of one hidden class, so that V8 keeps its compiled code', () => {
  setFlagsFromString('--allow-natives-syntax');
  const haveOneClass = new Function('a', 'b', 'return %HaveSameMap(a, b)');
  setFlagsFromString('--no-allow-natives-syntax');
  const seen = [];
  const method = (problem) => (seen.push(problem), { X: problem.H });
  const [diagonal, H] = [Float64Array.of(2, 1), Float64Array.of(1, 2, 3, 5)];
  for (let call = 0; call < 100; call++) {
    const problem = { rows: 2, columns: 2, diagonal, H, lambda: 0.3 };
    solveInStandardForm(method, problem, { tolerance: 1e-8, options: {}, onIterate() {} });
  }
  expect(haveOneClass(seen.at(-1), seen.at(-2))).toBe(true);
});
