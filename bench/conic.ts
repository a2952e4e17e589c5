// `conic` beside the real SDPT3, and beside itself on other kernels.
import { median } from '#dist/harness/support/statistics.js';
import { MB } from '#dist/harness/support/units.js';
import type { RunRecord } from 'nucbench';
import { printTable } from './findings.js';
import { measure, ROUNDS, spreadOf } from './measure.js';

const SIZES = [10, 20, 30];

/** Is `conic` a fair stand-in? SDPT3_PATH must name the real one. */
export async function againstSdpt3(): Promise<void> {
  if (!process.env.SDPT3_PATH) {
    console.error('conic is not compared with SDPT3, since SDPT3_PATH is not set');
    return;
  }
  const records = await measure({
    instances: [{ generator: 'uniform', q: SIZES, lambda: 1 }],
    solvers: ['conic', 'sdpt3'],
    timing: { budget: 0 },
  });
  const rows = SIZES.map((q) => {
    const [ours, theirs] = ['conic', 'sdpt3'].map((name) => {
      const { iterations, seconds, peakBytes } = records.find(
        ({ solver, instance }) => solver.startsWith(name) && instance.q === q,
      )!;
      return { iterations: `${iterations}`, seconds: seconds!, memory: peakBytes! / MB };
    });
    return [
      `(${2 * q}, ${q})`,
      ours!.iterations,
      theirs!.iterations,
      ours!.seconds,
      theirs!.seconds,
      ours!.seconds / theirs!.seconds,
      ours!.memory,
      theirs!.memory,
    ];
  });
  printTable(
    'conic',
    'conic against SDPT3',
    [
      '(p, q)',
      'Iter: conic',
      'SDPT3',
      'Time (s): conic',
      'SDPT3',
      'Ratio',
      'Memory (MB): conic',
      'SDPT3',
    ],
    rows,
  );
}

/** A call is too long to repeat, so whole runs take turns, in an order that reverses each round. */
export async function conicOnBothKernels(): Promise<void> {
  const runs = { wasm: [] as RunRecord[], native: [] as RunRecord[] };
  const order: (keyof typeof runs)[] = ['wasm', 'native'];
  for (let round = 0; round < ROUNDS; round++) {
    for (const kernels of order) {
      const [run] = await measure({
        instances: [{ generator: 'uniform', q: 30, lambda: 1 }],
        solvers: ['conic'],
        // Too short for a second call. With no budget at all, a disturbed run would not be marked.
        timing: { budget: 1 },
        kernels,
      });
      runs[kernels].push(run!);
    }
    order.reverse();
  }
  const { wasm, native } = runs;
  const ratios = wasm.map((run, round) => run.seconds! / native[round]!.seconds!);
  const seconds = [wasm, native].map((own) => median(own.map((run) => run.seconds!)));
  printTable(
    'conic-kernels',
    'conic on both kernels',
    ['(p, q)', 'Rounds', 'wasm (s)', `${native[0]!.kernels} (s)`, 'Ratio'],
    [['(60, 30)', `${ROUNDS}`, ...seconds, spreadOf(ratios, ...wasm, ...native)]],
  );
}
