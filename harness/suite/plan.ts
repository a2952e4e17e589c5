// The runs of a suite.
import { canonicalJson, digest } from '../support/digest.js';
import { defined } from '../support/statistics.js';
import { namesOfKernels } from '../run/kernels.js';
import type { RunSettings } from '../run/settings.js';
import { DEFAULT_TIMING, timingRule } from '../timing/rule.js';
import type { PlannedRun } from '../executors/work.js';
import { namesOf, type SuiteInstance } from '../instance/identity.js';
import type { ResolvedSolver } from '../registry/resolve.js';
import type { Suite } from './suite.js';

function keyOf(instance: SuiteInstance, solver: ResolvedSolver, settings: RunSettings): string {
  const { name, digest: source, version, options, forms, obstacle, spec } = solver;
  const { tolerance, absolute, threads, repeat } = settings;
  const rule = timingRule(settings.timing);
  const kernels = namesOfKernels(solver, instance.identity, settings);
  const extras = defined([
    (settings.chargedReduction && spec.input !== 'original') || undefined,
    spec.effort,
    instance.weights && { takesWeights: Boolean(solver.weights) },
    spec.input === 'original' ? spec.input : undefined,
    canonicalJson(rule) === canonicalJson(DEFAULT_TIMING) ? undefined : rule,
    defined(Object.values(kernels)).every((one) => one === 'wasm') ? undefined : kernels,
  ]);
  const task = [namesOf(instance).name, instance.identity.hash];
  const identity = [name, source, version, options, forms, obstacle?.status];
  // Defaults add nothing, so that the keys in stored records keep their meaning.
  return digest([...task, ...identity, tolerance, absolute, threads, repeat, ...extras]);
}

export function planRuns(suite: Suite, solvers: readonly ResolvedSolver[]): PlannedRun[] {
  const { limits, threads, kernels, timing } = suite;
  const someOriginal = solvers.some(({ spec }) => spec.input === 'original');
  const runs: PlannedRun[] = [];
  for (const instance of suite.instances) {
    for (const tolerance of suite.tolerances) {
      for (let repeat = 1; repeat <= suite.repeats; repeat++) {
        for (const solver of solvers) {
          const absolute = solver.spec.absolute ?? suite.absolute;
          const trace = suite.trace && repeat === 1;
          const settings = {
            tolerance,
            absolute,
            limits,
            threads,
            kernels,
            repeat,
            chargedReduction: someOriginal,
            timing: timingRule(timing),
            trace,
            ...suite.exceptions?.get(solver.name),
          };
          runs.push({ key: keyOf(instance, solver, settings), instance, solver, settings });
        }
      }
    }
  }
  return runs;
}

export function describeRun(
  { instance, solver, settings }: PlannedRun,
  { tolerances, repeats }: Suite,
): string {
  const details = [
    tolerances.length > 1 && `tolerance ${settings.tolerance}`,
    repeats > 1 && `repeat ${settings.repeat}`,
  ];
  return [`${solver.name} on ${namesOf(instance).name}`, ...details.filter(Boolean)].join(', ');
}
