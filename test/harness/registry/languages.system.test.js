import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { generate } from '#dist/generators/generators.js';
import { resolveSolver } from '#dist/harness/registry/resolve.js';
import { attempt } from '#dist/harness/run/attempt.js';
import { runSuite } from 'nucbench';
import { folderWith, nucbench, plugin, ROOT } from '../../support/cli.js';
import { lacks, lacksNumpy, PYTHON } from '../../support/needs.js';
import { prepared } from '../../support/numerics.js';

afterEach(() => vi.unstubAllEnvs());

const tall = prepared(generate({ generator: 'uniform', q: 3, seed: 1 }), {
  name: 'penalised',
  value: 0.5,
});

async function resolved(name, source, entry = {}) {
  if (PYTHON) vi.stubEnv('NUCBENCH_PYTHON', PYTHON);
  const folder = folderWith({ [name]: source });
  return resolveSolver({ solver: `./${name}`, ...entry }, { folder }, { bytes: 2 ** 30 });
}

async function measure(name, source, { entry, instance = tall, ...settings } = {}) {
  const limits = { seconds: 60, bytes: 2 ** 30 };
  const all = { tolerance: 1e-8, limits, threads: 1, repeat: 1, trace: true, ...settings };
  return (await attempt(instance, await resolved(name, source, entry), all)).record;
}

const fromStart = { start: tall.reference.X };
const solvedFromStart = { status: 'solved', iterations: 4, verdict: 'fine' };

describe.skipIf(lacksNumpy())('a Python solver', () => {
  it('gets the start and the time left, and reports iterates, a verdict and its modelling', async () => {
    const source = `import nucbench, time
def solve(p):
    assert 50 < p.seconds_left() <= 60 and p.radius is None and p.options == {"a": [1]}
    with p.modelling():
        time.sleep(0.01)
    p.report(1, lambda: 0 * p.H)
    return p.start, 4, "fine"
nucbench.serve(solve, forms=["penalised"], version="7")`;
    const record = await measure('p.py', source, { ...fromStart, entry: { options: { a: [1] } } });
    expect(record).toMatchObject({
      ...solvedFromStart,
      solverVersion: expect.stringMatching(/^7, Python 3.*numpy/),
    });
    expect(record.modellingSeconds).toBeGreaterThan(0);
    expect(record.trace.map(([k]) => k)).toEqual([1, 4]);
    expect(await resolved('p.py', source)).toMatchObject({
      forms: ['penalised'],
      blas: expect.stringMatching(/BLAS|MKL/),
    });
  });

  it.each([
    ['p.H.T', 'failed', /Python: ValueError: X must be real and of shape \(6, 3\)/],
    ['1 / 0', 'failed', /Python: ZeroDivisionError/],
    ['numpy.empty(10**15)', 'out-of-memory', /ran out of memory/],
  ])('that returns %s is told so', async (value, status, message) => {
    const source = `import numpy, nucbench\nnucbench.serve(lambda p: ${value})`;
    expect(await measure('p.py', source)).toMatchObject({
      status,
      message: expect.stringMatching(message),
    });
  });

  it.each([
    ['import absent', /does not load: ModuleNotFoundError/],
    ['', /never calls nucbench.serve/],
    ['nucbench.serve(id, forms=["penalized"])', /drawn from penalised/],
  ])('with %j does not load', async (line, message) => {
    expect((await resolved('p.py', `import nucbench\n${line}`)).obstacle.message).toMatch(message);
  });

  it('written for the file protocol of the first release still works', async () => {
    const source = readFileSync(join(ROOT, 'test/fixtures/version-1/file_protocol.py'), 'utf8');
    expect(await measure('old.py', source)).toMatchObject({ status: 'solved', clock: 'solver' });
  });
});

it('a program gets the start and the time left, and may write iterates', async () => {
  const source = `[ "\${NUCBENCH_SECONDS_LEFT%.*}" -gt 50 ] && [ "$NUCBENCH_TRACE" = 1 ] || exit 1
cp start.txt solution.txt
{ echo 1 0.001 $(seq 18); echo 2 0.002 cut short; } > iterates.txt
echo '{"iterations": 4, "verdict": "fine"}' > result.json`;
  const record = await measure('p.sh', source, fromStart);
  expect(record).toMatchObject(solvedFromStart);
  expect(record.trace.map(([k]) => k)).toEqual([1, 4]);
});

describe.skipIf(lacks('octave-cli', 'octave'))('a .m solver', () => {
  it('gets the start, reports iterates, and declares its forms, version and verdict', async () => {
    const source = `function [X, info] = m(p)
% nucbench forms: penalised, residual
% nucbench version: 7
p.report(1, @() 0 * p.H);
X = p.start; info = struct('iterations', 4, 'verdict', 'fine');
end`;
    const record = await measure('m.m', source, fromStart);
    expect(record).toMatchObject({
      ...solvedFromStart,
      solverVersion: expect.stringMatching(/^7, Octave/),
    });
    expect(record.trace.map(([k]) => k)).toEqual([1, 4]);
    expect((await resolved('m.m', source)).forms).toEqual(['penalised', 'residual']);
  });

  it.each([
    ['[X, varargout]', 'persistent used; assert(isempty(used)); used = 1; X = p.start;', undefined],
    ['[X, varargout]', 'X = p.start; varargout = {};', undefined],
    ['[X, varargout]', 'X = p.start; varargout{1} = 4;', 4],
    ['varargout', 'varargout{1} = p.start;', undefined],
  ])('may return %s with %s', async (outputs, body, iterations) => {
    const record = await measure('m.m', `function ${outputs} = m(p)\n${body}\nend`, fromStart);
    expect([record.status, record.iterations, record.message]).toEqual([
      'solved',
      iterations,
      undefined,
    ]);
  });

  /** Behaves as MATLAB's manual says, on top of Octave. */
  function useMatlab(before, files = {}) {
    const folder = folderWith({
      ...files,
      matlab: `#!/bin/sh\n${before}\nfor code; do :; done
exec octave-cli --norc --no-history --quiet --path "$(dirname "$0")" --eval "$code"`,
    });
    chmodSync(join(folder, 'matlab'), 0o755);
    vi.stubEnv('NUCBENCH_INTERPRETER', join(folder, 'matlab'));
    return folder;
  }
  const RETURNS_START = 'function X = m(p)\nX = p.start;\nend';

  it('is not charged a slow start, and is not kept waiting by a service left behind', async () => {
    const folder = useMatlab(
      'if [ -n "$NUCBENCH_REQUESTS" ]; then sleep 4; sleep 900 & else sleep 900 & echo $! > "$0.service"; fi',
    );
    const record = await measure('m.m', RETURNS_START, {
      ...fromStart,
      limits: { seconds: 1, bytes: 2 ** 30 },
    });
    process.kill(Number(readFileSync(join(folder, 'matlab.service'), 'utf8')));
    expect(record).toMatchObject({
      status: 'solved',
      solverVersion: expect.stringMatching(/^MATLAB/),
    });
  });

  it("has MATLAB's threads capped", async () => {
    useMatlab('', {
      'maxNumCompThreads.m': "function maxNumCompThreads(n)\nsetenv('CAP', num2str(n));\nend",
    });
    const source = "function [X, k] = m(p)\nX = p.H; k = str2double(getenv('CAP'));\nend";
    expect((await measure('m.m', source, { threads: 3 })).iterations).toBe(3);
  });

  it.each([
    [
      "error('MATLAB:array:SizeLimitExceeded', 'Requested 9x9 (74.5GB) array exceeds maximum array size preference.')",
      'out-of-memory',
      'MATLAB ran out of memory',
    ],
    [
      "error('MATLAB:undefinedVarOrClass', 'Unrecognized function\\nor variable.')",
      'failed',
      'MATLAB: Unrecognized function or variable. (m.m, line 2)',
    ],
  ])("has MATLAB's errors read (%#)", async (body, status, message) => {
    useMatlab('');
    expect(await measure('m.m', `function X = m(p)\n${body};\nend`)).toMatchObject({
      status,
      message,
    });
  });

  it("gives the interpreter's own words for a refused licence and a broken MEX file", async () => {
    const toolbox = folderWith({
      'Solver/sqlp.m': '',
      'HSDSolver/none': '',
      'Solver/Mexfun/mexMatvec.mex': 'not a library',
    });
    vi.stubEnv('SDPT3_PATH', toolbox);
    const { obstacle } = await resolveSolver({ solver: 'sdpt3' }, { folder: toolbox }, {});
    expect(obstacle.message).toMatch(/mexMatvec.mex: (file too short|failed to load|invalid ELF)/);
    useMatlab("printf 'License checkout failed.\\nLicense Manager Error -15\\n'; exit 1");
    expect((await resolved('m.m', RETURNS_START)).obstacle).toEqual({
      status: 'unavailable',
      message: expect.stringContaining('License checkout failed. License Manager Error -15'),
    });
  });
});

describe('input: original', () => {
  const wide = prepared(generate({ generator: 'wide', l: 4, p: 7, q: 2, seed: 1 }), {
    name: 'penalised',
    value: 0.5,
  });
  const original = { entry: { input: 'original' }, instance: wide };
  const module = (
    change,
  ) => `import { expand, reduce } from '${ROOT}dist/solvers/problem/reduction.js';
import ipm from '${ROOT}dist/solvers/ipm/ipm.js';
export default { solve({ A, B, lambda }, context) {
  const reduction = reduce(A, B);
  const U = expand(reduction, ipm.solve({ ...reduction, lambda }, { ...context, onIterate() {} }).X);
  ${change}
  return { X: U.data };
} };`;

  it('charges for a part of U that A cannot see', async () => {
    const unseen = `const { Q } = reduction;
      for (let i = 0; i < 7; i++) {
        U.data[i] += i === 0;
        for (let k = 0; k < Q.columns; k++) U.data[i] -= Q.data[i + 7 * k] * Q.data[7 * k];
      }`;
    const { status, error } = await measure('p.mjs', module(unseen), original);
    expect(status).toBe('inaccurate');
    expect(error).toBeGreaterThan(1e-3);
  });

  const GRADIENT = {
    'p.py': `import nucbench, numpy as np
def solve(p):
    U, L = np.zeros(p.shape), np.linalg.norm(p.A, 2) ** 2
    for _ in range(2000):
        P, s, Qt = np.linalg.svd(U + p.A.T @ (p.B - p.A @ U) / L, full_matrices=False)
        U = P * np.maximum(s - p.lambda_ / L, 0) @ Qt
    return U
nucbench.serve(solve)`,
    'm.m': `function U = m(p)
U = zeros(size(p.A, 2), size(p.B, 2)); L = norm(p.A)^2;
for k = 1:2000, [P, S, Q] = svd(U + p.A' * (p.B - p.A * U) / L, 'econ'); U = P * max(S - p.lambda / L, 0) * Q'; end
end`,
  };
  for (const [name, missing] of [
    ['p.py', lacksNumpy()],
    ['m.m', lacks('octave-cli', 'octave')],
  ]) {
    it.skipIf(missing)(`hands ${name} A and B`, async () => {
      expect((await measure(name, GRADIENT[name], original)).status).toBe('solved');
    });
  }

  it('hands a module A and B in disguise too, while the reduction takes turns with it', async () => {
    const solvers = [
      'admm',
      { solver: join(folderWith({ 'p.mjs': module('') }), 'p.mjs'), input: 'original' },
    ];
    const timing = { budget: '2s', precision: 1 };
    const [charged, free] = await runSuite(
      {
        instances: [{ generator: 'wide', l: 4, p: 7, q: 2, lambdaFraction: 0.3 }],
        solvers,
        timing,
      },
      { out: folderWith() },
    );
    expect(free).toMatchObject({ status: 'solved', input: 'original', timing: 'steady' });
    expect(charged).toMatchObject({ status: 'solved', group: free.group });
    expect(charged.reductionRounds).toHaveLength(charged.rounds.length);
  });

  it('writes A and B for a program', async () => {
    const source =
      'seq 14 > solution.txt; echo "{\\"verdict\\": \\"$(awk \'{ printf "%s", NF }\' problem.txt)\\"}" > result.json';
    const { verdict } = await measure('p.sh', source, original);
    expect(verdict).toBe(`2211${'4'.repeat(7 + 2)}`);
  });
});

it('conform takes forms and options', async () => {
  const body =
    "return { X: problem.residual === undefined && context.options.a.b === 1 && context.options.c === 'x y' ? X : [] };";
  const { exitCode, stdout } = await nucbench(folderWith({ 'p.mjs': plugin('p', body) }), [
    ...['conform', './p.mjs', '--forms', 'radius'],
    ...['--options', '{"a": {"b": 1}}', '--options', 'c=x y'],
  ]);
  expect([exitCode, stdout]).toEqual([
    0,
    expect.stringMatching(/full rank +unsupported.*binding radius +solved/s),
  ]);
});
