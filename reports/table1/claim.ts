import type { Mark } from '../tables/marks.js';

export type Verdict = 'held' | 'did not hold' | 'undecided' | 'not tested';

export interface Claim {
  readonly claim: string;
  readonly verdict: Verdict;
  readonly evidence: string;
  readonly marks?: readonly Mark[];
}

export function verdictOf(held: boolean | undefined): Verdict {
  if (held === undefined) return 'undecided';
  return held ? 'held' : 'did not hold';
}

export function untested(claim: string, evidence: string): Claim {
  return { claim, verdict: 'not tested', evidence };
}
