import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { plugin } from '../../support/cli.js';
import { runAll } from '../../support/run-all.js';

it('gives each misbehaving plug-in its status, and goes on', async () => {
  const cases = {
    lies: [
      "return { X: X.map((x) => x + 0.01), status: 'solved', objective: 0, seconds: 0 };",
      'inaccurate',
      /above the tolerance/,
    ],
    nan: ['X[7] = NaN; return { X };', 'failed', /row 2, column 2 is NaN/],
    short: ['return { X: X.slice(1) };', 'failed', /wrong shape/],
    nothing: ['', 'failed', /no X/],
    throws: ["throw new Error('boom');", 'failed', /boom/],
    'throws-later': [
      "setTimeout(() => { throw new Error('late'); }); await new Promise(() => {});",
      'failed',
      /late/,
    ],
    exits: ['process.exit(0);', 'failed', /exited with code 0/],
    crashes: ["process.kill(process.pid, 'SIGSEGV');", 'failed', /SIGSEGV/],
    eats: [
      'for (const all = []; ; ) all.push(Buffer.alloc(5e7, 1));',
      'out-of-memory',
      /memory limit/,
    ],
    'changes-the-problem': ['problem.H.fill(0); return { X: X.fill(0) };', 'inaccurate', /above/],
    noisy: [
      'console.log(\'{"status":"failed"}\'); console.error("noise"); return { X: Array.from(X) };',
      'solved',
    ],
  };
  const files = Object.fromEntries(
    Object.entries(cases).map(([name, [body]]) => [`${name}.mjs`, plugin(name, body)]),
  );
  files['syntax.mjs'] = 'export default {';
  files['absent.mjs'] = plugin('absent', '', "installed: () => 'buy a licence',");
  files['picky.mjs'] = plugin('picky', '', "forms: ['radius'],");
  const records = await runAll(files, { limits: { time: '1m', memory: '300MB' } });
  for (const [name, [, status, message]] of Object.entries(cases)) {
    expect([name, records[name].status]).toEqual([name, status]);
    if (message) expect(records[name].message).toMatch(message);
  }
  expect(records.syntax).toMatchObject({
    status: 'failed',
    message: expect.stringContaining('does not load'),
  });
  expect(records.absent).toMatchObject({
    status: 'unavailable',
    message: 'not installed: buy a licence',
  });
  expect(records.picky.status).toBe('unsupported');
  expect(readFileSync(join(records.folder, 'out', records.noisy.log), 'utf8')).toContain('noise');
});

it.each([
  ['hangs', 'for (;;);', /time limit/],
  ['waits', 'await new Promise(() => {});', /time limit/],
  ['is late', 'while (context.secondsLeft() > 0); return { X };', /with error/],
])('calls a plug-in that %s a time-out, and goes on', async (_, body, message) => {
  const files = { 'slow.mjs': plugin('slow', body), 'next.mjs': plugin('next') };
  expect(await runAll(files, { limits: { time: '1s' } })).toMatchObject({
    slow: { status: 'timeout', message: expect.stringMatching(message) },
    next: { status: 'solved' },
  });
});

it('loads TypeScript, ES modules and CommonJS, whatever the folder says', async () => {
  const records = await runAll({
    'package.json': { type: 'commonjs' },
    'tsconfig.json': { extends: 'missing' },
    'helper.ts': plugin('helper'),
    "it's ä #1.ts":
      "import helper from './helper.js';\nenum Name { Typed = 'typed' }\nconst solver: object = { ...helper, name: Name.Typed, version: '2' };\nexport default solver;",
    'esm.js': plugin('esm'),
    'helper.mjs': plugin('helper'),
    'common.js':
      "module.exports = { name: 'common', solve: async (...all) => (await import('./helper.mjs')).default.solve(...all) };",
  });
  expect([records.typed, records.esm, records.common].map(({ status }) => status)).toEqual([
    'solved',
    'solved',
    'solved',
  ]);
  expect(records.typed).toMatchObject({ solverVersion: '2', iterations: 7 });
  // The compiler's hundred megabytes are not the solver's.
  expect(records.typed.peakBytes - records.esm.peakBytes).toBeLessThan(15 * 2 ** 20);
});

it('passes arguments and options to a command as text, and keeps its files on request', async () => {
  const text = '$(touch pwned); "a b"';
  const solvers = [
    { name: 'echo', command: ['sh', './helper.sh', text], options: { text } },
    'cmd:sh -c exit\\ 3',
    'cmd:no-such-program',
  ];
  const records = await runAll(
    {
      'helper.sh':
        'printf %s "$1" > argument; seq 18 > solution.txt; echo \'{"seconds": 1e9}\' > result.json',
    },
    { solvers },
    ' --keep-files',
  );
  const kept = join(records.folder, 'out/files', records.echo.key);
  expect(readdirSync(kept)).toEqual([
    'argument',
    'options.json',
    'problem.txt',
    'result.json',
    'solution.txt',
  ]);
  expect([
    readFileSync(join(kept, 'argument'), 'utf8'),
    JSON.parse(readFileSync(join(kept, 'options.json'), 'utf8')).text,
  ]).toEqual([text, text]);
  expect(records.echo).toMatchObject({ status: 'inaccurate', clock: 'process' });
  expect([records.sh.message, records['no-such-program'].status]).toEqual([
    'the command exited with code 3',
    'unavailable',
  ]);
});
