// What an executor is given.
import type { KernelChoice } from '../../solvers/native/active.js';
import { namesOf, type SuiteInstance } from '../instance/identity.js';
import type { Limits } from '../process/limits.js';
import type { RunRecord } from '../records/record.js';
import type { ResolvedSolver } from '../registry/resolve.js';
import type { RunSettings } from '../run/settings.js';
import { groupBy } from '../support/statistics.js';

export interface PlannedRun {
  /** A digest of all that can change the run's result, and of nothing else. */
  readonly key: string;
  readonly instance: SuiteInstance;
  readonly solver: ResolvedSolver;
  readonly settings: RunSettings;
}

/** The runs that are timed together: one repeat of one problem. With no budget for that, each is alone. */
export function groupsOf(runs: readonly PlannedRun[]): PlannedRun[][] {
  const groupOf = ({
    key,
    instance,
    settings: { tolerance, repeat, timing },
  }: PlannedRun): string =>
    timing?.budgetSeconds
      ? JSON.stringify([namesOf(instance).name, instance.identity.hash, tolerance, repeat])
      : key;
  return [...groupBy(runs, groupOf).values()];
}

export interface SlurmSettings {
  readonly clusters?: string;
  readonly partition?: string;
  readonly account?: string;
  readonly qos?: string;
  readonly constraint?: string;
  readonly exclusive?: boolean;
  readonly cpus?: number;
  /** At most one of these two. Without either, no memory is asked for. */
  readonly bytes?: number;
  readonly bytesPerCpu?: number;
  /** No memory limit was stated, so each task takes one from what its node gives it. */
  readonly limitFromNode?: boolean;
  readonly seconds?: number;
  readonly maxConcurrent?: number;
  readonly options?: readonly string[];
}

/** What all runs of a suite share. */
export interface Conditions {
  /** Where relative paths start. */
  readonly folder: string;
  readonly limits: Limits;
  readonly threads: number;
  readonly kernels?: KernelChoice;
  readonly slurm: SlurmSettings;
}

/** The runs left to do, and the way to hand in their records. */
export interface Work {
  readonly suite: Conditions;
  readonly pending: readonly PlannedRun[];
  /** This suite's records so far. It grows with each `finish`. */
  readonly records: readonly RunRecord[];
  readonly out: string;
  readonly keepFiles: boolean;
  readonly describe: (run: PlannedRun) => string;
  readonly announce: (text: string, secondsLeft?: number) => void;
  readonly note: (text: string) => void;
  readonly finish: (run: PlannedRun, record: RunRecord) => void;
}
