// What the call on the real problem puts in a record: the referee's verdict, a cold time, and the memory.
import { CONVERGED, OUT_OF_TIME } from '../../solvers/stopping.js';
import { type Solved, timeoutMessage, type Usage } from '../client/solver-process.js';
import type { RunRecord } from '../records/record.js';
import { type Grade, gradeTrace } from '../referee/grade.js';
import { Stopwatch } from '../support/stopwatch.js';
import { formatBytes, MB } from '../support/units.js';
import { answersOf, gradeAnswers, graderFor } from './grading.js';
import type { Fields, Run } from './settings.js';

function memoryOf(
  { solver }: Run,
  answer: Solved,
  { childrenPeakBytes, programPeakBytes, workerPeakBytes, largestPeakBytes = 0 }: Usage,
): Pick<RunRecord, 'peakBytes' | 'memoryProbe'> {
  const peakBytes = answer.peakBytes ?? programPeakBytes;
  const memoryProbe = peakBytes === undefined ? 'sampled' : 'kernel';
  if (solver.source.kind === 'program') {
    // GNU time misses programs that run side by side; sampling misses short ones.
    const alone =
      peakBytes && childrenPeakBytes < Math.max(peakBytes, programPeakBytes ?? 0) + 4 * MB;
    return { peakBytes: (alone ? peakBytes : childrenPeakBytes) || undefined, memoryProbe };
  }
  // A high-water mark well above the worker's own belongs to a process that it started.
  const isOfAChild = largestPeakBytes > 1.1 * (workerPeakBytes ?? Infinity) + 16 * MB;
  const children = Math.max(childrenPeakBytes, isOfAChild ? largestPeakBytes : 0);
  return { peakBytes: peakBytes! + children, memoryProbe };
}

/** A right answer does not excuse a limit that was passed. */
function statusOf(
  { settings }: Run,
  answer: Solved,
  usage: Usage,
  graded: Grade['fields'],
): Fields {
  const { limits } = settings;
  const { status, message, error } = graded;
  const { seconds, solution } = answer.calls[0]!;
  if (status === 'failed') return graded;
  if (usage.passedMemoryLimit || (answer.peakBytes ?? 0) > limits.bytes) {
    const message = `passed the memory limit of ${formatBytes(limits.bytes)}`;
    return { ...graded, status: 'out-of-memory', message };
  }
  const gaveUp = solution.verdict === OUT_OF_TIME && status !== 'solved' && limits.seconds;
  if (seconds > (limits.seconds ?? Infinity) || gaveUp) {
    const message = `${timeoutMessage(limits)}, with error ${error!.toExponential(1)}`;
    return { ...graded, status: 'timeout', message };
  }
  const telling = message && solution.verdict && solution.verdict !== CONVERGED;
  return telling
    ? { ...graded, message: `${message} (the solver says: ${solution.verdict})` }
    : graded;
}

/** The sampled iterates, and then the answer, which the sampling usually misses. */
export function traceOf(
  { instance, solver, settings }: Run,
  { iterates, calls }: Solved,
): RunRecord['trace'] {
  const { reduce } = graderFor(instance, settings, solver.spec.input);
  const { seconds, solution } = calls[0]!;
  const { X, iterations: iteration = 0 } = solution;
  const missed = iteration > (iterates.at(-1)?.iteration ?? Infinity);
  const points = missed ? [...iterates, { iteration, seconds, X }] : iterates;
  const reduced = points.map((point) => ({ ...point, X: reduce(point.X) }));
  const trace = gradeTrace(instance, reduced, settings);
  return trace?.length ? trace : undefined;
}

export function gradeFirstCall(
  run: Run,
  answer: Solved,
  usage: Usage,
): { X?: Float64Array; fields: Fields } {
  const { instance } = run;
  const call = answer.calls[0]!;
  const { solution, dual, seconds, clock, cpuSeconds, modellingSeconds } = call;
  const { iterations, iterationBound, verdict } = solution;
  const grading = new Stopwatch();
  const { X, fields } = gradeAnswers(run, answersOf(call), dual);
  const refereeSeconds = instance.referenceSeconds + grading.seconds();
  return {
    X,
    fields: {
      ...statusOf(run, answer, usage, fields),
      iterations,
      iterationBound,
      verdict,
      seconds,
      timing: 'cold',
      clock,
      samples: 1,
      firstSeconds: seconds,
      fastestSeconds: seconds,
      cpuSeconds,
      modellingSeconds,
      setupSeconds: answer.setupSeconds,
      idleBytes: answer.idleBytes,
      ...memoryOf(run, answer, usage),
      reductionSeconds: instance.reductionSeconds,
      refereeSeconds,
      trace: traceOf(run, answer),
    },
  };
}
