// From a solver's process and its first answer to a record.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { PosedProblem } from '../../solvers/original-problem.js';
import { FORM_KEYS } from '../../solvers/problem/form.js';
import { coefficientsOf } from '../../solvers/problem/weights.js';
import {
  type Ended,
  isEnded,
  type ProcessConditions,
  type Solved,
  type SolverProcess,
  type Usage,
} from '../client/solver-process.js';
import { pointsOf, type PreparedInstance } from '../instance/prepare.js';
import { storeLoaded } from '../records/loaded-store.js';
import { scratchFolder } from '../process/watchdog.js';
import type { RunRecord } from '../records/record.js';
import { errorUnit } from '../referee/grade.js';
import type { ResolvedSolver } from '../registry/resolve.js';
import { writeOutput, writing } from '../support/files.js';
import { durationOf } from '../timing/batch.js';
import { isDisturbed } from '../timing/disturbance.js';
import { THIS_MACHINE } from '../timing/machine.js';
import type { Task } from '../worker/protocol.js';
import { gradeFirstCall } from './first-call.js';
import { kernelsOf } from './kernels.js';
import { type Loading, readLoading } from './loaded.js';
import { type Fields, recordOf, type Run, type RunSettings } from './settings.js';

/** Grading each iterate takes an SVD, which would dwarf the solve on larger problems. */
const MAX_TRACED_ENTRIES = 50_000;

export interface RunOutcome extends Loading {
  readonly record: RunRecord;
  /** The point that the record's figures describe. */
  readonly X?: Float64Array;
  /** How long another call would keep the machine. */
  readonly callSeconds?: number;
  /** Set if a process ran: when it began, what it printed, and a copy of its files if that was asked for. */
  readonly evidence?: {
    readonly startedAt: number;
    readonly output: string;
    readonly files?: string;
  };
}

function pose(instance: PreparedInstance, { spec }: ResolvedSolver): PosedProblem {
  if (spec.input !== 'original') return instance.problem;
  const { original, form, reduction } = instance;
  const { A, B, W } = original;
  const value = form.name === 'residual' ? form.value + 2 * reduction.constant : form.value;
  return {
    rows: A.columns,
    columns: B.columns,
    A,
    B,
    ...(W && { W }),
    [FORM_KEYS[form.name]]: value,
  };
}

export function taskOf({ instance, solver, settings }: Run): Task {
  const { start } = settings;
  const wantsU = start && solver.spec.input === 'original';
  const toleranceAt = (point: PreparedInstance): number =>
    settings.tolerance * errorUnit(point, settings);
  const [first = instance, ...later] = pointsOf(instance);
  const onward = later.map((point) => ({
    lambda: point.form.value,
    tolerance: toleranceAt(point),
  }));
  return {
    problem: pose(first, solver),
    tolerance: toleranceAt(first),
    start: wantsU ? coefficientsOf(instance.reduction, start).data : start,
    onward: onward.length > 0 ? onward : undefined,
    kernels: kernelsOf(solver, instance.record, settings),
  };
}

export function startProcess(
  { source, forms, options }: ResolvedSolver,
  { limits, threads, machine = THIS_MACHINE }: Pick<RunSettings, 'limits' | 'threads' | 'machine'>,
  conditions: Partial<ProcessConditions> = {},
): SolverProcess {
  return machine.start({ source, forms, options, threads }, { limits, ...conditions });
}

/** The call on the real problem. */
export function firstCall(
  process: SolverProcess,
  run: Run,
  wantsDual = false,
): Promise<Solved | Ended> {
  const task = taskOf(run);
  const { limits, trace } = run.settings;
  const isSmall = task.problem.rows * task.problem.columns <= MAX_TRACED_ENTRIES;
  // A path's iterates belong to different problems, and so make no curve.
  const traced = trace && isSmall && !task.onward;
  const timeLimit = limits.seconds ?? Infinity;
  return process.solve([task], { timeLimit, trace: traced, wantsDual });
}

/** To be called before the process is closed, which removes its files. */
export function copyOfFiles(process: SolverProcess, { keep }: RunSettings): string | undefined {
  if (!keep?.files) return undefined;
  const copy = scratchFolder();
  process.copyFiles(copy);
  return copy;
}

/** Moves what `copyOfFiles` gave to the results folder. */
export function keepFiles(copy: string | undefined, { keep }: RunSettings): void {
  if (!copy || !keep) return;
  const kept = join(keep.folder, 'files', keep.name);
  writing(kept, () => cpSync(copy, kept, { recursive: true }));
  rmSync(copy, { recursive: true });
}

export function outcomeOf(run: Run, reply: Solved | Ended, usage: Usage): RunOutcome {
  const { instance, solver, settings } = run;
  const outcome = (fields: Fields): RunOutcome => ({
    ...readLoading(usage, solver),
    record: recordOf(instance.record, solver, settings, fields),
  });
  if (isEnded(reply)) {
    return outcome({ ...reply, memoryProbe: reply.peakBytes ? 'sampled' : undefined });
  }
  const { X, fields } = gradeFirstCall(run, reply, usage);
  return { ...outcome(fields), X, callSeconds: durationOf(reply.calls[0]!) };
}

/** One call, in a fresh process. */
export async function attempt(
  instance: PreparedInstance,
  solver: ResolvedSolver,
  settings: RunSettings,
): Promise<RunOutcome> {
  const run = { instance, solver, settings };
  // Files' dates have fractions of a millisecond.
  const startedAt = Date.now() + 1;
  const stolenShare = (settings.machine ?? THIS_MACHINE).watchHost();
  const process = startProcess(solver, settings);
  let reply: Solved | Ended, files: string | undefined, usage: Usage;
  try {
    reply = await firstCall(process, run);
    files = copyOfFiles(process, settings);
  } finally {
    usage = await process.close();
  }
  const judged = !isEnded(reply) && settings.timing?.budgetSeconds ? reply.calls[0] : undefined;
  const disturbed = (judged && isDisturbed(judged, stolenShare())) || undefined;
  const outcome = outcomeOf(run, reply, usage);
  const evidence = { startedAt, output: usage.output ?? '', files };
  return { ...outcome, record: { ...outcome.record, disturbed }, evidence };
}

/** Stores the log, the files and the list of loaded files of the very attempt that the record describes. */
export function withEvidenceKept(outcome: RunOutcome, { solver, settings }: Run): RunOutcome {
  const { record, evidence, loaded: paths, blind } = outcome;
  const { keep } = settings;
  if (!keep || !evidence) return outcome;
  const { startedAt, output, files } = evidence;
  const log = `logs/${keep.name}.log`;
  writeOutput(join(keep.folder, log), `${solver.name} on ${record.instance.name}\n${output}`);
  keepFiles(files, settings);
  const loaded = paths && storeLoaded(keep.folder, solver.folder, { paths, blind, startedAt });
  return { ...outcome, record: { ...record, log, loaded } };
}
