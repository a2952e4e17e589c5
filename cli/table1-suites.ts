// The suites behind `table1`: the table itself, and the runs of VNS that test two further claims.
import { InstanceCache } from '../harness/instance/cache.js';
import { defaultMemoryLimit, type Limits } from '../harness/process/limits.js';
import type { SuiteDefinition } from '../harness/suite/schema.js';
import { suiteFromObject } from '../harness/suite/source.js';
import { buildSuite, type Suite } from '../harness/suite/suite.js';
import { ascending, distinct } from '../harness/support/statistics.js';
import { GB } from '../harness/support/units.js';
import { MIN_SEEDS, PAPER_GAMMA, PAPER_RUNS, SUITES } from '../reports/table1/paper.js';
import { nuclearNorm } from '../solvers/linalg/svd.js';
import { asMatrix } from '../solvers/problem/objective.js';
import type { KernelFlags, LimitFlags } from './arguments.js';

export interface Table1Choices extends KernelFlags, LimitFlags {
  readonly sizes: readonly number[];
  /** Set if the user named the solvers. */
  readonly solvers?: readonly string[];
  readonly seed: number;
  readonly full?: boolean;
}

/** The paper's two solvers, our stand-in and today's successor for its second, and `ipm`. */
const ESSENTIAL = ['vns', 'ipm', 'sdpt3', 'conic', 'cvxpy:CLARABEL'];
/** Time limits for the essential solvers and for the other rivals. One that the user names is essential. */
const SECONDS = {
  first: { essential: 40, rival: 20 },
  named: { essential: 60, rival: 60 },
  full: { essential: Infinity, rival: 300 },
};
/** Without --full, a call of over half this is timed once. Warming up changes so long a call little. */
const QUICK_BUDGET_SECONDS = 1.5;
const PAPER_BYTES = 16 * GB;
/** Each suite has seeds of its own, since a folder holds one record for an instance and a solver. */
const FIRST_SEED = { seeds: 101, radius: 201 };
/** At the two smallest sizes. With the paper's γ, one run takes millions of iterations. */
const RADIUS_SEEDS = [3, 1];

/** As in the paper, VNS stops at an absolute gap and the others at a relative one. */
function entryOf(solver: string): SuiteDefinition['solvers'][number] {
  return solver === 'vns' || solver === PAPER_GAMMA ? { solver, absolute: true } : solver;
}

function build(definition: SuiteDefinition, limits: Partial<Limits>): Suite {
  const locate = ([key]: readonly PropertyKey[]): string =>
    key === 'solvers' ? '--solvers' : '--sizes';
  return buildSuite(suiteFromObject(definition, process.cwd(), locate), limits);
}

function seedsFrom(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => first + index);
}

export function table1Suite(choices: Table1Choices, solvers: readonly string[]): Suite {
  const { sizes, seed, full, kernels, timeLimit, memoryLimit } = choices;
  const { essential, rival } = SECONDS[full ? 'full' : choices.solvers ? 'named' : 'first'];
  const suite = build(
    {
      name: SUITES.table,
      kernels,
      instances: [{ generator: 'uniform', q: ascending(sizes), seeds: seed, lambda: 1 }],
      solvers: solvers.map(entryOf),
    },
    {
      seconds: timeLimit ?? essential,
      bytes: memoryLimit ?? (full ? Math.min(PAPER_BYTES, defaultMemoryLimit()) : undefined),
    },
  );
  const rivals =
    (choices.solvers ?? timeLimit) ? [] : solvers.filter((one) => !ESSENTIAL.includes(one));
  const limits = { ...suite.limits, seconds: rival };
  const exceptions = new Map<string, object>(rivals.map((name) => [name, { limits }]));
  if (!full) {
    const budgetSeconds = suite.timing.budgetSeconds ?? QUICK_BUDGET_SECONDS;
    return { ...suite, exceptions, timing: { budgetSeconds } };
  }
  // That SDPT3 does not fit at the largest size is a claim of the paper, which no estimate can test.
  exceptions.set('sdpt3', { despiteEstimate: true });
  return { ...suite, exceptions };
}

/** The claims rest on objectives and on counts of iterations, so one call of each run is enough. */
function untimed(
  name: string,
  instances: SuiteDefinition['instances'],
  solvers: readonly string[],
  { kernels, timeLimit = Infinity, memoryLimit }: Table1Choices,
): Suite {
  return build(
    {
      name,
      kernels,
      instances,
      solvers: solvers.map(entryOf),
      timing: { budget: 0 },
      trace: false,
    },
    { seconds: timeLimit, bytes: memoryLimit },
  );
}

/** Each penalised problem, and the radius problem with the same solution: M is its ‖X‖* (section 4.3). */
function radiusSuite(choices: Table1Choices): Suite {
  const penalised = ascending(distinct(choices.sizes)).flatMap((q, index) =>
    seedsFrom(FIRST_SEED.radius, RADIUS_SEEDS[index] ?? 0).map(
      (seeds) => ({ generator: 'uniform', q, seeds, lambda: 1 }) as const,
    ),
  );
  const cache = new InstanceCache();
  const radii = untimed(SUITES.radius, penalised, ['vns'], choices).instances.map((instance) => {
    const { problem, reference } = cache.prepared(instance);
    const norm = nuclearNorm(asMatrix(problem, reference.X));
    // The last digits depend on the kernels, and a resumed run must pose the same problem.
    return Number(norm.toPrecision(7));
  });
  const both = penalised.map((entry, index) => ({ ...entry, radius: radii[index] }));
  return untimed(SUITES.radius, both, ['vns', PAPER_GAMMA], choices);
}

export function claimSuites(choices: Table1Choices): Suite[] {
  const q = ascending(choices.sizes).filter((size) => PAPER_RUNS.has(size));
  if (q.length === 0) return [radiusSuite(choices)];
  const seeds = seedsFrom(FIRST_SEED.seeds, MIN_SEEDS);
  const instances = [{ generator: 'uniform', q, seeds, lambda: 1 } as const];
  return [untimed(SUITES.seeds, instances, ['vns'], choices), radiusSuite(choices)];
}
