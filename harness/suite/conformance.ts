// Small problems that every solver should get right, whatever it is written in.
import type { Dataset } from '../../formats/dataset.js';
import { generate } from '../../generators/generators.js';
import { type Matrix, sumOfSquares, times } from '../../solvers/linalg/matrix.js';
import { type FormSpec, identifyDataset } from '../instance/identity.js';
import type { Limits } from '../process/limits.js';
import { prepare, reduceDataset } from '../instance/prepare.js';
import type { Progress } from '../records/progress.js';
import type { RunRecord } from '../records/record.js';
import { runOnce } from '../run/run-once.js';
import type { ResolvedSolver } from '../registry/resolve.js';

type Case = [name: string, data: Dataset, form: FormSpec, weights?: Matrix];

function data(l: number, p: number, q: number): Dataset {
  return generate({ generator: 'factor', l, p, q, rank: Math.min(2, p, q), seed: 1 });
}

function cases(): Case[] {
  const tall = data(40, 6, 4);
  const share = (value: number): FormSpec => ({ name: 'penalised', value, fraction: true });
  const inUnits = (unit: number): Dataset => ({
    ...tall,
    A: times(unit, tall.A),
    B: times(unit, tall.B),
  });
  const duplicated = { ...tall, A: { ...tall.A, data: tall.A.data.slice().copyWithin(0, 40, 80) } };
  // The correlations of an autoregression, in which no two eigenvalues are alike.
  const correlations = Float64Array.from(
    { length: 16 },
    (_, at) => 0.5 ** Math.abs((at % 4) - (at >> 2)),
  );
  return [
    ['full rank', tall, share(0.005)],
    ['low rank', tall, share(0.3)],
    ['zero solution', tall, share(1.5)],
    ['more responses than predictors', data(40, 3, 7), share(0.1)],
    ['more predictors than rows', data(6, 15, 3), share(0.1)],
    ['one response', data(30, 5, 1), share(0.1)],
    ['one predictor', data(30, 1, 4), share(0.1)],
    ['duplicate predictor', duplicated, share(0.1)],
    ['units of 1e-6', inUnits(1e-6), share(0.1)],
    ['units of 1e6', inUnits(1e6), share(0.1)],
    ['weight matrix', tall, share(0.1), { rows: 4, columns: 4, data: correlations }],
    ['binding radius', tall, { name: 'radius', value: 0.5 }],
    ['slack radius', tall, { name: 'radius', value: 20 }],
    ['residual', tall, { name: 'residual', value: 0.6 * sumOfSquares(tall.B.data) }],
  ];
}

export function conforms({ status }: RunRecord): boolean {
  return status === 'solved' || status === 'unsupported';
}

/** One record per case, with the case's name as the instance's. */
export async function runConformance(
  solver: ResolvedSolver,
  tolerance: number,
  limits: Limits,
  progress: Progress = () => {},
): Promise<RunRecord[]> {
  const all = cases();
  const records: RunRecord[] = [];
  for (const [name, dataset, form, weights] of all) {
    progress({
      kind: 'working',
      text: `${solver.name}: ${name}`,
      done: records.length,
      total: all.length,
    });
    const instance = prepare(
      { identity: identifyDataset(dataset, name), intercept: false, form },
      reduceDataset(dataset, false, { weights }),
    );
    const { record } = await runOnce(instance, solver, {
      progress: (event) =>
        event.kind === 'working' && progress({ ...event, done: records.length, total: all.length }),
      tolerance,
      absolute: false,
      limits,
      threads: 1,
      repeat: 1,
      trace: false,
    });
    records.push({ ...record, instance: { ...record.instance, name } });
  }
  return records;
}
