import { expect, it } from 'vitest';
import { startSolverProcess } from '#dist/harness/client/solver-process.js';
import { resolveSolver } from '#dist/harness/registry/resolve.js';
import { folderWith } from '../../support/cli.js';

it('tells a turn in which V8 compiled from one in which it did not', async () => {
  const solver = `export default { name: 'p', solve({ H, lambda }) {
    if (lambda > 1) new Function('let s = 0; for (let i = 0; i < 5e6; i++) s += Math.sqrt(i); return s')();
    return { X: H };
  } };`;
  const limits = { seconds: 60, bytes: 2 ** 30 };
  const folder = folderWith({ 'p.mjs': solver });
  const { source, forms } = await resolveSolver({ solver: './p.mjs' }, { folder }, limits);
  const setup = { source, forms, options: {}, threads: 1 };
  const worker = startSolverProcess(setup, { limits, takesTurns: true });
  const compiledAt = async (lambda) => {
    const one = Float64Array.of(1);
    const task = { problem: { rows: 1, columns: 1, diagonal: one, H: one, lambda }, tolerance: 1 };
    return (await worker.solve([task], { timeLimit: 60, watchesCompiler: true })).compiledBytes;
  };
  const bytes = [
    await compiledAt(1),
    await compiledAt(1),
    await compiledAt(1),
    await compiledAt(2),
  ];
  await worker.close();
  expect(Math.min(bytes[1], bytes[2])).toBeLessThan(200);
  expect(bytes[3]).toBeGreaterThan(500);
});
