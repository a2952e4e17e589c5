import { estimateRatio, LOOKS, type RatioEstimate, wantsMorePairs } from './ratio-test.js';

/** Takes ratios one by one, and looks at them only at the planned sizes, which `alpha` pays for. */
export class SequentialTest {
  /** As of the last look. */
  estimate?: RatioEstimate;
  open = true;
  private readonly ratios: number[] = [];

  constructor(
    private readonly threshold: number,
    private readonly alpha: number,
  ) {}

  /** A pair that could not be measured is passed over; if the first cannot be, the test ends. */
  add(ratio: number | undefined): void {
    if (!this.open) return;
    if (!ratio) return void (this.open = this.ratios.length > 0);
    const pairs = this.ratios.push(ratio);
    if (!LOOKS.includes(pairs)) return;
    this.estimate = estimateRatio(this.ratios, this.threshold, this.alpha);
    this.open = pairs < LOOKS.at(-1)! && wantsMorePairs(this.estimate, this.threshold);
  }

  lookForTheLastTime(): void {
    if (this.open && this.ratios.length >= LOOKS[0]!) {
      this.estimate = estimateRatio(this.ratios, this.threshold, this.alpha);
    }
    this.open = false;
  }
}
