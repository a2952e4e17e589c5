// Judges two stored sets of records.
import { InputError } from '../../solvers/input-error.js';
import { describeMachine } from '../records/environment.js';
import { type RunRecord, solverLabel } from '../records/record.js';
import { distinct, groupBy } from '../support/statistics.js';
import { type Comparison, comparisonOf, type Finding } from './judge/comparison.js';
import { allSolved, judgeExactly, roundAlike } from './judge/exact.js';
import { type Criterion, errorRates } from './judge/ratio-test.js';
import { judgeStoredRatios } from './judge/stored-ratios.js';

interface Pairing {
  readonly old: readonly RunRecord[];
  readonly now: readonly RunRecord[];
}

/** Tolerance tells cases apart only where there are several, so that loosening it shows as lost accuracy. */
function pairUp(old: readonly RunRecord[], now: readonly RunRecord[]): Pairing[] {
  const caseOf = (record: RunRecord): string =>
    JSON.stringify([record.instance.name, record.instance.hash, solverLabel(record)]);
  const [before, after] = [groupBy(old, caseOf), groupBy(now, caseOf)];
  const tolerancesOf = (records: readonly RunRecord[]): (number | undefined)[] =>
    distinct(records.map(({ tolerance }) => tolerance));
  return distinct([...before.keys(), ...after.keys()]).flatMap((key) => {
    const sides = [before, after].map((side) =>
      (side.get(key) ?? []).toSorted((a, b) => a.repeat - b.repeat),
    ) as [RunRecord[], RunRecord[]];
    if (sides.every((side) => tolerancesOf(side).length <= 1)) {
      return { old: sides[0], now: sides[1] };
    }
    return tolerancesOf(sides.flat()).map((value) => ({
      old: sides[0].filter(({ tolerance }) => tolerance === value),
      now: sides[1].filter(({ tolerance }) => tolerance === value),
    }));
  });
}

function machinesOf(records: readonly RunRecord[]): string[] {
  return distinct(records.map(({ environment }) => describeMachine(environment)));
}

function onSameMachine({ old, now }: Pairing): boolean {
  const all = [...old, ...now];
  // What computed the reduction is left out, since it does not change the solver's speed.
  const setups = all.map(({ blas, kernels = 'wasm', environment }) =>
    JSON.stringify([blas, kernels, environment?.threads]),
  );
  return machinesOf(all).length === 1 && distinct(setups).length === 1;
}

function missingRepeats({ old, now }: Pairing): Finding[] {
  if (now.length === 0 || now.length >= old.length) return [];
  return [
    {
      metric: 'presence',
      verdict: 'regression',
      detail: `${old.length - now.length} of ${old.length} repeats went missing`,
    },
  ];
}

export function compareRecords(
  oldRecords: readonly RunRecord[],
  newRecords: readonly RunRecord[],
  criterion: Criterion,
  exactOnly = false,
): Comparison {
  const pairings = pairUp(oldRecords, newRecords);
  const common = pairings.filter(({ old, now }) => old.length > 0 && now.length > 0);
  if (common.length === 0) {
    throw new InputError(
      'the two sides have no case in common: no solver ran on the same data and form in both',
    );
  }
  if (
    !common.some(({ old }) =>
      old.some(({ error, status }) => status === 'solved' || error !== undefined),
    )
  ) {
    throw new InputError(
      'the old side solved none of the common cases, so the gate could never fire',
    );
  }
  const timed = new Set(
    exactOnly
      ? []
      : common.filter(
          (pairing) => onSameMachine(pairing) && allSolved(pairing.old) && allSolved(pairing.now),
        ),
  );
  const alpha = errorRates(criterion, timed.size, 1);
  const cases = pairings.map((pairing) => {
    const { old, now } = pairing;
    const record = (old[0] ?? now[0])!;
    const statistical = timed.has(pairing)
      ? judgeStoredRatios(old, now, criterion.threshold, alpha)
      : [];
    const findings = [
      ...judgeExactly(old, now, onSameMachine(pairing)),
      ...missingRepeats(pairing),
      ...statistical,
    ];
    return {
      instance: record.instance.name,
      solver: solverLabel(record),
      tolerance: record.tolerance,
      findings,
    };
  });

  const notes: string[] = [];
  if (exactOnly) notes.push('Only statuses, accuracy and iterations were judged.');
  else if (!common.every(onSameMachine)) {
    notes.push(
      `Runs from different machines, BLAS kernels or thread counts are judged on statuses, accuracy and iterations only: time and memory do not carry over. Old: ${machinesOf(oldRecords).join('; ')}. New: ${machinesOf(newRecords).join('; ')}.`,
    );
  }
  if (common.some(({ old, now }) => !roundAlike(old, now))) {
    notes.push(
      "Iterations were not judged where the kernels or a solver's BLAS kernel differ, since rounding moves them.",
    );
  }
  const open = cases
    .flatMap(({ findings }) => findings)
    .filter((one) => one.verdict === 'undecided');
  if (open.some(({ pairs }) => pairs)) {
    notes.push(
      'Stored runs cannot be sampled further, and one repeat gives no interval at all. Store more repeats, use `nucbench check`, or pass --exact-only.',
    );
  }
  if (open.some(({ metric, pairs }) => metric === 'time' && !pairs)) {
    notes.push(
      'Times that were disturbed, or taken in different ways, decide nothing. Measure them again with --fresh, use `nucbench check`, or pass --exact-only.',
    );
  }
  return comparisonOf(cases, criterion, notes);
}
