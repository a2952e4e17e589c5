import {
  estimateRatio,
  type Estimator,
  isSuspicious,
  type RatioEstimate,
  type Sample,
} from './ratio-test.js';

/** The numbers of pairs at which a test looks at its data. */
export const LOOKS: readonly number[] = [6, 8, 11, 15, 22, 33, 50, 75];
/** So few pairs lean harder on the normal distribution, which only their cost justifies. */
export const EARLY_LOOKS: readonly number[] = [4, 5];
/** One more look is kept for the budget's end. */
export const MOST_LOOKS = EARLY_LOOKS.length + LOOKS.length + 1;

/** Takes pairs one by one, and looks at them only at the planned sizes, which `alpha` pays for. */
export class SequentialTest {
  /** As of the last look. */
  estimate?: RatioEstimate;
  open = true;
  private readonly samples: Sample[] = [];

  /** A `guard` only has to raise an alarm, so it needs no more pairs once its estimate looks harmless. */
  constructor(
    private readonly threshold: number,
    private readonly alpha: number,
    private readonly kind: { guard?: boolean; estimator?: Estimator } = {},
  ) {}

  /** Whether a guard has anything to report. */
  get alarmed(): boolean {
    const { estimate } = this;
    if (estimate?.verdict === 'undecided') return isSuspicious(estimate, this.threshold);
    return estimate?.verdict === 'regression';
  }

  /** A pair that could not be measured is passed over; if the first cannot be, the test ends. */
  add(old: number | undefined, now: number | undefined, lookEarly = false): void {
    if (!this.open) return;
    if (!old || !now) {
      this.open = this.samples.length > 0;
      return;
    }
    const pairs = this.samples.push([old, now]);
    if (!LOOKS.includes(pairs) && !(lookEarly && EARLY_LOOKS.includes(pairs))) return;
    this.estimate = estimateRatio(this.samples, this.threshold, this.alpha, this.kind.estimator);
    this.open = pairs < LOOKS.at(-1)! && this.wantsMore(this.estimate);
  }

  lookForTheLastTime(): void {
    if (this.open && this.samples.length >= EARLY_LOOKS[0]!) {
      this.estimate = estimateRatio(this.samples, this.threshold, this.alpha, this.kind.estimator);
    }
    this.open = false;
  }

  /** More pairs help while it is undecided, or while it passes but looks like an improvement. */
  private wantsMore({ verdict, ratio }: RatioEstimate): boolean {
    if (verdict === 'undecided') return !this.kind.guard || this.alarmed;
    return verdict === 'unchanged' && !this.kind.guard && ratio < 1 / (1 + this.threshold) ** 2;
  }
}
