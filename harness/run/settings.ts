// What a run is asked to do, and the part of its record that says so.
import { readableValues } from '../../solvers/option-values.js';
import type { KernelRequest } from '../../solvers/native/choose.js';
import type { PreparedInstance } from '../instance/prepare.js';
import { currentEnvironment } from '../records/environment.js';
import type { Limits } from '../process/limits.js';
import type { Progress } from '../records/progress.js';
import { type InstanceRecord, RECORD_VERSION, type RunRecord } from '../records/record.js';
import type { Accuracy } from '../referee/grade.js';
import type { ResolvedSolver } from '../registry/resolve.js';
import { withAdvice } from '../registry/slips.js';
import type { Machine } from '../timing/machine.js';
import type { TimingRule } from '../timing/rule.js';
import { namesOfKernels } from './kernels.js';

export interface RunSettings extends Accuracy, KernelRequest {
  readonly limits: Limits;
  /** Start the solver even if its estimate of memory is above the limit. */
  readonly despiteEstimate?: boolean;
  readonly threads: number;
  readonly repeat: number;
  /** Set if the run's time is to be compared with others. */
  readonly timing?: Partial<TimingRule>;
  /** Whether some solver of the suite works on A and B, so that reports add the reduction to the others. */
  readonly chargedReduction?: boolean;
  /** Told of a long grading, and of each attempt of a search. */
  readonly progress?: Progress;
  /** Default: this one. */
  readonly machine?: Machine;
  readonly trace: boolean;
  readonly start?: Float64Array;
  /** Where to keep the run's log, as logs/NAME.log, and on request its files, in files/NAME. */
  readonly keep?: { readonly folder: string; readonly name: string; readonly files: boolean };
}

/** One solver on one instance. */
export interface Run {
  readonly instance: PreparedInstance;
  readonly solver: ResolvedSolver;
  readonly settings: RunSettings;
}

export type Fields = Partial<RunRecord> & Pick<RunRecord, 'status'>;

/** The record of a run with these settings, given how it came out. */
export function recordOf(
  instance: InstanceRecord,
  solver: ResolvedSolver,
  settings: RunSettings,
  fields: Fields,
): RunRecord {
  const { repeat, tolerance, absolute, limits, threads } = settings;
  return {
    version: RECORD_VERSION,
    instance,
    solver: solver.name,
    repeat,
    ...fields,
    message: withAdvice(fields, instance, solver.slips),
    tolerance,
    absolute,
    limits: { ...limits },
    solverVersion: solver.version,
    solverDigest: solver.digest,
    encoding: solver.encoding,
    options: Object.keys(solver.options).length > 0 ? readableValues(solver.options) : undefined,
    input: solver.spec.input === 'original' ? 'original' : undefined,
    grid: solver.grid,
    blas: solver.blas,
    ...namesOfKernels(solver, instance, settings),
    environment: currentEnvironment(threads),
    date: new Date().toISOString(),
  };
}
