// Large problems beside ADMM in numpy, to a relative 1e-8. Both sides run on one thread.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { generate, type GeneratorSpec } from '#dist/generators/generators.js';
import { scratchFolder } from '#dist/harness/process/watchdog.js';
import { blasWarning } from '#dist/harness/records/environment.js';
import { median, total } from '#dist/harness/support/statistics.js';
import { pythonCommand } from '#dist/python-bridge/python.js';
import type { RunRecord } from 'nucbench';
import { type Entry, keepSamples, printTable } from './findings.js';
import { measure, restingOn, ROOT, ROUNDS, spreadOf } from './measure.js';

const Q = 500;
const SEED = 1;
const BASELINE = { name: 'numpy', solver: `${ROOT}bench/numpy_admm.py` };
const CASES = [
  { label: 'full rank', spec: { generator: 'uniform' }, form: { lambda: 1 } },
  { label: 'rank 10', spec: { generator: 'factor', rank: 10 }, form: { lambdaFraction: 0.1 } },
] as const;

type Kind = 'wasm' | 'native';

/** Returns the function that times numpy's reduction of this data. */
function numpyReducer(spec: GeneratorSpec): () => Promise<number> {
  const { A, B } = generate(spec);
  const file = join(scratchFolder(), 'data.f64');
  for (const { data } of [A, B]) {
    appendFileSync(file, new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
  }
  const args = [`${ROOT}bench/numpy_reduction.py`, file, `${A.rows}`, `${A.columns}`];
  const env = { OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' };
  return async () => Number((await execa(pythonCommand(), args, { env })).stdout);
}

interface Round {
  readonly ours: RunRecord;
  readonly numpy: RunRecord;
  readonly numpyReduction: number;
}

/** The two solvers are in one suite, so the harness has them take turns on one core. */
async function roundsOf(
  { label, spec, form }: (typeof CASES)[number],
  kernels: Kind,
): Promise<Round[]> {
  const timeReduction = numpyReducer({ ...spec, q: Q, seed: SEED });
  const rounds: Round[] = [];
  while (rounds.length < ROUNDS) {
    const numpyReduction = await timeReduction();
    const runs = await measure({
      instances: [{ ...spec, q: Q, ...form, seeds: [SEED] }],
      solvers: ['factored', BASELINE],
      timing: { budget: process.env.NUCBENCH_TIMING_BUDGET ?? 6 },
      kernels,
    });
    const named = (name: string): RunRecord => runs.find(({ solver }) => solver === name)!;
    const [ours, numpy] = [named('factored'), named(BASELINE.name)];
    if (!ours.group || ours.group !== numpy.group) {
      throw new Error(
        'the solvers did not take turns; on a slow machine, raise NUCBENCH_TIMING_BUDGET',
      );
    }
    const warning = blasWarning('the baseline', numpy.blas ?? 'not OpenBLAS');
    if (warning) throw new Error(`no ratio is reported against a slowed baseline: ${warning}`);
    rounds.push({ ours, numpy, numpyReduction });
  }
  const reductions = rounds.map(({ numpyReduction }) => numpyReduction);
  keepSamples(`${label}: numpy's reduction (s)`, reductions);
  return rounds;
}

/** A job is done once, so it takes the first, cold call. */
function stagesOf({ ours }: Round): number[] {
  return [ours.reductionSeconds!, ours.firstSeconds!, ours.refereeSeconds!];
}

function ratioRow(rounds: readonly Round[]): Entry[] {
  const runs = rounds.flatMap(({ ours, numpy }) => [ours, numpy]);
  const ratios: ((round: Round) => number)[] = [
    ({ ours, numpy }) => numpy.seconds! / ours.seconds!,
    ({ ours, numpy }) => numpy.seconds! / ours.firstSeconds!,
    (round) => total(stagesOf(round)) / (round.numpyReduction + round.numpy.seconds!),
  ];
  return [`${rounds.length}`, ...ratios.map((ratio) => spreadOf(rounds.map(ratio), ...runs))];
}

function timeRow(rounds: readonly Round[]): Entry[] {
  const steady = (runs: RunRecord[]): Entry =>
    restingOn(median(runs.map(({ seconds }) => seconds!)), ...runs);
  return [
    median(rounds.map(({ numpyReduction }) => numpyReduction)),
    steady(rounds.map(({ numpy }) => numpy)),
    ...[0, 1, 2].map((stage) => median(rounds.map((round) => stagesOf(round)[stage]!))),
    steady(rounds.map(({ ours }) => ours)),
  ];
}

export async function againstNumpy(kernels: Kind): Promise<void> {
  const found: [label: string, rounds: Round[]][] = [];
  for (const one of CASES) found.push([one.label, await roundsOf(one, kernels)]);
  const { ours, numpy } = found[0]![1][0]!;
  const title = `At (${2 * Q}, ${Q}): ours on ${ours.kernels}, numpy on ${numpy.blas}`;
  printTable(
    `numpy-${kernels}`,
    title,
    [ours.kernels!, 'Rounds', 'numpy / steady', 'numpy / first call', "Our job / numpy's"],
    found.map(([label, rounds]) => [label, ...ratioRow(rounds)]),
  );
  printTable(
    `numpy-${kernels}-seconds`,
    title,
    ['Seconds', 'numpy: reduction', 'solve', 'Ours: reduction', 'first call', 'referee', 'steady'],
    found.map(([label, rounds]) => [label, ...timeRow(rounds)]),
  );
}
