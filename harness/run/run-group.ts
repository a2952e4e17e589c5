// The runs of one problem. Each first answers alone, in a fresh process, which gives its status, its
// memory and its cold time. Those whose calls fit the budget are then timed together.
import { fileURLToPath } from 'node:url';
import { pointsOf } from '../instance/prepare.js';
import { type RunRecord, withCaveat } from '../records/record.js';
import { kernelSwitch } from '../registry/source.js';
import { fitsBudget, timingRule } from '../timing/rule.js';
import { type RunOutcome, withEvidenceKept } from './attempt.js';
import { attemptAtEffort, raised } from './effort.js';
import { effortCurve } from './effort-curve.js';
import { type FirstAnswer, firstAnswer } from './run-once.js';
import type { Run } from './settings.js';
import { type Entry, type Timed, timeEntries } from './together.js';

const REDUCTION = fileURLToPath(new URL('../instance/reduction-solver.js', import.meta.url));
/** The reduction holds a few copies of A and B, beside an idle worker. */
const REDUCTION_BYTES = { idle: 2 ** 26, perEntry: 48 };

export interface GroupEvents {
  /** `index` is the run's place among those that were given. */
  starting?(index: number): void;
  timing?(solvers: readonly string[]): void;
  finished(index: number, record: RunRecord): void;
}

function isRepeatable({ run, outcome }: FirstAnswer): boolean {
  const rule = timingRule(run.settings.timing);
  return outcome.record.status === 'solved' && fitsBudget(outcome.callSeconds!, rule);
}

/** Where reports will add the reduction to the solvers' times, it takes turns with them like a solver. */
function reductionEntry({ instance, solver, settings }: Run): Entry | undefined {
  const fits = fitsBudget(instance.reductionSeconds, timingRule(settings.timing));
  if (!settings.chargedReduction || !fits) return undefined;
  const { A, B } = instance.original;
  const reducer: Run['solver'] = {
    ...solver,
    spec: { input: 'original' },
    source: { kind: 'module', path: REDUCTION, kernels: kernelSwitch() },
    forms: [instance.form.name],
    options: { points: pointsOf(instance).length },
  };
  const peakBytes =
    REDUCTION_BYTES.idle + REDUCTION_BYTES.perEntry * (A.data.length + B.data.length);
  // A path is reduced once, so the reducer is not taken along it.
  const once = { ...instance, earlier: undefined };
  return { run: { instance: once, solver: reducer, settings }, peakBytes, checked: false };
}

function entryOf({ run, outcome: { record } }: FirstAnswer): Entry {
  return { run, peakBytes: record.peakBytes, checked: true, traced: record.trace !== undefined };
}

function short(values: readonly number[]): number[] {
  return values.map((value) => Number(value.toPrecision(4)));
}

function withTime(outcome: RunOutcome, timed: Timed, reduction?: Timed): RunOutcome {
  const { timing, objection, group, warm, trace = outcome.record.trace } = timed;
  if (!timing) {
    const words = `the time is that of the first, cold call: ${objection!.reason}`;
    const { evidence } = outcome;
    const output = `${evidence!.output}\nIn the process that repeated the solve:\n${timed.output}`;
    const record = withCaveat(outcome.record, objection!.caveat, words);
    return { ...outcome, record, evidence: { ...evidence!, output } };
  }
  const steady = reduction?.timing;
  const record: RunRecord = {
    ...outcome.record,
    ...timing,
    timing: warm ? 'steady' : 'cold',
    disturbed: timing.disturbed || undefined,
    group,
    rounds: short(timing.rounds),
    trace,
    ...(steady && { reductionSeconds: steady.seconds }),
    ...(steady && reduction.group === group && { reductionRounds: short(steady.rounds) }),
  };
  return { ...outcome, record };
}

/** The same run at more effort, if that was wrong on a repeat and more effort passes too. */
async function withMoreEffort(
  first: FirstAnswer,
  { objection, ended }: Timed,
): Promise<FirstAnswer | undefined> {
  const solver = objection?.caveat === 'wrong-on-repeat' && !ended && raised(first.run.solver);
  if (!solver) return undefined;
  const { run, outcome } = await attemptAtEffort({ ...first.run, solver });
  if (outcome.record.status !== 'solved') {
    return withMoreEffort({ ...first, run }, { objection, group: '' });
  }
  const { message, caveats } = first.outcome.record;
  return {
    ...first,
    run,
    outcome: { ...outcome, record: { ...outcome.record, message, caveats } },
  };
}

async function timeAll(firsts: readonly FirstAnswer[]): Promise<FirstAnswer[]> {
  const reduction = reductionEntry(firsts[0]!.run);
  const timed = await timeEntries([...firsts.map(entryOf), ...(reduction ? [reduction] : [])]);
  const next: FirstAnswer[] = [];
  for (const [index, first] of firsts.entries()) {
    next.push((await withMoreEffort(first, timed[index]!)) ?? first);
  }
  if (next.some((one, index) => one !== firsts[index])) return timeAll(next);
  return firsts.map((first, index) => ({
    ...first,
    outcome: withTime(first.outcome, timed[index]!, timed[firsts.length]),
  }));
}

async function finalRecord(answer: FirstAnswer): Promise<RunRecord> {
  const { run, outcome, lesser } = answer;
  const { record } = withEvidenceKept(outcome, run);
  return lesser && run.settings.trace
    ? { ...record, trace: await effortCurve(lesser, answer) }
    : record;
}

/** The runs share an instance, a tolerance, their limits and their timing rule. */
export async function runGroup(runs: readonly Run[], events: GroupEvents): Promise<void> {
  const repeatable = new Map<number, FirstAnswer>();
  for (const [index, run] of runs.entries()) {
    events.starting?.(index);
    const first = await firstAnswer(run);
    if (isRepeatable(first)) repeatable.set(index, first);
    else events.finished(index, await finalRecord(first));
  }
  if (repeatable.size === 0) return;

  events.timing?.([...repeatable.values()].map(({ run }) => run.solver.name));
  const records: RunRecord[] = [];
  for (const answer of await timeAll([...repeatable.values()])) {
    records.push(await finalRecord(answer));
  }
  // All at once, so that a kill does not leave half a group to be timed apart from the rest.
  [...repeatable.keys()].forEach((index, place) => events.finished(index, records[place]!));
}
