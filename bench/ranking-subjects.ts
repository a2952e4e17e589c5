// The suites that bench/ranking.ts runs. In each, `one` and `twin` do the same work, and `more` does
// 10% more. The work is a loop, since λ is so large that X = 0 is the answer.
import { pythonCommand } from '#dist/python-bridge/python.js';
import type { SuiteDefinition } from 'nucbench';

export const STEPS = { one: 20, twin: 20, more: 22 };

export interface Scenario {
  readonly files: Record<string, string>;
  readonly solvers: SuiteDefinition['solvers'];
}

/**
 * How much longer a step takes at the time `now`, in seconds. A host that drifts slows a core with no
 * sign in the guest's counters, so the solvers slow themselves: by 1.7 times, in irregular spells of
 * about a second. The expression is the same in every language.
 */
function slowdown(drifts: boolean): string {
  return `(1 + ${drifts ? 0.7 : 0} * (sin(2.1 * now) + sin(1.3 * now) > 0))`;
}

function moduleOf(drifts: boolean): string {
  return `const { sin } = Math;
export default {
  name: 'subject',
  solve(problem, { options }) {
    const needed = options.needed ?? ${JSON.stringify(STEPS)}[options.as];
    const steps = options.steps ?? needed;
    let sum = 1;
    for (let step = 0; step < steps; step++) {
      const now = Date.now() / 1000;
      for (let left = Math.round(2e4 * ${slowdown(drifts)}); left > 0; left--) sum = Math.sqrt(sum + left);
    }
    return { X: new Float64Array(problem.rows * problem.columns).fill(steps < needed ? sum : 0) };
  },
};`;
}

function pythonWork(drifts: boolean): string {
  return `import json, sys, time
from math import sin

def work(steps):
    for _ in range(steps):
        now = time.time()
        sum(range(int(4e4 * ${slowdown(drifts)})))
`;
}

function helperOf(drifts: boolean): string {
  return `${pythonWork(drifts)}
import nucbench

def solve(p):
    work(p.options["steps"])
    return 0 * p.H

nucbench.serve(solve, forms=["penalised"])
`;
}

function programOf(drifts: boolean): string {
  return `${pythonWork(drifts)}
rows, columns = open("problem.txt").read().split()[:2]
start = time.perf_counter()
work(int(sys.argv[1]))
json.dump({"seconds": time.perf_counter() - start}, open("result.json", "w"))
open("solution.txt", "w").write("0\\n" * (int(rows) * int(columns)))
`;
}

function mFileOf(drifts: boolean): string {
  return `function X = subject(problem)
  for step = 1:problem.options.steps
    now = time();
    total = 0;
    for left = 1:round(600 * ${slowdown(drifts)})
      total = total + left;
    end
  end
  X = 0 * problem.H;
end
`;
}

function each<Entry>(make: (name: string, steps: number) => Entry): (Entry & { name: string })[] {
  return Object.entries(STEPS).map(([name, steps]) => ({ name, ...make(name, steps) }));
}

export function scenarios(drifts: boolean): Record<string, Scenario> {
  const solver = './subject.mjs';
  const files = { [solver]: moduleOf(drifts) };
  const python = pythonCommand();
  const inLanguage = (file: string, text: string): Scenario => ({
    files: { [file]: text },
    solvers: each((_, steps) => ({ solver: file, options: { steps } })),
  });
  return {
    modules: { files, solvers: each((as) => ({ solver, options: { as } })) },
    Python: inLanguage('./subject.py', helperOf(drifts)),
    '.m files': inLanguage('./subject.m', mFileOf(drifts)),
    programs: {
      files: { 'subject.py': programOf(drifts) },
      solvers: each((_, steps) => ({ command: [python, '-S', './subject.py', steps] })),
    },
    // `one` is charged the reduction, which is under 1% of its time once it is warm.
    'mixed input': {
      files,
      solvers: each((as) => ({
        solver,
        options: { as },
        input: as === 'one' ? ('reduced' as const) : ('original' as const),
      })),
    },
    effort: {
      files,
      solvers: each((_, needed) => ({ solver, options: { needed }, effort: 'steps' })),
    },
    grid: { files, solvers: [{ solver, grid: { as: Object.keys(STEPS) } }] },
  };
}
