import type { RunRecord } from './record.js';
import type { PlannedRun } from './suite/plan.js';
import type { Suite } from './suite/suite.js';

/** The runs left to do, and the way to hand in their records. */
export interface Work {
  readonly suite: Suite;
  readonly pending: readonly PlannedRun[];
  /** This suite's records so far. It grows with each `finish`. */
  readonly records: readonly RunRecord[];
  readonly out: string;
  readonly keepFiles: boolean;
  readonly announce: (text: string) => void;
  readonly note: (text: string) => void;
  readonly finish: (run: PlannedRun, record: RunRecord) => void;
}
