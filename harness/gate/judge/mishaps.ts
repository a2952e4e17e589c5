// Calls that go wrong now and then. Both versions may have them, so one proves nothing.
import jStat from 'jstat';
import type { Both } from '../../timing/pair.js';
import type { Finding } from './comparison.js';

/** Six pairs in a row in which only the new side goes wrong are just enough. */
const SIGNIFICANCE = 0.02;
/** While the new side alone goes wrong in this share of the pairs, the matter is not settled. */
const SUSPICIOUS_SHARE = 1 / 3;

/** A sign test on the pairs in which just one side went wrong. */
export class Mishaps {
  private pairs = 0;
  private onlyOld = 0;
  private onlyNew = 0;
  private lastReason?: string;

  /** For each side, what went wrong in a pair, if anything did. */
  add([old, now]: Both<string | undefined>): void {
    this.pairs++;
    if (old && !now) this.onlyOld++;
    if (now && !old) {
      this.onlyNew++;
      this.lastReason = now;
    }
  }

  get finding(): Finding | undefined {
    const { pairs, onlyOld, onlyNew } = this;
    if (onlyNew === 0) return undefined;
    const count = `${onlyNew} of ${pairs} pairs`;
    if (jStat.binomial.cdf(onlyOld, onlyOld + onlyNew, 0.5) <= SIGNIFICANCE) {
      const detail = `its calls now go wrong, in ${count} (${this.lastReason})`;
      return { metric: 'status', verdict: 'regression', detail };
    }
    const verdict = onlyNew - onlyOld >= SUSPICIOUS_SHARE * pairs ? 'undecided' : 'unchanged';
    const detail = `a call went wrong in ${count}, which may be chance (${this.lastReason})`;
    return { metric: 'status', verdict, detail };
  }
}
