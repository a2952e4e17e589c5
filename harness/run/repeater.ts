// The calls after a process's first. Each gets the problem in disguise, and they may stand for the
// solver only if they are right and owe nothing to earlier calls.
import { randomUUID } from 'node:crypto';
import seedrandom from 'seedrandom';
import { type Ended, isEnded, type Solved, type SolverProcess } from '../client/solver-process.js';
import type { RunRecord } from '../records/record.js';
import type { Grade } from '../referee/grade.js';
import { median } from '../support/statistics.js';
import {
  type Batch,
  batchOf,
  durationOf,
  type Participant,
  type TurnOptions,
} from '../timing/batch.js';
import { limitForRepeats } from '../timing/rule.js';
import type { Call, SolveOptions, Task } from '../worker/protocol.js';
import { startProcess, taskOf } from './attempt.js';
import { disguise, type Disguised, probe, type Random } from './disguise.js';
import { traceOf } from './first-call.js';
import { answersOf, gradeAnswers } from './grading.js';
import type { Run } from './settings.js';
import { WorstAnswers } from './worst-answers.js';

/** Rounding and chance move an honest solver's count, but not this far. */
const FEWER_ITERATIONS = { share: 0.6, count: 2 };
/** A used process has gone wrong on the probe if a fresh one comes this many times closer. */
const CLOSER = { ifSolved: 3, otherwise: 100 };
/** Later calls that take more than this share of the first's time have gained nothing to speak of. */
const NO_GAIN = 0.9;

/** Why the later calls do not count. */
export interface Objection {
  readonly caveat: 'wrong-on-repeat' | 'remembers';
  readonly reason: string;
  /** Set if an answer was wrong, but the last one was right: it may happen once in thousands. */
  readonly occasional?: boolean;
}

export function objectionToEnd({ status, message }: Ended): Objection {
  const limit = { timeout: 'time', 'out-of-memory': 'memory' }[status as string];
  const mishap = limit ? `it passed its ${limit} limit` : `it failed: ${message}`;
  return { caveat: 'wrong-on-repeat', reason: `when the solve was repeated, ${mishap}` };
}

export class Repeater implements Participant {
  readonly kind: Participant['kind'];
  readonly first: Batch;
  ended?: Ended;
  private readonly task: Task;
  private readonly timeLimit: number;
  private readonly random: Random;
  private readonly worst: WorstAnswers;
  private readonly iterations: number[] = [];
  private lastAnswers: Float64Array[] = [];
  private quickestMean = Infinity;

  /** The same seed gives the same disguises. Without one, not even a cache on disk can know them. */
  constructor(
    private readonly run: Run,
    private readonly process: SolverProcess,
    private readonly firstCall: Call,
    seed: string = randomUUID(),
  ) {
    const ofProgram = firstCall.processSeconds === undefined ? 'interpreter' : 'fresh process';
    this.kind = run.solver.source.kind === 'module' ? 'module' : ofProgram;
    this.first = batchOf([firstCall]);
    this.task = taskOf(run);
    this.timeLimit = limitForRepeats(
      run.settings.limits.seconds ?? Infinity,
      durationOf(firstCall),
    );
    this.random = seedrandom.alea(seed);
    this.worst = new WorstAnswers(this.task);
  }

  async repeat(calls: number, options: TurnOptions): Promise<Batch | undefined> {
    const tasks = Array.from({ length: calls }, () => disguise(this.task, this.random));
    const reply = await this.solve(this.process, tasks, options);
    if (isEnded(reply)) {
      this.ended = reply;
      return undefined;
    }
    reply.calls.forEach((call, index) => {
      this.lastAnswers = answersOf(call).map(tasks[index]!.reveal);
      this.worst.consider(this.lastAnswers);
      const { iterations } = call.solution;
      if (iterations !== undefined) this.iterations.push(iterations);
    });
    const batch = batchOf(reply.calls);
    this.quickestMean = Math.min(this.quickestMean, batch.seconds / calls);
    return { compiledBytes: reply.compiledBytes, ...batch };
  }

  /** Traces a warm call, to match the time that is reported. Nothing if that is no quicker than the first. */
  async warmTrace(): Promise<RunRecord['trace']> {
    if (!this.hasGained) return undefined;
    const task = disguise(this.task, this.random);
    const reply = await this.solve(this.process, [task], { trace: true });
    if (isEnded(reply)) return undefined;
    const call = reply.calls[0]!;
    return traceOf(this.run, {
      ...reply,
      calls: [{ ...call, solution: { ...call.solution, X: task.reveal(call.solution.X) } }],
      iterates: reply.iterates.map((iterate) => ({ ...iterate, X: task.reveal(iterate.X) })),
    });
  }

  /** It ends with a probe that may crash the solver, so it is the last use of the process. */
  async objection(): Promise<Objection | undefined> {
    if (this.ended) return objectionToEnd(this.ended);
    for (const answers of this.worst.lists()) {
      const { status, message } = this.grade(answers);
      if (status === 'solved') continue;
      const reason = `when the solve was repeated on a disguised copy, ${message}`;
      const occasional = this.grade(this.lastAnswers).status === 'solved';
      return { caveat: 'wrong-on-repeat', reason, occasional };
    }

    const first = this.firstCall.solution.iterations ?? 0;
    const again = this.iterations.length > 0 ? median(this.iterations) : Infinity;
    if (again < FEWER_ITERATIONS.share * first && first - again >= FEWER_ITERATIONS.count) {
      const reason = `when the solve was repeated, it took ${again} iterations after ${first}, so it seems to remember something`;
      return { caveat: 'remembers', reason };
    }
    if (!(await this.remembersTheData())) return undefined;
    const reason =
      'when the solve was repeated with the predictors in other units, it went wrong where a fresh process does not, so it remembers something about them';
    return { caveat: 'remembers', reason };
  }

  private get hasGained(): boolean {
    return this.kind !== 'fresh process' && this.quickestMean < NO_GAIN * this.first.seconds;
  }

  /** Many honest solvers depend on the data's units, so failing the probe proves nothing alone. */
  private async remembersTheData(): Promise<boolean> {
    const { solver, settings } = this.run;
    if (!solver.source.plugIn || !this.hasGained) return false;
    const task = probe(this.task, this.random);
    const gradeIn = async (process: SolverProcess): Promise<Grade['fields'] | undefined> => {
      const reply = await this.solve(process, [task]);
      return isEnded(reply) ? undefined : this.grade(answersOf(reply.calls[0]!).map(task.reveal));
    };
    const used = await gradeIn(this.process);
    if (used?.status === 'solved') return false;
    const control = startProcess(solver, settings);
    const fresh = await gradeIn(control).finally(() => control.close());
    if (fresh?.error === undefined) return false;
    const factor = fresh.status === 'solved' ? CLOSER.ifSolved : CLOSER.otherwise;
    return (used?.error ?? Infinity) > factor * Math.max(fresh.error, 1e-14);
  }

  private grade(answers: readonly Float64Array[]): Grade['fields'] {
    return gradeAnswers(this.run, answers).fields;
  }

  private solve(
    process: SolverProcess,
    disguised: readonly Disguised[],
    options: Partial<SolveOptions> = {},
  ): Promise<Solved | Ended> {
    const tasks = disguised.map(({ problem, tolerance, start, onward }) => ({
      problem,
      tolerance,
      start,
      onward,
    }));
    return process.solve(tasks, { ...options, timeLimit: this.timeLimit });
  }
}
