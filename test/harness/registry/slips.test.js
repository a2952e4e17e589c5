import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { slipsIn, withAdvice } from '#dist/harness/registry/slips.js';
import { runSuite } from 'nucbench';
import { folderWith, ROOT, SMALL } from '../../support/cli.js';

const WRAPPERS = {
  'w.m': (body) => `function X = w(p)\n${body}\nend\n`,
  'w.py': (body) => `import nucbench\ndef solve(p):\n  ${body}\nnucbench.serve(solve)\n`,
  'w.ts': (body) => `export default { solve(p, context) { ${body}\n} };`,
};

function advice(name, source, spec = {}, others = {}) {
  const folder = folderWith({ [name]: source, 'kit/other.m': '', ...others });
  const slips = slipsIn(join(folder, name), spec, [join(folder, 'kit')]);
  return slips.map((slip) => slip.advice).join('\n');
}

it.each([
  ['w.m', "X = p.A' \\ p.B;", {}, /problem.A, which needs "input: original"/],
  ['w.py', 'return p.B', {}, /problem.B, which needs "input: original"/],
  ['w.ts', 'const { rows, A } = p;', {}, /problem.A, which needs/],
  ['w.m', 'X = p.H;', { input: 'original' }, /problem.H, but with "input: original"/],
  [
    'w.m',
    "options = struct('n', p.options.maxIter); options.other",
    {},
    /^[^\n]*option maxIter[^\n]*$/,
  ],
  ['w.m', 'o = p.options; f(o.tol);', {}, /option tol, which is not set/],
  ['w.py', 'f(p.options["maxIter"])', { options: { maxiter: 1 } }, /maxiter is set, and may be/],
  ['w.ts', 'f(context.options.steps);', {}, /--options steps=VALUE/],
  ['w.ts', 'const { steps, tol = 1 } = context.options;', {}, /^[^\n]*option steps[^\n]*$/],
  ['w.py', 'return f(p.H, p.lambda_)', {}, /forms=\["penalised"\]/],
  ['w.m', 'X = w(p.H, 1);', {}, /w.m calls w, which is itself/],
  ['w.py', 'import os, w as kit', {}, /"import w" finds your w.py/],
  ['w.ts', "import { f } from './w.js';", {}, /is w.ts itself/],
])('finds the slip in %s with %s', (name, body, spec, expected) => {
  expect(advice(name, WRAPPERS[name](body), spec)).toMatch(expected);
});

it('reads a destructured signature', () => {
  const source = 'export default { async solve({ A, B }, { options: { steps } }) {} };';
  expect(advice('w.mjs', source)).toMatch(/problem.A.*\n.*option steps/);
});

it('finds a file beside the wrapper that hides a toolbox', () => {
  const files = { 'fit.m': '', 'kit/fit.m': '' };
  expect(advice('w.m', WRAPPERS['w.m'](''), {}, files)).toMatch(/fit.m .* hides \S+kit\/fit.m/);
  const python = WRAPPERS['w.py']('import scs, helper');
  const beside = { 'scs.py': WRAPPERS['w.py']('pass'), 'helper.py': 'import nucbench' };
  expect(advice('w.py', python, {}, beside)).toMatch(/^"import scs" finds your scs.py[^\n]*$/);
});

it.each([
  ['w.m', "model.A = 1; X = p.H'; % p.A and w(1)"],
  ['w.m', "if isfield(p.options, 'n'), n = p.options.n; end"],
  ['w.m', 'o = p.options; o.n = 3; f(o.n, p.options.effort, p.options.given);'],
  ['w.py', 'f(p.options.get("n", 3), p.options["m"] if "m" in p.options else 1)  # p.A'],
  ['w.ts', 'f(context.options.n ?? 3, p.A ? 1 : 2); /* p.B */'],
])('finds nothing in %s with %s', (name, body) => {
  const spec = { options: { given: 1 }, effort: { option: 'effort' } };
  expect(advice(name, WRAPPERS[name](body), spec)).toBe('');
});

it('finds nothing in the examples that would show on the forms that they declare', () => {
  const names = readdirSync(join(ROOT, 'examples')).filter((name) => /\.(m|py|ts)$/.test(name));
  const wrapper = {
    input: 'original',
    options: { alg: 2, maxIter: 1, maxIts: 1, autoRestart: 1, tol: 1 },
  };
  const messages = names.map((name) => {
    const slips = slipsIn(join(ROOT, 'examples', name), /^proximal/.test(name) ? {} : wrapper);
    return withAdvice({ status: 'failed', message: name }, { lambda: 1 }, slips);
  });
  expect(messages).toEqual(names);
});

it('gives advice only on a run that went wrong', () => {
  const slips = [{ advice: 'one' }, { advice: 'two', withoutLambda: true }];
  const messages = ['solved', 'timeout', 'failed', 'inaccurate'].map((status) =>
    withAdvice({ status, message: 'oh' }, {}, slips),
  );
  expect(messages).toEqual(['oh', 'oh', 'oh. Hint: one; two', 'oh. Hint: one; two']);
});

it("puts the advice in a run's record", async () => {
  const folder = folderWith({ 'w.mjs': 'export default { solve: (p) => ({ X: p.A.data }) };' });
  const suite = { instances: [SMALL], solvers: [join(folder, 'w.mjs')] };
  const [{ status, message }] = await runSuite(suite, { out: join(folder, 'out') });
  expect(status).toBe('failed');
  expect(message).toMatch(/Hint: it reads problem.A, which needs "input: original"/);
});
