// Measures commits on demand. Each is checked out and built at most once, and only if the journal
// does not have the answer.
import { InputError } from '../../../solvers/input-error.js';
import { InstanceCache } from '../../instance/cache.js';
import { type RunRecord, solverLabel } from '../../records/record.js';
import type { ResolvedSolver } from '../../registry/resolve.js';
import { runOnce } from '../../run/run-once.js';
import type { Suite } from '../../suite/suite.js';
import { defined } from '../../support/statistics.js';
import { BrokenTreeError } from '../checkout/build.js';
import { settingsFor } from '../judge/case.js';
import { judge, type Sampling } from '../check.js';
import { checkOut } from '../checkout/checkout.js';
import type { CaseId, Comparison } from '../judge/comparison.js';
import {
  type Contender,
  contendersIn,
  type Preparation,
  runSameFiles,
} from '../checkout/contenders.js';
import { requireLoaded, requireOwnCode } from '../checkout/own-code.js';
import type { Commit } from './commits.js';
import type { Journal } from './journal.js';

export type Reading = CaseId & Pick<RunRecord, 'status' | 'iterations' | 'peakBytes'>;

/** One run of each case at one commit. */
export interface Survey {
  /** Why the commit cannot be measured. */
  readonly broken?: string;
  readonly readings: readonly Reading[];
}

/** Commits are given by their place in the range. */
export interface Measurer {
  survey(place: number): Promise<Survey>;
  compare(from: number, to: number): Promise<Comparison>;
}

export class CommitMeasurer implements Measurer {
  private readonly prepared = new Map<number, (Contender | undefined)[]>();
  private readonly cache: InstanceCache;

  constructor(
    private readonly top: string,
    private readonly commits: readonly Commit[],
    private readonly suite: Suite,
    private readonly working: readonly ResolvedSolver[],
    private readonly request: Preparation & Sampling,
    private readonly journal: Journal,
  ) {
    this.cache = new InstanceCache(suite);
  }

  survey(place: number): Promise<Survey> {
    return this.journal.recall([this.commits[place]!.hash], async () => {
      try {
        return { readings: await this.readingsAt(place) };
      } catch (error) {
        if (error instanceof BrokenTreeError) return { broken: error.message, readings: [] };
        throw error;
      }
    });
  }

  async compare(from: number, to: number): Promise<Comparison> {
    const { budgetSeconds, progress } = this.request;
    const [older, newer] = [this.commits[from]!, this.commits[to]!];
    const measure = async (): Promise<{ comparison: Comparison; budgetSeconds: number }> => {
      const [before, after] = [await this.contendersAt(from), await this.contendersAt(to)];
      const pairs = after.flatMap((now, index) => (now ? { old: before[index], now } : []));
      progress({ kind: 'note', text: `comparing ${newer.short} with ${older.short}` });
      const { comparison } = await judge(this.suite, pairs, { ...this.request, surveyed: true });
      return { comparison, budgetSeconds };
    };
    const entry = await this.journal.recall(
      [older.hash, newer.hash],
      measure,
      (stored) =>
        stored.budgetSeconds >= budgetSeconds ||
        stored.comparison.cases.every(({ verdict }) => verdict !== 'undecided'),
    );
    return entry.comparison;
  }

  /** Leaves out the solvers that are no part of the project, which no commit can change. */
  private async contendersAt(place: number): Promise<(Contender | undefined)[]> {
    const known = this.prepared.get(place);
    if (known) return known;
    const { hash, short } = this.commits[place]!;
    const tree = await checkOut(this.top, hash, short).catch((error: unknown) => {
      throw error instanceof InputError ? new BrokenTreeError(error.message) : error;
    });
    const found = await contendersIn(tree, this.working, this.suite, this.request);
    const own = found.map((old, index) =>
      runSameFiles({ old, now: { solver: this.working[index]! } }) ? undefined : old,
    );
    if (defined(own).length === 0) {
      throw new BrokenTreeError(`${short} holds none of the suite's solvers`);
    }
    this.prepared.set(place, own);
    return own;
  }

  private async readingsAt(place: number): Promise<Reading[]> {
    const records: RunRecord[] = [];
    for (const contender of defined(await this.contendersAt(place))) {
      const { solver, tree } = contender;
      for (const instance of this.suite.instances) {
        for (const tolerance of this.suite.tolerances) {
          const settings = settingsFor(this.suite, contender, tolerance);
          const { record, loaded } = await runOnce(this.cache.prepared(instance), solver, settings);
          requireOwnCode(tree!, solver.name, loaded ?? []);
          requireLoaded(tree!, solver.name, record);
          records.push(record);
        }
      }
    }
    return records.map((record) => {
      const { instance, tolerance, status, iterations, peakBytes } = record;
      const solver = solverLabel(record);
      return { instance: instance.name, solver, tolerance, status, iterations, peakBytes };
    });
  }
}
