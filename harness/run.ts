// One solver on one instance, once: from a fresh process to a record.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CONVERGED, OUT_OF_TIME } from '../solvers/stopping.js';
import { currentEnvironment } from './environment.js';
import { writeOutput, writing } from './files.js';
import type { Limits } from './limits.js';
import type { PreparedInstance } from './prepare.js';
import { findGnuTime } from './process/gnu-time.js';
import { HAS_PROC } from './process/proc.js';
import type { Supervised } from './process/supervise.js';
import { scratchFolder } from './process/watchdog.js';
import { type InstanceRecord, RECORD_VERSION, type RunRecord } from './record.js';
import { type Accuracy, errorUnit, type Grade, grade, gradeTrace } from './referee/grade.js';
import { refusalOf } from './refusal.js';
import type { ResolvedSolver } from './solvers/resolve.js';
import { formatBytes, formatDuration, MB } from './units.js';
import { isFailure, type Launched, launchWorker } from './worker/launch.js';
import { type Answer, type Failure, type SolveJob, workFolder } from './worker/protocol.js';
import { readSnapshots } from './worker/tracer.js';

/** The time limit is for the solve. A worker also has to start, and to hand back its best point. */
const GRACE_SECONDS = 2;
/** Grading each snapshot takes an SVD, which would dwarf the solve on larger problems. */
const MAX_TRACED_ENTRIES = 50_000;

export interface RunSettings extends Accuracy {
  readonly limits: Limits;
  readonly threads: number;
  readonly repeat: number;
  /** Whether a short solve is repeated for a steadier time. */
  readonly steady: boolean;
  readonly trace: boolean;
  readonly start?: Float64Array;
  /** Where to keep the run's log, as logs/NAME.log, and on request its files, in files/NAME. */
  readonly keep?: { readonly folder: string; readonly name: string; readonly files: boolean };
}

export interface RunOutcome {
  readonly record: RunRecord;
  /** The point that the record's figures describe. */
  readonly X?: Float64Array;
}

type Fields = Partial<RunRecord> & Pick<RunRecord, 'status'>;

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
    tolerance,
    absolute,
    limits: { ...limits },
    solverVersion: solver.version,
    encoding: solver.encoding,
    options: Object.keys(solver.options).length > 0 ? solver.options : undefined,
    blas: solver.blas,
    environment: currentEnvironment(threads),
    date: new Date().toISOString(),
  };
}

function memoryOf(
  { measurement, finalPeakBytes }: Answer,
  run: Supervised,
  solver: ResolvedSolver,
): Pick<RunRecord, 'peakBytes' | 'memoryProbe'> {
  const { peakBytes } = measurement;
  const memoryProbe =
    peakBytes !== undefined && (HAS_PROC || solver.source.kind === 'program')
      ? 'kernel'
      : 'sampled';
  if (solver.source.kind === 'program') {
    // GNU time misses programs that run side by side; sampling misses short ones.
    const sampled = run.childrenPeakBytes;
    return {
      peakBytes: (peakBytes && sampled < peakBytes + 4 * MB ? peakBytes : sampled) || undefined,
      memoryProbe,
    };
  }
  // A high-water mark well above the worker's own belongs to a process that it started.
  const waitedFor = run.usage?.peakBytes ?? 0;
  const children = Math.max(
    run.childrenPeakBytes,
    waitedFor > 1.1 * finalPeakBytes + 16 * MB ? waitedFor : 0,
  );
  return { peakBytes: peakBytes! + children, memoryProbe };
}

function timeoutMessage({ seconds }: Limits): string {
  return `stopped at the time limit of ${formatDuration(seconds!)}`;
}

function withoutAnswer(
  { run, reply }: Launched<Answer>,
  solver: ResolvedSolver,
  limits: Limits,
): Fields {
  const peak = solver.source.kind === 'program' ? run.childrenPeakBytes : run.peakBytes;
  const measured = { peakBytes: peak || undefined, memoryProbe: 'sampled' } as const;
  if (run.exceeded === 'time')
    return { status: 'timeout', message: timeoutMessage(limits), ...measured };
  if (run.exceeded === 'memory') {
    return {
      status: 'out-of-memory',
      message: `stopped at the memory limit of ${formatBytes(limits.bytes)}`,
      ...measured,
      peakBytes: run.peakBytes,
    };
  }
  const { failure, outOfMemory } = reply as Failure;
  return { status: outOfMemory ? 'out-of-memory' : 'failed', message: failure };
}

function gradeAnswer(
  instance: PreparedInstance,
  { solution, otherX, measurement }: Answer,
  settings: RunSettings,
): Grade {
  let graded = grade(instance, solution.X, settings);
  const other =
    otherX && graded.fields.status === 'solved' ? grade(instance, otherX, settings) : undefined;
  if (other && other.fields.status !== 'solved') {
    graded = {
      ...other,
      fields: { ...other.fields, message: `when the solve was repeated: ${other.fields.message}` },
    };
  }
  const { status, message, error } = graded.fields;
  if (status === 'failed') return graded;
  if (
    measurement.firstSeconds > (settings.limits.seconds ?? Infinity) ||
    (solution.verdict === OUT_OF_TIME && status !== 'solved' && settings.limits.seconds)
  ) {
    return {
      ...graded,
      fields: {
        ...graded.fields,
        status: 'timeout',
        message: `${timeoutMessage(settings.limits)}, with error ${error!.toExponential(1)}`,
      },
    };
  }
  const telling = message && solution.verdict && solution.verdict !== CONVERGED;
  return telling
    ? {
        ...graded,
        fields: { ...graded.fields, message: `${message} (the solver says: ${solution.verdict})` },
      }
    : graded;
}

function keepEvidence(
  { keep }: RunSettings,
  title: string,
  output: string,
  folder: string,
): string | undefined {
  if (!keep) return undefined;
  const log = `logs/${keep.name}.log`;
  writeOutput(join(keep.folder, log), `${title}\n${output}`);
  const files = join(keep.folder, 'files', keep.name);
  if (keep.files) writing(files, () => cpSync(workFolder(folder), files, { recursive: true }));
  return log;
}

export async function runOnce(
  instance: PreparedInstance,
  solver: ResolvedSolver,
  settings: RunSettings,
): Promise<RunOutcome> {
  const { problem } = instance;
  const { limits, threads } = settings;
  const record = (fields: Fields): RunRecord => recordOf(instance.record, solver, settings, fields);
  const refusal = await refusalOf(solver, problem, limits);
  if (refusal) return { record: record(refusal) };

  const timeLimit = limits.seconds ?? Infinity;
  const job: SolveJob = {
    source: solver.source,
    forms: solver.forms,
    options: solver.options,
    problem,
    tolerance: settings.tolerance * errorUnit(instance, settings),
    start: settings.start,
    timeLimit,
    threads,
    gnuTime: findGnuTime(),
    repeat: settings.steady,
    trace: settings.trace && problem.H.length <= MAX_TRACED_ENTRIES,
  };
  const folder = scratchFolder();
  try {
    // One iteration of a built-in solver takes about a second per 200,000 entries.
    const seconds = timeLimit + GRACE_SECONDS + problem.H.length / 1e5;
    const launched = await launchWorker<Answer>(job, folder, { ...limits, seconds }, threads);
    const { run, reply } = launched;
    const log = keepEvidence(
      settings,
      `${solver.name} on ${instance.record.name}`,
      run.output,
      folder,
    );
    if (run.exceeded || isFailure(reply))
      return { record: record({ ...withoutAnswer(launched, solver, limits), log }) };

    const start = performance.now();
    const { X, fields } = gradeAnswer(instance, reply, settings);
    const { iterations, iterationBound, verdict } = reply.solution;
    const trace = gradeTrace(instance, readSnapshots(folder), settings);
    const refereeSeconds = instance.referenceSeconds + (performance.now() - start) / 1000;
    return {
      X,
      record: record({
        ...fields,
        iterations,
        iterationBound,
        verdict,
        ...reply.measurement,
        ...memoryOf(reply, run, solver),
        reductionSeconds: instance.reductionSeconds,
        refereeSeconds,
        trace: trace?.length ? trace : undefined,
        log,
      }),
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
