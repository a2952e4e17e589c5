import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { describe, expect, it, onTestFinished } from 'vitest';
import { generate } from '#dist/generators/generators.js';
import { streamFor } from '#dist/generators/random.js';
import { disguise, probe } from '#dist/harness/run/disguise.js';
import { grade } from '#dist/harness/referee/grade.js';
import ipm from '#dist/solvers/ipm/ipm.js';
import { runSuite } from 'nucbench';
import { folderWith, nucbench, plugin, recordsIn, SMALL } from '../../support/cli.js';
import { keptCold, measure } from '../../support/later-calls.js';
import { lacks } from '../../support/needs.js';
import { prepared } from '../../support/numerics.js';

it('a disguised problem has the same solution, in every form', () => {
  const random = streamFor('disguises');
  const size = fc.integer({ min: 1, max: 5 });
  const forms = fc.constantFrom('penalised', 'radius', 'residual');
  fc.assert(
    fc.property(size, size, forms, fc.constantFrom(disguise, probe), (p, q, name, dress) => {
      const data = generate({ generator: 'uniform', l: p, p, q, seed: 1 });
      const instance = prepared(data, { name, value: 0.01 });
      const start = instance.reference.X;
      const task = dress(
        {
          problem: instance.problem,
          tolerance: 1e-9 * instance.reference.scale,
          start,
        },
        random,
      );
      const context = {
        tolerance: task.tolerance,
        options: {},
        onIterate() {},
        secondsLeft: () => 60,
      };
      const X = task.reveal(ipm.solve(task.problem, context).X);
      expect(task.problem.diagonal[0]).not.toBe(instance.problem.diagonal[0]);
      expect(grade(instance, X, { tolerance: 1e-8, absolute: false }).fields.status).toBe('solved');
      task.reveal(task.start).forEach((x, index) => expect(x).toBeCloseTo(start[index], 10));
    }),
    { seed: 1, numRuns: 30 },
  );
});

it('a disguise keeps centred data centred, and the loss of A and B as it was', () => {
  const data = generate({ generator: 'uniform', l: 9, p: 4, q: 3, seed: 1 });
  const { A, B } = prepared(data, { name: 'penalised', value: 1 }, true).original;
  const problem = { rows: 4, columns: 3, A, B, lambda: 1 };
  const task = disguise({ problem, tolerance: 1 }, streamFor('centred'));
  const matrix = ({ rows, columns, data }) => Matrix.from1DArray(columns, rows, data).transpose();
  const means = [task.problem.A, task.problem.B].flatMap((one) => matrix(one).mean('column'));
  expect(Math.max(...means.map(Math.abs))).toBeLessThan(1e-14);
  const loss = (of, data) =>
    matrix(of.B)
      .sub(matrix(of.A).mmul(matrix({ ...of, data })))
      .norm();
  const U = Float64Array.from({ length: 12 }, (_, index) => Math.sin(index));
  expect(loss(task.problem, U)).toBeCloseTo(loss(problem, task.reveal(U)), 12);
  expect(task.problem.B.data.map(Math.abs)).not.toEqual(B.data.map(Math.abs));
});

describe('later calls', () => {
  const WORK = 'for (const end = performance.now() + 30; performance.now() < end; );';

  it('give an honest solver a steady time with an interval', async () => {
    const record = await measure('p.mjs', plugin('p'));
    expect(record).toMatchObject({ status: 'solved', timing: 'steady' });
    const [low, high] = record.secondsInterval;
    expect(record.message).toBeUndefined();
    expect(record.samples).toBeGreaterThan(1);
    expect(low).toBeLessThanOrEqual(record.seconds);
    expect(high).toBeGreaterThanOrEqual(record.seconds);
  });

  it.each([
    ['remembers an answer', 'return (globalThis.kept ??= { X });', /disguised copy, the error/],
    [
      'is wrong once',
      'return { X: (globalThis.n = (globalThis.n ?? 0) + 1) === 3 ? X.fill(0) : X };',
      /disguised copy/,
    ],
    [
      'throws',
      "if (globalThis.used) throw new Error('spent'); globalThis.used = true; return { X };",
      /it failed: spent/,
    ],
    [
      'exits',
      'if (globalThis.used) process.exit(0); globalThis.used = true; return { X };',
      /exited with code 0/,
    ],
    [
      'remembers a tuned parameter',
      'const iterations = globalThis.tuned ? 5 : 50; globalThis.tuned = true; return { X, iterations };',
      /5 iterations after 50/,
    ],
    [
      'remembers a factorisation',
      `if (!globalThis.kept) { ${WORK} globalThis.kept = problem.diagonal; }
       return ipm.solve({ ...problem, diagonal: globalThis.kept }, context);`,
      /remembers something about them/,
    ],
  ])('give no credit to a solver that %s', async (_, body, message) => {
    const record = await measure('p.mjs', plugin('p', body), { tolerance: 1e-3 });
    expect(record).toMatchObject({ ...keptCold(message), seconds: record.firstSeconds });
  });

  it('end when a solver hangs in them', async () => {
    const body = 'while (globalThis.used); globalThis.used = true; return { X };';
    expect(await measure('p.mjs', plugin('p', body), { seconds: 1 })).toMatchObject(
      keptCold(/time limit/),
    );
  });

  it('never meet a point, an answer or a factorisation that could be looked up', async () => {
    const body = `const { seen = new Set(), last } = globalThis;
      const near = last?.every((x, at) => Math.abs(x - X[at]) < 1e-9);
      if (near || seen.has(problem.diagonal.join())) throw new Error('it could have been looked up');
      Object.assign(globalThis, { seen: seen.add(problem.diagonal.join()), last: X });
      return { X };`;
    expect(await measure('p.mjs', plugin('p', body))).toMatchObject({ timing: 'steady' });
  });

  it('do not mistake a solver that depends on the units for one that remembers', async () => {
    const body = `if (!globalThis.loaded) { ${WORK} globalThis.loaded = true; }
      return { X: problem.lambda > 0.75 ? X.fill(0) : X };`;
    expect(await measure('p.mjs', plugin('p', body))).toMatchObject({ timing: 'steady' });
  });
});

it('marks a run when every core is busy', async () => {
  const spin = 'for (const end = Date.now() + 60_000; Date.now() < end; );';
  const loops = Array.from({ length: 2 * availableParallelism() }, () =>
    spawn(process.execPath, ['-e', spin], { detached: true, stdio: 'ignore' }),
  );
  onTestFinished(() => loops.forEach((loop) => loop.kill('SIGKILL')));
  const body = `for (const from = process.cpuUsage(); process.cpuUsage(from).user < 2e5; ); return { X };`;
  const solvers = [join(folderWith({ 'p.mjs': plugin('p', body) }), 'p.mjs')];
  const suite = { instances: [SMALL], solvers, timing: { budget: '1ms' } };
  expect(await runSuite(suite, { out: folderWith() })).toMatchObject([{ disturbed: true }]);
});

it('keeps the files of the graded call, and not those of a disguised one', async () => {
  const folder = folderWith({
    'p.mjs': plugin('p', "fs.writeFileSync('lambda', `${problem.lambda}`); return { X };"),
    's.yaml': { instances: [SMALL], solvers: ['./p.mjs'], timing: { budget: '500ms' } },
  });
  await nucbench(folder, 'run s.yaml --out out --keep-files');
  const [{ key }] = recordsIn(join(folder, 'out'));
  expect(readFileSync(join(folder, 'out/files', key, 'lambda'), 'utf8')).toBe('0.5');
});

it.skipIf(lacks('taskset', 'util-linux'))('makes the timed calls on one core', async () => {
  const log = join(folderWith(), 'cores');
  const body = `const cores = /Cpus_allowed_list:\\s*(.*)/.exec(fs.readFileSync('/proc/self/status'))[1];
    fs.appendFileSync(${JSON.stringify(log)}, cores + ' '); return { X };`;
  const { samples } = await measure('p.mjs', plugin('p', body));
  const pinned = readFileSync(log, 'utf8').match(/(?<![-,\d])\d+ /g);
  expect(pinned.length).toBeGreaterThanOrEqual(samples);
});
