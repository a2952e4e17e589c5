import { execaSync } from 'execa';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { resolveSolver } from '#dist/harness/registry/resolve.js';
import { runConformance } from '#dist/harness/suite/conformance.js';
import { GB } from '#dist/harness/support/units.js';
import { runSuite } from 'nucbench';
import { folderWith, SMALL } from '../support/cli.js';
import { lacksNumpy, PYTHON, skipBecause } from '../support/needs.js';

const LIMITS = { seconds: 120, bytes: 2 * GB };
const resolved = (solver) => resolveSolver({ solver }, { folder: '.' }, LIMITS);
const run = (solvers, instance = SMALL, more = {}) =>
  runSuite({ instances: [instance], solvers, ...more }, { out: folderWith() });
const unavailable = (hint) => ({ status: 'unavailable', message: expect.stringMatching(hint) });
afterEach(() => vi.unstubAllEnvs());

it('says when there is no such Python', async () => {
  vi.stubEnv('NUCBENCH_PYTHON', '/no/such/python');
  expect((await resolved('cvxpy:SCS')).obstacle).toEqual(unavailable(/not found; NUCBENCH_PYTHON/));
});

it.skipIf(lacksNumpy())('says which Python cannot import CVXPY, and why', async () => {
  vi.stubEnv('NUCBENCH_PYTHON', PYTHON);
  vi.stubEnv('PYTHONPATH', folderWith({ 'cvxpy.py': 'import what_it_needs' }));
  expect((await resolved('cvxpy:SCS')).obstacle).toEqual(
    unavailable(/python\S* cannot import CVXPY .*what_it_needs.*NUCBENCH_PYTHON/),
  );
});

const canImport = (modules) =>
  !execaSync(process.env.NUCBENCH_PYTHON || 'python3', ['-c', `import ${modules}`], {
    reject: false,
  }).failed;
const absent = !canImport('cvxpy, scs, cvxopt');
const hasClarabel = !absent && canImport('clarabel');

describe.skipIf(absent && skipBecause('NUCBENCH_PYTHON has no CVXPY with SCS and CVXOPT'))(
  'the real CVXPY',
  () => {
    it.each(['cvxpy:SCS', 'cvxpy:CVXOPT', ...(hasClarabel ? ['cvxpy:CLARABEL'] : [])])(
      '%s conforms',
      async (name) => {
        const records = await runConformance(await resolved(name), 1e-8, LIMITS);
        expect(records.filter(({ status }) => status !== 'solved')).toEqual([]);
      },
    );

    it("solves the paper's instance with SCS, and times the modelling apart", async () => {
      const [record] = await run(['cvxpy:scs'], { generator: 'uniform', q: 20, lambda: 1 });
      expect(record).toMatchObject({
        status: 'solved',
        clock: 'solver',
        modellingSeconds: expect.any(Number),
        solverVersion: expect.stringMatching(/^SCS \d\S*, CVXPY \d/),
      });
      // With SCS's defaults on the data as they are, it needs 225.
      expect(record.iterations).toBeLessThanOrEqual(150);
    });

    it('does not let SCS stall where the solution is 0', async () => {
      const instance = { generator: 'uniform', p: 12, q: 6, l: 60, lambdaFraction: 1.5 };
      const [{ status, iterations }] = await run(['cvxpy:SCS'], instance);
      expect(status).toBe('solved');
      expect(iterations).toBeLessThan(1000);
    });

    it("passes options on, and grades CVXOPT's point when its status is unknown", async () => {
      const records = await run([
        { solver: 'cvxpy:SCS', options: { max_iters: 10 } },
        { solver: 'cvxpy:CVXOPT', options: { max_iters: 3 } },
        { solver: 'cvxpy:SCS', options: { no_such_setting: 1 } },
      ]);
      expect(records).toMatchObject([
        { status: 'inaccurate', iterations: 10 },
        { status: 'inaccurate', iterations: 3, verdict: 'unknown' },
        { status: 'failed', message: expect.stringContaining('no_such_setting') },
      ]);
    });

    it("lets effort drive SCS's eps", async () => {
      const effort = { option: 'eps', from: 1e-1, factor: 0.01 };
      const [record] = await run([{ solver: 'cvxpy:SCS', effort }]);
      expect(record.status).toBe('solved');
      expect(record.effort).toBeLessThan(1e-1);
    });

    it('records a timeout, with the error reached, when SCS runs out of time', async () => {
      const options = {
        max_iters: 1e9,
        scale: 1e-9,
        adaptive_scale: false,
        acceleration_lookback: 0,
      };
      const instance = { generator: 'uniform', q: 10, lambda: 1 };
      const [record] = await run([{ solver: 'cvxpy:SCS', options }], instance, {
        limits: { time: 1 },
      });
      expect(record).toMatchObject({ status: 'timeout', error: expect.any(Number) });
    });

    it.each([
      ['cvxpy:NOSUCH', /NOSUCH is not in .*Usable there: .*SCS/],
      ['cvxpy:SCIPY', /SCIPY takes no semidefinite cone/],
    ])('explains why %s cannot run', async (name, hint) => {
      expect((await resolved(name)).obstacle).toEqual(unavailable(hint));
    });
  },
);
