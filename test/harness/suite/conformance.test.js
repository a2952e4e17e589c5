import { expect, it } from 'vitest';
import { folderWith, nucbench, plugin, ROOT } from '../../support/cli.js';

it.each([
  ['vns', '1e-6'],
  ['ipm', '1e-6'],
  ['fista', '1e-6'],
  ['admm', '1e-6'],
  ['factored', '1e-6'],
  ['conic', '1e-6'],
  ['smooth', '1e-3'],
])('passes %s at %s', async (solver, tolerance) => {
  const command = `conform ${solver} --time-limit 2m --tolerance ${tolerance}`;
  expect((await nucbench(ROOT, command)).exitCode).toBe(0);
});

it('fails a solver that mixes up rows and columns', async () => {
  const body =
    'return { X: X.map((_, at) => X[(at % problem.columns) * problem.rows + Math.floor(at / problem.columns)]) };';
  const { exitCode, stdout } = await nucbench(
    folderWith({ 'p.mjs': plugin('p', body, "forms: ['penalised'],") }),
    'conform ./p.mjs',
  );
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(/full rank +inaccurate.*one response +solved/s);
});

it('takes all that the effort of a suite takes', async () => {
  const body = 'return { X: context.options.tol === 0.01 ? X : X.fill(1) };';
  const folder = folderWith({ 'p.mjs': plugin('p', body, "forms: ['penalised'],") });
  const conform = (effort) => nucbench(folder, ['conform', './p.mjs', '--effort', effort]);
  expect((await conform('{option: tol, from: 0.01, factor: 0.1, budget: 0.001s}')).exitCode).toBe(
    0,
  );
  expect((await conform('{option: tol, form: 1}')).stderr).toMatch(
    /--effort form: unknown key "form".*from/,
  );
  expect((await conform('{option: tol')).stderr).toMatch(/--effort: Flow map/);
});
