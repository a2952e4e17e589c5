// One solver on one instance at one tolerance: its pairs so far, and what they show.
import { namesOf, type SuiteInstance } from '../../instance/identity.js';
import type { PreparedInstance } from '../../instance/prepare.js';
import { type RunRecord, solverLabel } from '../../records/record.js';
import { raised } from '../../run/effort.js';
import { firstAnswer, refused, runOnce, type RunOutcome } from '../../run/run-once.js';
import { runPair, type Side } from '../../run/run-pair.js';
import type { Run, RunSettings } from '../../run/settings.js';
import type { Suite } from '../../suite/suite.js';
import { THIS_MACHINE } from '../../timing/machine.js';
import { type Both, both } from '../../timing/pair.js';
import { PairPlanner } from '../../timing/pair-plan.js';
import type { Contender, Contenders } from '../checkout/contenders.js';
import { requireOwnCode } from '../checkout/own-code.js';
import { type CaseResult, type Finding, worstOf } from './comparison.js';
import { allSolved, judgeExactly } from './exact.js';
import type { ErrorRates } from './ratio-test.js';
import { Tally } from './tally.js';

export function settingsFor(
  { limits, threads, kernels, absolute }: Suite,
  { solver }: Contender,
  tolerance: number,
): RunSettings {
  return {
    tolerance,
    absolute: solver.spec.absolute ?? absolute,
    limits,
    threads,
    kernels,
    repeat: 1,
    trace: false,
  };
}

function isSolved({ record }: RunOutcome): boolean {
  return record.status === 'solved';
}

/** The side that failed, if the other did not. */
function loneFailure(sides: Both<RunOutcome>): number | undefined {
  const solved = sides.map(isSolved);
  return solved[0] === solved[1] ? undefined : solved.indexOf(false);
}

export class Case {
  readonly old: RunRecord[] = [];
  readonly now: RunRecord[] = [];
  /** Whether a version that must keep to its own code may have loaded files that we did not see. */
  blind = false;
  /** Why only first calls were timed, if that was the solver's fault. */
  objection?: string;
  private tally: Tally;
  private readonly planner: PairPlanner;
  /** With their efforts fixed. */
  private solvers?: Both<Run['solver']>;
  /** The pairs in which the old side's later calls were of no use. */
  private distrusted = 0;

  constructor(
    readonly instance: SuiteInstance,
    readonly settings: RunSettings,
    readonly contenders: Contenders,
    private readonly threshold: number,
    private readonly alpha: ErrorRates,
  ) {
    this.tally = new Tally(threshold, alpha);
    this.planner = new PairPlanner(settings.machine ?? THIS_MACHINE, settings);
  }

  get name(): string {
    return `${this.contenders.now.solver.name} on ${namesOf(this.instance).name}`;
  }

  /** Whether there were pairs enough for an interval. */
  get timed(): boolean {
    return this.tally.timed;
  }

  /** A case that has regressed already needs no more of the budget, unless by a count that may be random. */
  get open(): boolean {
    const certain = this.findings().filter(({ metric }) => metric !== 'iterations');
    return this.solved && worstOf(certain) !== 'regression' && this.tally.open;
  }

  get result(): Omit<CaseResult, 'verdict'> {
    return {
      instance: namesOf(this.instance).name,
      solver: solverLabel(this.now[0]!),
      tolerance: this.settings.tolerance,
      findings: this.findings(),
    };
  }

  lookForTheLastTime(): void {
    this.tally.lookForTheLastTime();
  }

  /** One call on each side, for the exact judgements. A call that fails gets a second chance. */
  async runOnce(instance: PreparedInstance): Promise<void> {
    for (const side of ['old', 'now'] as const) {
      const solver = this.contenders[side]?.solver;
      if (!solver) continue;
      const run = (): Promise<RunOutcome> => runOnce(instance, solver, this.settings);
      const first = await run();
      const mayBeChance =
        ['inaccurate', 'failed'].includes(first.record.status) && !solver.spec.effort;
      this.keep(side, mayBeChance ? await run() : first);
    }
  }

  async runPair(instance: PreparedInstance): Promise<void> {
    if (!this.solvers && !(await this.findSolvers(instance))) return;
    let sides = await this.pair(instance);
    const firstTry = both((side) => (isSolved(sides[side]) ? undefined : sides[side].record));
    const crowded = this.planner.stopsOverlapping(
      firstTry.some((one) => one?.status === 'timeout'),
    );
    // One unlucky call must convict nobody, so a side that fails alone has to fail twice.
    const failed = loneFailure(sides);
    if (crowded || failed !== undefined) sides = await this.pair(instance);
    if (failed !== undefined && loneFailure(sides) === 1 - failed) {
      sides = await this.pair(instance);
    }
    while (this.raiseEfforts(sides)) sides = await this.pair(instance);
    this.keepBoth(sides);
    if (!this.solved) return;
    const unlucky = both((side) => (crowded ? undefined : firstTry[side]?.message));
    this.tally.mishaps.add(both((side) => unlucky[side] ?? sides[side].objection?.reason));
    this.addTimes(sides);
  }

  /** Returns false if there is nothing to time, and has then kept what there is to judge. */
  private async findSolvers(instance: PreparedInstance): Promise<boolean> {
    const { old, now } = this.contenders;
    const runs = both((side) => this.runOf(instance, (side === 0 ? (old ?? now) : now).solver));
    if (!old || (await refused(runs[0])) || (await refused(runs[1]))) {
      await this.runOnce(instance);
      return false;
    }
    this.solvers = [old.solver, now.solver];
    if (!now.solver.spec.effort) return true;
    const found = [await firstAnswer(runs[0]), await firstAnswer(runs[1])] as const;
    this.solvers = both((side) => found[side].run.solver);
    const outcomes = both((side) => found[side].outcome);
    if (!outcomes.every(isSolved)) this.keepBoth(outcomes);
    return outcomes.every(isSolved);
  }

  private runOf(instance: PreparedInstance, solver: Run['solver']): Run {
    return { instance, solver, settings: { ...this.settings, repeat: this.now.length + 1 } };
  }

  /** The sides take turns at going first, which cancels any advantage in it. */
  private async pair(instance: PreparedInstance): Promise<Both<Side>> {
    const inOrder = <Value>([first, second]: Both<Value>): Both<Value> =>
      this.now.length % 2 === 0 ? [first, second] : [second, first];
    const runs = inOrder(both((side) => this.runOf(instance, this.solvers![side])));
    return inOrder(await this.planner.run((plan) => runPair(runs, plan)));
  }

  /** Both go up a step, so that one side's bad luck on a disguised copy does not read as a slowdown. */
  private raiseEfforts(sides: Both<Side>): boolean {
    const [old, now] = both((side) => raised(this.solvers![side]));
    const missed = sides.some(({ objection }) => objection?.caveat === 'wrong-on-repeat');
    if (!missed || !old || !now) return false;
    this.solvers = [old, now];
    this.tally = new Tally(this.threshold, this.alpha);
    this.old.length = this.now.length = 0;
    return true;
  }

  private keepBoth([old, now]: Both<RunOutcome>): void {
    this.keep('old', old);
    this.keep('now', now);
  }

  private get solved(): boolean {
    return allSolved(this.old) && allSolved(this.now);
  }

  private keep(side: 'old' | 'now', { record, loaded = [], blind }: RunOutcome): void {
    const { tree, solver } = this.contenders[side]!;
    if (tree) requireOwnCode(tree, solver.name, loaded);
    if (tree && blind && record.status === 'solved') this.blind = true;
    this[side].push(record);
  }

  /** An answer that is wrong once in a while does not spoil the time of the others. */
  private addTimes(sides: Both<Side>): void {
    const times = both((side) => sides[side].times!);
    const spoilt = sides.map(({ objection }) => (objection?.occasional ? undefined : objection));
    if (spoilt[0] && ++this.distrusted > Math.max(1, this.old.length / 2)) {
      this.planner.keepToFirstCalls(times);
      this.objection = `only first calls were timed: ${spoilt[0].reason}`;
      this.tally = new Tally(this.threshold, this.alpha);
    }
    const costs = spoilt[0] || spoilt[1] ? undefined : this.planner.read(times);
    const peaks = both((side) => sides[side].record.peakBytes);
    if (costs) this.tally.add(costs, peaks, this.planner.isCostly);
  }

  private findings(): Finding[] {
    const exact = judgeExactly(this.old, this.now, true);
    return this.solved ? [...exact, ...this.tally.findings()] : exact;
  }
}
