// One solver on one instance at one tolerance: its pairs so far, and what they show.
import { namesOf, type SuiteInstance } from '../../instance/identity.js';
import type { PreparedInstance } from '../../instance/prepare.js';
import { type RunRecord, solverLabel } from '../../records/record.js';
import type { ResolvedSolver } from '../../registry/resolve.js';
import { RAISES } from '../../run/effort.js';
import { runOnce, type RunOutcome } from '../../run/run-once.js';
import type { RunSettings } from '../../run/settings.js';
import type { Suite } from '../../suite/suite.js';
import { type CaseResult, type Finding, ratioFinding, worstOf } from './comparison.js';
import type { Contender, Contenders } from '../checkout/contenders.js';
import { atLeastEfforts, raised } from '../effort.js';
import { allSolved, judgeExactly } from './exact.js';
import { requireOwnCode } from '../checkout/own-code.js';
import { Pace } from '../pace.js';
import { type Leg, runPair } from '../paired-run.js';
import type { Both } from '../race.js';
import { type ErrorRates, type Measured, setupThreshold, trimmedRatio } from './ratio-test.js';
import { SequentialTest } from './sequential-test.js';

/** Pairs that take longer than this on average are looked at early. */
const COSTLY_SECONDS = 2.5;

export function settingsFor(
  { limits, threads, absolute }: Suite,
  { solver }: Contender,
  tolerance: number,
): RunSettings {
  return {
    tolerance,
    absolute: solver.spec.absolute ?? absolute,
    limits,
    threads,
    repeat: 1,
    steady: false,
    trace: false,
  };
}

/** A solved record has a message only if its later calls went wrong. */
function objectionOf({ status, message }: RunRecord): string | undefined {
  return status === 'solved' ? message : undefined;
}

export class Case {
  readonly old: RunRecord[] = [];
  readonly now: RunRecord[] = [];
  /** Whether a version that must keep to its own code may have loaded files that we did not see. */
  blind = false;
  /** Why only first calls were timed, if that was the solver's fault. */
  objection?: string;
  private tests: Record<Measured, SequentialTest>;
  private laterCallsBroke?: Finding;
  /** With their efforts fixed. */
  private solvers?: Both<ResolvedSolver>;
  private raises = 0;
  private pace?: Pace;
  private seconds = 0;

  constructor(
    readonly instance: SuiteInstance,
    readonly settings: RunSettings,
    readonly contenders: Contenders,
    private readonly threshold: number,
    private readonly alpha: ErrorRates,
  ) {
    this.tests = this.freshTests();
  }

  get name(): string {
    return `${this.contenders.now.solver.name} on ${namesOf(this.instance).name}`;
  }

  /** Whether there were pairs enough for an interval. */
  get timed(): boolean {
    return this.tests.time.estimate !== undefined;
  }

  /** A case that has regressed already needs no more of the budget, unless by a count that may be random. */
  get open(): boolean {
    const certain = this.findings().filter(({ metric }) => metric !== 'iterations');
    if (!this.solved || worstOf(certain) === 'regression') return false;
    return Object.values(this.tests).some(({ open }) => open);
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
    for (const test of Object.values(this.tests)) test.lookForTheLastTime();
  }

  /** One call on each side, for the exact judgements. */
  async runOnce(instance: PreparedInstance): Promise<void> {
    for (const side of ['old', 'now'] as const) {
      const solver = this.contenders[side]?.solver;
      if (solver) this.keep(side, await runOnce(instance, solver, this.settings));
    }
  }

  async runPair(instance: PreparedInstance): Promise<void> {
    const { old, now } = this.contenders;
    if (!old) return this.runOnce(instance);
    const { effort } = now.solver.spec;
    this.solvers ??= [old.solver, now.solver];
    if (effort && this.now.length === 0) {
      const { solvers, outcomes } = await atLeastEfforts(instance, this.solvers, this.settings);
      this.solvers = solvers;
      if (outcomes.some(({ record }) => record.status !== 'solved')) return this.keepBoth(outcomes);
    }

    const pace = (this.pace ??= await Pace.of(this.solvers, this.settings));
    let legs = await this.pair(instance, pace);
    if (pace.crowdedOut(legs)) legs = await this.pair(instance, pace);
    // An effort that only just passes may miss on a disguised copy.
    while (effort && this.raises < RAISES && legs.some(({ record }) => record.message)) {
      this.raises++;
      this.solvers = raised(this.solvers, effort);
      this.tests = this.freshTests();
      this.old.length = this.now.length = 0;
      legs = await this.pair(instance, pace);
    }
    this.keepBoth(legs);
    if (this.solved) this.learnFrom(legs, pace);
  }

  /** The sides take turns at going first, which cancels any advantage in it. */
  private async pair(instance: PreparedInstance, { plan }: Pace): Promise<Both<Leg>> {
    const settings = { ...this.settings, repeat: this.now.length + 1 };
    const inOrder = <Value>([first, second]: Both<Value>): Both<Value> =>
      settings.repeat % 2 === 1 ? [first, second] : [second, first];
    const start = performance.now();
    const legs = await runPair(instance, inOrder(this.solvers!), settings, plan);
    this.seconds += (performance.now() - start) / 1000;
    return inOrder(legs);
  }

  private keepBoth([old, now]: Both<RunOutcome>): void {
    this.keep('old', old);
    this.keep('now', now);
  }

  private get solved(): boolean {
    return allSolved(this.old) && allSolved(this.now);
  }

  private freshTests(): Record<Measured, SequentialTest> {
    const { threshold, alpha } = this;
    return {
      time: new SequentialTest(threshold, alpha.time),
      memory: new SequentialTest(threshold, alpha.memory, { estimator: trimmedRatio }),
      setup: new SequentialTest(setupThreshold(threshold), alpha.setup, { guard: true }),
      cpu: new SequentialTest(threshold, alpha.cpu, { guard: true }),
    };
  }

  private keep(side: 'old' | 'now', { record, loaded = [], blind }: RunOutcome): void {
    const { tree, solver } = this.contenders[side]!;
    if (tree) requireOwnCode(tree, solver.name, loaded);
    if (tree && blind && record.status === 'solved') this.blind = true;
    this[side].push(record);
  }

  private learnFrom(legs: Both<Leg>, pace: Pace): void {
    const [before, after] = legs.map(({ record }) => objectionOf(record));
    if (after && !before) {
      const detail = `its calls after the first now go wrong (${after})`;
      this.laterCallsBroke = { metric: 'status', verdict: 'regression', detail };
      return;
    }
    if (before && pace.keepToFirstCalls()) {
      this.objection = before;
      this.tests = this.freshTests();
      return;
    }
    const costs = pace.costsOf(legs);
    if (!costs) return;
    const [old, now] = costs;
    const early = this.seconds / this.now.length > COSTLY_SECONDS;
    this.tests.time.add(old.call, now.call, early);
    this.tests.memory.add(legs[0].record.peakBytes, legs[1].record.peakBytes, early);
    this.tests.setup.add(old.setup, now.setup, early);
    this.tests.cpu.add(old.cpu, now.cpu, early);
  }

  private findings(): Finding[] {
    const exact = judgeExactly(this.old, this.now, true);
    if (!this.solved) return exact;
    if (this.laterCallsBroke) return [...exact, this.laterCallsBroke];
    const findingOn = (metric: Measured): Finding[] => {
      const { estimate } = this.tests[metric];
      return estimate ? [ratioFinding(metric, estimate)] : [];
    };
    const main = (['time', 'memory'] as const).flatMap(findingOn);
    // Slower calls slow the first one too, which is no further news.
    const guards = worstOf(main) === 'regression' ? [] : (['setup', 'cpu'] as const);
    const alarms = guards.filter((metric) => this.tests[metric].alarmed).flatMap(findingOn);
    return [...exact, ...main, ...alarms];
  }
}
