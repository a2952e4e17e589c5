// The yardstick for the harness's times: one solver called for three seconds, and nothing else.
// Prints the mean seconds of the later half of the calls.
import { readFileSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { mean } from '#dist/harness/support/statistics.js';
import type { Problem, Solver } from 'nucbench';

export interface Loop {
  readonly module: string;
  readonly problem: Problem;
  readonly tolerance: number;
}

const LOOP_MILLISECONDS = 3000;
const SPELL_MILLISECONDS = 100;

const { module, problem, tolerance } = deserialize(readFileSync(0)) as Loop;
const { default: solver } = (await import(module)) as { default: Solver };
const context = { tolerance, options: {}, onIterate: (): void => {}, secondsLeft: () => Infinity };
const times: number[] = [];
const began = performance.now();
while (times.length < 2 || performance.now() - began < LOOP_MILLISECONDS) {
  const start = performance.now();
  let calls = 0;
  for (; performance.now() - start < SPELL_MILLISECONDS; calls++) {
    await solver.solve(problem, context);
  }
  times.push((performance.now() - start) / 1000 / calls);
}
const half = Math.floor(times.length / 2);
console.log(mean(times.slice(half)));
