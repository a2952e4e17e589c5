// A path of λ as one run, and weight matrices, from a suite to its records.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { runSuite, solve } from 'nucbench';
import { generate } from '#dist/generators/generators.js';
import { folderWith, nucbench, plugin, write } from '../../support/cli.js';
import { checkIn, repositoryWith } from '../../support/gate.js';
import { lacks, lacksNumpy, PYTHON } from '../../support/needs.js';

afterEach(() => vi.unstubAllEnvs());

const DATA = { generator: 'factor', l: 30, p: 4, q: 3, rank: 2 };
const PATH = { ...DATA, path: 3, pathEnd: 0.01 };
const FRACTIONS = [1, 0.1, 0.01];
const W = [
  [3, 1, -0.5],
  [1, 2, 0.3],
  [-0.5, 0.3, 1],
];
const WEIGHTS = { 'w.csv': W.join('\n') };
const IN_TURNS = { timing: { budget: '2s', precision: 1 } };

function run(folder, suite) {
  if (suite) write(folder, { 's.yaml': suite });
  return runSuite(join(folder, 's.yaml'), { out: join(folder, 'out') });
}

/** The library's fits, one at a time, from a cold start. */
function fitsAt(fractions, options) {
  const rowsOf = ({ rows, columns, data }) =>
    Array.from({ length: rows }, (_, i) =>
      Array.from({ length: columns }, (_, j) => data[i + j * rows]),
    );
  const { A, B } = generate({ ...DATA, seed: 1 });
  const data = { predictors: rowsOf(A), responses: rowsOf(B), ...options };
  return Promise.all(fractions.map((lambdaFraction) => solve({ ...data, lambdaFraction })));
}

describe('a path', () => {
  it('is one run, in which each point starts from the last answer and the costs add up', async () => {
    const folder = folderWith();
    const seen = join(folder, 'seen');
    const body = `fs.appendFileSync(${JSON.stringify(seen)}, JSON.stringify([problem.lambda, context.start && [...context.start], [...X], context.secondsLeft()]) + '\\n');
      await new Promise((on) => setTimeout(on, 20));
      return { X, iterations: 7 };`;
    write(folder, { 'p.mjs': plugin('p', body) });
    const records = await run(folder, { instances: [PATH], solvers: ['./p.mjs'] });
    const calls = readFileSync(seen, 'utf8').trim().split('\n').map(JSON.parse);
    const [lambdas, starts, answers, left] = [0, 1, 2, 3].map((k) => calls.map((call) => call[k]));

    const fits = await fitsAt(FRACTIONS);
    expect(lambdas).toEqual(fits.map(({ record }) => expect.closeTo(record.instance.lambda, 10)));
    expect(starts).toEqual([null, ...answers.slice(0, -1)]);
    expect(left).toEqual(left.toSorted((a, b) => b - a));
    expect(records).toMatchObject([
      {
        status: 'solved',
        iterations: 21,
        objective: expect.closeTo(fits[2].record.objective, 5),
        instance: { name: expect.stringMatching(/path of 3 to λ=0.01·λmax$/), path: 3 },
      },
    ]);
    expect(records[0].trace).toBeUndefined();
  });

  it("has the sum of its points' times", async () => {
    const script = `head -n 1 problem.txt | awk '{ for (k = 0; k < $1 * $2; k++) print 0 }' > solution.txt
echo '{"seconds": 1e-6, "iterations": 2}' > result.json`;
    const folder = folderWith({ 'p.sh': script });
    const [record] = await run(folder, { instances: [PATH], solvers: ['./p.sh'] });
    expect(record).toMatchObject({ seconds: expect.closeTo(3e-6, 12), iterations: 6 });
  });

  it.each([
    ['X.fill(0)', 'inaccurate', /^at point 2 \(λ = [\d.]+\), the error .*2 of 3 points are solved/],
    ['throw new Error("oh")', 'failed', /^oh \(at point 2 of 3\)/],
  ])('is not solved if its middle point does %s', async (fault, status, message) => {
    const body = `if (context.start?.every((x) => x === 0) && !globalThis.once) { globalThis.once = true; ${fault}; } return { X };`;
    const folder = folderWith({ 'p.mjs': plugin('p', body) });
    const [record] = await run(folder, { instances: [PATH], solvers: ['./p.mjs'] });
    expect(record).toMatchObject({ status, message: expect.stringMatching(message) });
  });

  it('has its repeats graded at every point', async () => {
    const body = `globalThis.calls = (globalThis.calls ?? 0) + 1;
      return { X: globalThis.calls === 5 ? X.fill(0) : X };`;
    const folder = folderWith({ 'p.mjs': plugin('p', body) });
    const [record] = await run(folder, { instances: [PATH], solvers: ['./p.mjs'], ...IN_TURNS });
    expect(record).toMatchObject({ timing: 'cold', caveats: ['wrong-on-repeat'] });
    expect(record.message).toContain('at point 2');
  });

  it('takes the effort that its hardest point needs', async () => {
    const body = `globalThis.point = context.start ? globalThis.point + 1 : 0;
      return { X: context.options.n < [1, 5, 2][globalThis.point] ? X.fill(9) : X };`;
    const folder = folderWith({ 'p.mjs': plugin('p', body) });
    const solvers = [{ solver: './p.mjs', effort: 'n' }];
    const [record] = await run(folder, { instances: [PATH], solvers, trace: false });
    expect(record).toMatchObject({ status: 'solved', effort: 5 });
  });
});

const PROXIMAL_PY = `import numpy as np
def descend(gradient, L, lam, X):
    for _ in range(150):
        U, s, Vt = np.linalg.svd(X - gradient(X) / L, full_matrices=False)
        X = U * np.maximum(s - lam / L, 0) @ Vt
    return X
`;
const PROXIMAL_M = `
function X = descend(gradient, L, lam, X)
  for k = 1:150
    [U, S, V] = svd(X - gradient(X) / L, 'econ');
    X = U * max(S - lam / L, 0) * V';
  end
end`;

// Each counts one iteration for a call that had a start.
const PLUG_INS = [
  [
    'a module',
    'p.mjs',
    {},
    plugin('p', 'return { X, iterations: +!!context.start };', 'weights: true,'),
  ],
  [
    'Python',
    'p.py',
    {},
    `import nucbench\n${PROXIMAL_PY}
def solve(p):
    D, warm = np.outer(p.diagonal, p.weights), p.start is not None
    return descend(lambda X: D * (D * X - p.H), D.max() ** 2, p.lambda_, p.start if warm else 0 * D), int(warm)
nucbench.serve(solve, weights=True)`,
  ],
  [
    'Python on A and B',
    'p.py',
    { input: 'original' },
    `import nucbench\n${PROXIMAL_PY}
def solve(p):
    L, warm = np.linalg.norm(p.A, 2) ** 2 * np.linalg.norm(p.W, 2), p.start is not None
    return descend(lambda U: p.A.T @ (p.A @ U - p.B) @ p.W, L, p.lambda_, p.start if warm else np.zeros(p.shape)), int(warm)
nucbench.serve(solve, weights=True)`,
  ],
  [
    'a program',
    'p.py',
    { weights: true },
    `import os\n${PROXIMAL_PY}
lines = open("problem.txt").read().splitlines()
D, H = np.outer(np.loadtxt(lines[3:4]), np.loadtxt("weights.txt")), np.loadtxt(lines[4:]).T
warm = os.path.exists("start.txt")
X = descend(lambda X: D * (D * X - H), D.max() ** 2, float(lines[1].split()[1]), np.loadtxt("start.txt").T if warm else 0 * D)
np.savetxt("solution.txt", X.T)
open("result.json", "w").write('{"iterations": %d}' % warm)`,
  ],
  [
    'Octave',
    'p.m',
    {},
    `function [X, warm] = p(s)
% nucbench weights: true
  D = s.diagonal * s.weights'; warm = 1 - isempty(s.start);
  if ~warm, s.start = 0 * D; end
  X = descend(@(X) D .* (D .* X - s.H), max(D(:))^2, s.lambda, s.start);
end${PROXIMAL_M}`,
  ],
  [
    'Octave on A and B',
    'p.m',
    { input: 'original', weights: true },
    `function [U, warm] = p(s)
  warm = 1 - isempty(s.start);
  if ~warm, s.start = 0 * s.A' * s.B; end
  U = descend(@(U) s.A' * (s.A * U - s.B) * s.W, norm(s.A)^2 * norm(s.W), s.lambda, s.start);
end${PROXIMAL_M}`,
  ],
];

describe('weights', () => {
  for (const [language, name, entry, source] of PLUG_INS) {
    const missing = { 'p.py': lacksNumpy, 'p.m': () => lacks('octave-cli', 'octave') }[name]?.();
    it.skipIf(missing)(`reach ${language} along a path, in every disguise`, async () => {
      vi.stubEnv('NUCBENCH_PYTHON', PYTHON);
      const inTurns = language !== 'a program';
      const [record] = await run(folderWith({ [name]: source, ...WEIGHTS }), {
        instances: [{ ...PATH, weights: 'w.csv' }],
        solvers: [{ solver: `./${name}`, ...entry }],
        tolerance: 1e-6,
        ...(inTurns && IN_TURNS),
      });
      const [fit] = await fitsAt([0.01], { weights: W });
      expect([record.status, record.message]).toEqual(['solved', undefined]);
      expect(record).toMatchObject({ iterations: 2, timing: inTurns ? 'steady' : 'cold' });
      expect(record.objective / fit.record.objective).toBeCloseTo(1, 5);
    });
  }

  it('are not given to a solver that does not declare them, and fail one that ignores them', async () => {
    const source = plugin('p', 'return ipm.solve({ ...problem, weights: undefined }, context);');
    const folder = folderWith({ 'p.mjs': source, ...WEIGHTS });
    const instances = [{ ...DATA, lambda: 1, weights: 'w.csv' }];
    const statusWith = async (entry) =>
      (await run(folder, { instances, solvers: [{ solver: './p.mjs', ...entry }] }))[0].status;
    expect(await statusWith({})).toBe('unsupported');
    expect(await statusWith({ weights: true })).toBe('inaccurate');
  });

  it('make runs stale when their numbers change, as a path does when its length does', async () => {
    const folder = folderWith({ 'w.csv': '1,2,3' });
    const keyWith = async (changes) => {
      const instances = [{ ...PATH, weights: 'w.csv', ...changes }];
      const [{ key, date }] = await run(folder, { instances, solvers: ['ipm'] });
      return key + date;
    };
    const first = await keyWith();
    write(folder, { 'w.csv': 'y3,y1,y2\n3,1,2' });
    expect(await keyWith()).toBe(first);
    expect(await keyWith({ path: 4 })).not.toBe(first);
    write(folder, { 'w.csv': '1,2,4' });
    expect(await keyWith()).not.toBe(first);
  });
});

it('has the gate catch a warm start that went wrong on a weighted path', async () => {
  const withBody = (body) => ({ 'p.mjs': plugin('p', body, 'weights: true,') });
  const suite = { instances: [{ ...PATH, weights: 'w.csv' }], solvers: ['./p.mjs'] };
  const root = repositoryWith({ 's.yaml': suite, ...WEIGHTS, ...withBody('return { X };') });
  const once = 'context.start && !globalThis.once && (globalThis.once = true)';
  write(root, withBody(`return { X: ${once} ? context.start : X };`));
  const { verdict, cases } = await checkIn(root);
  expect(verdict).toBe('regression');
  expect(cases[0].findings[0].detail).toMatch(/solved → inaccurate: at point 2/);
});

it.each([
  [{ path: 5, lambda: 1 }, /"lambda" does not go with a path, whose last λ is set by "pathEnd"/],
  [{ path: 1 }, /instances\[0\].path: must be a whole number from 2/],
  [{ pathEnd: 2 }, /between 0 and 1/],
  [{ lambda: 1, weights: 'none.csv' }, /instances\[0\]: .*none.csv/],
  [{ lambda: 1, q: 2, weights: 'w.csv' }, /w.csv: .* must be 2 × 2/],
  [{ lambda: 1, weightsFormat: { skip: 1 } }, /needs a file in "weights"/],
])('refuses %j', async (keys, message) => {
  const suite = { instances: [{ ...DATA, ...keys }], solvers: ['ipm'] };
  const folder = folderWith({ 's.yaml': suite, ...WEIGHTS });
  const { exitCode, stderr } = await nucbench(folder, 'run s.yaml --dry-run');
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(message)]);
});
