import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import jStat from 'jstat';
import { describe, expect, it, onTestFinished } from 'vitest';
import { generate } from '#dist/generators/generators.js';
import { gaussian, streamFor } from '#dist/generators/random.js';
import { resolveSolver } from '#dist/harness/registry/resolve.js';
import { attempt } from '#dist/harness/run/attempt.js';
import { meanHalfWidth } from '#dist/harness/support/statistics.js';
import { disguise, probe } from '#dist/harness/worker/disguise.js';
import { sampleSteadily } from '#dist/harness/worker/steady.js';
import { grade } from '#dist/harness/referee/grade.js';
import ipm from '#dist/solvers/ipm/ipm.js';
import { runSuite } from 'nucbench';
import { folderWith, nucbench, plugin, recordsIn, SMALL } from '../../support/cli.js';
import { lacks, lacksNumpy, PYTHON } from '../../support/needs.js';
import { prepared } from '../../support/numerics.js';

describe('the rule for a steady time, on a simulated clock', () => {
  function simulate(
    secondsAt,
    { waitedAt = () => 0, slowdownAt = () => 1, budgetSeconds = 10, starved } = {},
  ) {
    let now = 0;
    const runBatch = async (solves) => {
      const batch = { solves, seconds: 0, waitedSeconds: 0, fastestSeconds: Infinity };
      for (let call = 0; call < solves; call++) {
        const seconds = secondsAt(now) * slowdownAt(now) + waitedAt(now);
        batch.waitedSeconds += waitedAt(now);
        batch.seconds += seconds;
        now += seconds;
      }
      return { ...batch, slowdown: slowdownAt(now) };
    };
    const rule = { precision: 0.05, budgetSeconds };
    return sampleSteadily(runBatch, rule, () => now, starved).then((sampled) => ({
      ...sampled,
      now,
    }));
  }

  it('waits until a compiler has done its work', async () => {
    const { seconds } = await simulate((now) => 3e-4 * (1 + 30 * Math.exp(-now / 0.15)));
    expect(seconds / 3e-4).toBeLessThan(1.06);
  });

  it('does not sample for as long again as a long warm-up took', async () => {
    const { seconds, now } = await simulate((now) => (now < 0.8 ? 1e-2 * (1 - now) : 1e-3));
    expect(seconds).toBeCloseTo(1e-3, 5);
    expect(now).toBeLessThan(1.3);
  });

  it('waits longer for a compiler that has no core', async () => {
    const { seconds } = await simulate((now) => (now < 0.8 ? 3e-3 : 1e-3), { starved: () => true });
    expect(seconds).toBeCloseTo(1e-3, 5);
  });

  it('counts the slow calls, and its interval holds the mean', async () => {
    const random = streamFor('slow calls');
    let held = 0;
    for (let trial = 0; trial < 200; trial++) {
      const { secondsInterval } = await simulate(() => (random() < 0.3 ? 1e-3 : 1e-4));
      if (secondsInterval[0] <= 3.7e-4 && 3.7e-4 <= secondsInterval[1]) held++;
    }
    expect(held).toBeGreaterThanOrEqual(180);
  });

  it('keeps to its budget, however noisy the solver', async () => {
    const noise = gaussian(streamFor('noise'));
    const { now, secondsInterval } = await simulate(() => 2 + 0.5 * Math.tanh(noise()));
    expect([now < 11, secondsInterval.length]).toEqual([true, 2]);
  });

  it('leaves a passing disturbance out, and reports a lasting one', async () => {
    const passing = await simulate(() => 1e-3, {
      waitedAt: (now) => (now > 0.4 && now < 0.45 ? 5e-3 : 0),
    });
    expect(passing).toMatchObject({ seconds: expect.closeTo(1e-3, 5), waitedShare: 0 });
    expect((await simulate(() => 1e-3, { waitedAt: () => 1e-3 })).waitedShare).toBeCloseTo(0.5);
  });

  it('waits for a slowed core to recover, and reports one that does not', async () => {
    const passing = await simulate(() => 1e-3, { slowdownAt: (now) => (now < 1 ? 1.7 : 1) });
    expect(passing).toMatchObject({ seconds: expect.closeTo(1e-3, 4), slowed: false });
    expect((await simulate(() => 1e-3, { slowdownAt: () => 1.7 })).slowed).toBe(true);
  });

  it("uses Student's t", () => {
    for (let count = 2; count < 60; count++) {
      const values = Array.from({ length: count }, (_, index) => Math.sin(index));
      const [low, high] = jStat.tci(0, 0.05, values);
      expect(meanHalfWidth(values) / ((high - low) / 2)).toBeCloseTo(1, 2);
    }
  });
});

it('a disguised problem has the same solution, in every form', () => {
  const size = fc.integer({ min: 1, max: 5 });
  const forms = fc.constantFrom('penalised', 'radius', 'residual');
  fc.assert(
    fc.property(size, size, forms, fc.constantFrom(disguise, probe), (p, q, name, dress) => {
      const data = generate({ generator: 'uniform', l: p, p, q, seed: 1 });
      const instance = prepared(data, { name, value: 0.01 });
      const start = instance.reference.X;
      const task = dress({
        problem: instance.problem,
        tolerance: 1e-9 * instance.reference.scale,
        start,
      });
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

describe('later calls', () => {
  const instance = prepared(generate({ generator: 'uniform', q: 3, seed: 1 }), {
    name: 'penalised',
    value: 0.5,
  });
  /** One attempt, so that a busy machine does not double the test. */
  async function measure(name, source, { tolerance = 1e-6, seconds = 20, command } = {}) {
    const limits = { seconds, bytes: 2 ** 30 };
    const folder = folderWith({ [name]: source });
    const spec = command ? { command: [command, `./${name}`] } : { solver: `./${name}` };
    const solver = await resolveSolver(spec, { folder }, limits);
    const timing = { budgetSeconds: 10, precision: 1 };
    const settings = {
      tolerance,
      limits,
      timing,
      threads: 1,
      repeat: 1,
      steady: true,
      trace: true,
    };
    return (await attempt(instance, solver, settings)).record;
  }
  const WORK = 'for (const end = performance.now() + 30; performance.now() < end; );';
  const keptCold = (message) => ({
    status: 'solved',
    timing: 'cold',
    samples: 1,
    message: expect.stringMatching(message),
  });

  it('give an honest solver a steady time with an interval', async () => {
    const record = await measure('p.mjs', plugin('p'));
    expect(record).toMatchObject({ status: 'solved', timing: 'steady' });
    const [low, high] = record.secondsInterval;
    expect([
      record.message,
      record.samples > 1,
      low <= record.seconds,
      record.seconds <= high,
    ]).toEqual([undefined, true, true, true]);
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

  const example = (name) => readFileSync(new URL(`../../../examples/${name}`, import.meta.url), 'utf8');

  it.skipIf(lacks('octave-cli', 'octave'))('follow the same rule in Octave', async () => {
    const honest = example('proximal_gradient.m');
    const record = await measure('proximal_gradient.m', honest);
    expect(record).toMatchObject({ status: 'solved', timing: 'steady', clock: 'solver' });
    expect(record.trace.length).toBeGreaterThan(5);
    const remembering = `function X = m(p)\npersistent kept\nif isempty(kept), kept = proximal_gradient(p); end\nX = kept;\nend\n${honest}`;
    expect(await measure('m.m', remembering)).toMatchObject(keptCold(/disguised copy/));
  });

  it.skipIf(lacksNumpy())('follow the same rule in Python', async () => {
    const honest = example('proximal_gradient.py');
    const record = await measure('p.py', honest, { command: PYTHON });
    expect(record).toMatchObject({ status: 'solved', timing: 'steady', clock: 'solver' });
    expect(record.trace.length).toBeGreaterThan(5);
    const remembering = honest.replace(
      'nucbench.serve(solve,',
      'kept = {}\nnucbench.serve(lambda p: kept.get(p.shape) or kept.setdefault(p.shape, solve(p)),',
    );
    expect(await measure('p.py', remembering, { command: PYTHON })).toMatchObject(
      keptCold(/disguised copy/),
    );
  });

  it.skipIf(lacks('csdp', 'coinor-csdp'))(
    'of a program are fresh processes, and stay cold',
    async () => {
      const [record] = await runSuite(
        { instances: [SMALL], solvers: ['csdp'], timing: { budget: '10s', precision: 1 } },
        { out: folderWith() },
      );
      expect([record.timing, record.samples > 1, record.secondsInterval.length]).toEqual([
        'cold',
        true,
        2,
      ]);
    },
  );
});

it('measures a run again when every core is busy, and then marks it', async () => {
  const spin = 'for (const end = Date.now() + 60_000; Date.now() < end; );';
  const loops = Array.from({ length: 2 * availableParallelism() }, () =>
    spawn(process.execPath, ['-e', spin], { detached: true, stdio: 'ignore' }),
  );
  onTestFinished(() => loops.forEach((loop) => loop.kill('SIGKILL')));
  const folder = folderWith();
  const body = `fs.appendFileSync('${folder}/calls', 'x');
    for (const from = process.cpuUsage(); process.cpuUsage(from).user < 2e5; ); return { X };`;
  const solvers = [join(folderWith({ 'p.mjs': plugin('p', body) }), 'p.mjs')];
  const [record] = await runSuite(
    { instances: [SMALL], solvers, timing: { budget: '1ms' } },
    { out: folder },
  );
  expect([record.disturbed, readFileSync(join(folder, 'calls'), 'utf8')]).toEqual([true, 'xx']);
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
