// Measures two versions in pairs, until each case is decided or the budget is spent.
import { InputError } from '../../solvers/input-error.js';
import { InstanceCache } from '../instance/cache.js';
import type { Progress } from '../records/progress.js';
import type { Suite } from '../suite/suite.js';
import { distinct } from '../support/statistics.js';
import { formatDuration } from '../support/units.js';
import { type Machine, THIS_MACHINE } from '../timing/machine.js';
import { Case, settingsFor } from './judge/case.js';
import { type Comparison, comparisonOf } from './judge/comparison.js';
import { roundAlike } from './judge/exact.js';
import {
  type BaseRequest,
  type Contenders,
  findContenders,
  runSameFiles,
} from './checkout/contenders.js';
import { changedLockFiles, doesNotLoad, requireLoaded } from './checkout/own-code.js';
import { type Criterion, errorRates } from './judge/ratio-test.js';
import { MOST_LOOKS } from './judge/sequential-test.js';

export interface Sampling extends Criterion {
  /** For the measuring, without the builds. */
  readonly budgetSeconds: number;
  readonly exactOnly: boolean;
  readonly progress: Progress;
  /** Whether both sides are known to load. */
  readonly surveyed?: boolean;
  /** Default: this one. */
  readonly machine?: Machine;
}

function casesOf(suite: Suite, contenders: readonly Contenders[], criterion: Sampling): Case[] {
  const count = suite.instances.length * suite.tolerances.length * contenders.length;
  const alpha = errorRates(criterion, count, MOST_LOOKS);
  return suite.instances.flatMap((instance) =>
    suite.tolerances.flatMap((tolerance) =>
      contenders.map((pair) => {
        const settings = { ...settingsFor(suite, pair.now, tolerance), machine: criterion.machine };
        return new Case(instance, settings, pair, criterion.threshold, alpha);
      }),
    ),
  );
}

function requireLoadedBase(cases: readonly Case[]): void {
  for (const old of distinct(cases.map(({ contenders }) => contenders.old))) {
    const records = cases.filter((one) => one.contenders.old === old).flatMap((one) => one.old);
    if (!old?.tree) continue;
    const { tree, solver } = old;
    for (const record of records) requireLoaded(tree, solver.name, record);
    // A program that fails on every instance cannot be told from one that does not load.
    const ran = records.filter(({ status }) => status !== 'unsupported');
    const failed = ran.length > 0 && ran.every(({ status }) => status === 'failed');
    if (failed && solver.source.kind === 'program') {
      throw doesNotLoad(tree, solver.name, ran[0]!.message);
    }
  }
}

/** Returns false if the budget ran out. */
async function sample(
  cases: readonly Case[],
  { budgetSeconds, exactOnly, progress, surveyed, machine = THIS_MACHINE }: Sampling,
): Promise<boolean> {
  const cache = new InstanceCache(cases[0]?.settings);
  const deadline = machine.now() + budgetSeconds;
  // The first round always ends, so that every case gets its exact judgement.
  for (let round = 1, open = cases; open.length > 0; round++) {
    for (const one of open) {
      if (round > 1 && machine.now() > deadline) return false;
      const text = `pair ${round} of ${one.name}`;
      progress({ kind: 'working', text, done: cases.length - open.length, total: cases.length });
      const instance = cache.prepared(one.instance);
      await (exactOnly ? one.runOnce(instance) : one.runPair(instance));
    }
    if (round === 1 && !surveyed) requireLoadedBase(cases);
    open = exactOnly ? [] : open.filter((one) => one.open);
  }
  return true;
}

/** What the gate could not see. */
function caveatsOn(one: Case): string[] {
  const { contenders, blind, objection } = one;
  const { old, now } = contenders;
  const { name } = now.solver;
  const caveats: string[] = [];
  if (runSameFiles(contenders)) caveats.push(`Both sides ran the same files of ${name}.`);
  else if (blind) {
    caveats.push(
      `nucbench cannot see all the files that ${name} loads, so it could not check that each side kept to its own.`,
    );
  }
  if (objection) caveats.push(`For ${name}, ${objection}.`);
  if (one.old.length > 0 && !roundAlike(one.old, one.now)) {
    caveats.push(`The iterations of ${name} were not judged where its kernels differ.`);
  }
  for (const file of old?.tree ? changedLockFiles(old.tree) : []) {
    caveats.push(
      `${file} has changed. Unless --build installs them, both sides use the working tree's packages.`,
    );
  }
  return caveats;
}

export async function judge(
  suite: Suite,
  contenders: readonly Contenders[],
  sampling: Sampling,
): Promise<{ comparison: Comparison; cases: readonly Case[] }> {
  const cases = casesOf(suite, contenders, sampling);
  const finished = await sample(cases, sampling);
  const cutShort = finished ? [] : cases.filter(({ open }) => open);
  for (const one of cutShort) one.lookForTheLastTime();

  const spent = `The budget of ${formatDuration(sampling.budgetSeconds)} ran out`;
  const notes = [
    ...(sampling.exactOnly ? ['Only statuses, accuracy and iterations were judged.'] : []),
    ...(finished ? [] : [`${spent}; --budget sets it.`]),
    ...distinct(cases.flatMap(caveatsOn)),
  ];
  const results = cases.map(({ result }) => result);
  const comparison = comparisonOf(results, sampling, notes);
  if (comparison.verdict !== 'regression' && cutShort.some(({ timed }) => !timed)) {
    throw new InputError(
      `${spent} before each case had the pairs that a verdict on time needs, so that test could never fire; raise --budget, shorten the suite, or pass --exact-only`,
    );
  }
  return { comparison, cases };
}

export async function check(suite: Suite, request: BaseRequest & Sampling): Promise<Comparison> {
  const { comparison, cases } = await judge(suite, await findContenders(suite, request), request);
  if (!cases.some(({ old }) => old.some(({ error }) => error !== undefined))) {
    const reason = cases.find(({ old }) => old[0]?.message)?.old[0]!.message;
    throw new InputError(
      `the base solved none of the cases, so the gate could never fire: ${reason}`,
    );
  }
  return comparison;
}
