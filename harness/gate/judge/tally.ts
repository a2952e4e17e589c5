// The statistical tests of one case, fed pair by pair.
import type { Both } from '../../timing/pair.js';
import type { SideCost } from '../../timing/pair-plan.js';
import { type Finding, ratioFinding, worstOf } from './comparison.js';
import { Mishaps } from './mishaps.js';
import { type ErrorRates, type Measured, setupThreshold, trimmedRatio } from './ratio-test.js';
import { SequentialTest } from './sequential-test.js';

export class Tally {
  readonly mishaps = new Mishaps();
  private readonly tests: Record<Measured, SequentialTest>;

  constructor(threshold: number, alpha: ErrorRates) {
    this.tests = {
      time: new SequentialTest(threshold, alpha.time),
      memory: new SequentialTest(threshold, alpha.memory, { estimator: trimmedRatio }),
      setup: new SequentialTest(setupThreshold(threshold), alpha.setup, { guard: true }),
      cpu: new SequentialTest(threshold, alpha.cpu, { guard: true }),
    };
  }

  get timed(): boolean {
    return this.tests.time.estimate !== undefined;
  }

  /** Whether more pairs could change a verdict. */
  get open(): boolean {
    const unsettled = this.mishaps.finding?.verdict === 'undecided';
    return unsettled || Object.values(this.tests).some(({ open }) => open);
  }

  add([old, now]: Both<SideCost>, peakBytes: Both<number | undefined>, lookEarly: boolean): void {
    this.tests.time.add(old.call, now.call, lookEarly);
    this.tests.memory.add(...peakBytes, lookEarly);
    this.tests.setup.add(old.setup, now.setup, lookEarly);
    this.tests.cpu.add(old.cpu, now.cpu, lookEarly);
  }

  lookForTheLastTime(): void {
    for (const test of Object.values(this.tests)) test.lookForTheLastTime();
  }

  findings(): Finding[] {
    const { finding: mishaps } = this.mishaps;
    if (mishaps?.verdict === 'regression') return [mishaps];
    const findingOn = (metric: Measured): Finding[] => {
      const { estimate } = this.tests[metric];
      return estimate ? [ratioFinding(metric, estimate)] : [];
    };
    const main = (['time', 'memory'] as const).flatMap(findingOn);
    // Slower calls slow the first one too, which is no further news.
    const guards = worstOf(main) === 'regression' ? [] : (['setup', 'cpu'] as const);
    const alarms = guards.filter((metric) => this.tests[metric].alarmed).flatMap(findingOn);
    return [...(mishaps ? [mishaps] : []), ...main, ...alarms];
  }
}
