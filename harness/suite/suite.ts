// A suite with its lists multiplied out and its defaults filled in.
import { InputError, messageOf } from '../../solvers/input-error.js';
import type { Conditions } from '../executors/work.js';
import { namesOf, type SuiteInstance } from '../instance/identity.js';
import {
  DEFAULT_TIME_LIMIT,
  DEFAULT_TOLERANCE,
  defaultMemoryLimit,
  type Limits,
} from '../process/limits.js';
import type { SolverSpec } from '../registry/spec.js';
import type { RunSettings } from '../run/settings.js';
import { parseTimeLimit } from '../support/options.js';
import { parseBytes, parseDuration } from '../support/units.js';
import type { TimingRule } from '../timing/rule.js';
import { countInstances, expandInstances, listOf } from './expand.js';
import { slurmSettings } from './slurm-settings.js';
import { countSolvers, solverSpecs } from './solver-entries.js';
import { at, type SuiteSource } from './source.js';

export const MAX_RUNS = 200_000;

export interface Suite extends Conditions {
  readonly name: string;
  readonly instances: readonly SuiteInstance[];
  readonly solvers: readonly SolverSpec[];
  readonly tolerances: readonly number[];
  readonly absolute: boolean;
  readonly repeats: number;
  readonly timing: Partial<TimingRule>;
  readonly trace: boolean;
  readonly notes: readonly string[];
  /** Settings that differ for some solvers, by their names. */
  readonly exceptions?: ReadonlyMap<
    string,
    Partial<Pick<RunSettings, 'limits' | 'despiteEstimate'>>
  >;
}

function distinctInstances(source: SuiteSource, note: (text: string) => void): SuiteInstance[] {
  const byName = new Map<string, SuiteInstance>();
  source.definition.instances.forEach((entry, index) =>
    at(source, ['instances', index], () => {
      for (const instance of expandInstances(entry, source.folder, note)) {
        const { name } = namesOf(instance);
        const earlier = byName.get(name) ?? instance;
        if (earlier.identity.hash !== instance.identity.hash) {
          throw new InputError(`other data is called "${name}" too; give one a name`);
        }
        byName.set(name, earlier);
      }
    }),
  );
  return [...byName.values()];
}

function ownLimits(source: SuiteSource): Partial<Limits> {
  const { time, memory } = source.definition.limits ?? {};
  return {
    seconds:
      time === undefined ? undefined : at(source, ['limits', 'time'], () => parseTimeLimit(time)),
    bytes:
      memory === undefined ? undefined : at(source, ['limits', 'memory'], () => parseBytes(memory)),
  };
}

/** The variable gives the budget of suites that name none, such as that of `table1`. */
function timingOf(source: SuiteSource): Partial<TimingRule> {
  const { precision, budget } = source.definition.timing ?? {};
  const parse = (text: string): number => (/^0+s?$/.test(text) ? 0 : parseDuration(text));
  if (budget !== undefined) {
    return { precision, budgetSeconds: at(source, ['timing', 'budget'], () => parse(`${budget}`)) };
  }
  const variable = process.env.NUCBENCH_TIMING_BUDGET;
  try {
    return { precision, budgetSeconds: variable ? parse(variable) : undefined };
  } catch (error) {
    throw new InputError(`NUCBENCH_TIMING_BUDGET: ${messageOf(error)}`);
  }
}

/** `overrides` come from the command line; a time limit of Infinity lifts the suite's. */
export function buildSuite(source: SuiteSource, overrides: Partial<Limits> = {}): Suite {
  const { name, folder, definition } = source;
  const { absolute = false, repeats = 1, threads = 1, trace = true } = definition;
  const tolerances = [...new Set(listOf(definition.tolerance ?? DEFAULT_TOLERANCE))];
  const runs =
    definition.instances.reduce((count, entry) => count + countInstances(entry), 0) *
    countSolvers(source) *
    tolerances.length *
    repeats;
  if (runs > MAX_RUNS) {
    throw new InputError(`${source.locate([])}: it has ${runs} runs, and the limit is ${MAX_RUNS}`);
  }

  const own = ownLimits(source);
  const seconds = overrides.seconds ?? own.seconds ?? DEFAULT_TIME_LIMIT;
  const limits = {
    seconds: seconds === Infinity ? undefined : seconds,
    bytes: overrides.bytes ?? own.bytes ?? defaultMemoryLimit(),
  };
  const slurm = slurmSettings(source, overrides.bytes ?? own.bytes);
  const solvers = solverSpecs(source);
  const notes = new Set<string>();
  const instances = distinctInstances(source, (text) => notes.add(text));
  return {
    name,
    folder,
    instances,
    solvers,
    tolerances,
    absolute,
    repeats,
    limits,
    threads,
    kernels: definition.kernels,
    timing: timingOf(source),
    trace,
    slurm,
    notes: [...notes],
  };
}
