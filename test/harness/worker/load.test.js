import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { folderWith, ROOT, write } from '../../support/cli.js';

/** Runs `code` in a Node of its own, since Vitest has its own loader. It lists what was loaded. */
async function inNode(folder, entry, code) {
  const source = { path: join(folder, entry), compileCache: join(folder, 'cache') };
  const script = `import { describe, loadModule } from '${ROOT}dist/harness/worker/load.js';
import { watchLoading } from '${ROOT}dist/harness/worker/loaded-files.js';
const source = ${JSON.stringify(source)};
const list = watchLoading('list');
console.log(JSON.stringify(await (${code}).catch((error) => error.message)));
list();`;
  write(folder, { list: '', 'script.mjs': script });
  const node = process.env.NODE_LATEST || process.execPath;
  const { stdout, stderr } = await execa(node, ['script.mjs'], { cwd: folder });
  const loaded = readFileSync(join(folder, 'list'), 'utf8').split('\n');
  return { result: JSON.parse(stdout), stderr, loaded };
}

const SOLVE = 'loadModule(source).then((solver) => solver.solve())';
const project = (files) => realpathSync(folderWith(files));

it('runs a TypeScript plug-in as Node would run it in place, with no compiler and no warning', async () => {
  const folder = project({
    'package.json': { type: 'commonjs', imports: { '#own': './lib/own.ts' } },
    'node_modules/dual/package.json': { exports: { import: './e.mjs', require: './c.cjs' } },
    'node_modules/dual/e.mjs': 'export default "import";',
    'lib/own.ts': 'export const own: number = 1;',
    'lib/index.ts': "import { late } from '../middle.mjs'; export const cycle = () => late;",
    'middle.mjs':
      "export { cycle } from './lib'; export * from './lib/own.ts'; export let late; late = await 2;",
    'old.cjs': 'exports.old = __filename;',
    'table.json': '[3]',
    'lazy.ts': 'export default import.meta.filename as string;',
    "it's #1.ts": `#!/usr/bin/env node
import dual from 'dual';
import { own } from '#own';
import { cycle } from './middle.mjs';
import { old } from './old.cjs';
import table from './table.json' with { type: 'json' };
export default { async solve(): Promise<unknown> {
  const absent = () => import('./absent.js');
  return [dual, own, cycle(), old, table, (await import('./lazy.js')).default, import.meta.dirname, typeof absent];
} };`,
  });
  await inNode(folder, "it's #1.ts", 'describe(source)');
  const { result, stderr, loaded } = await inNode(folder, "it's #1.ts", SOLVE);
  const at = (name) => join(folder, name);
  expect(result).toEqual(['import', 1, 2, at('old.cjs'), [3], at('lazy.ts'), folder, 'function']);
  expect(stderr).toBe('');
  expect(loaded).toEqual(expect.arrayContaining(["it's #1.ts", 'lib/own.ts', 'lazy.ts'].map(at)));
  expect(loaded.filter((path) => /typescript|ts-node|link-plugin/.test(path))).toEqual([]);
});

it('follows computed imports, also from CommonJS, and sees an edit when it describes again', async () => {
  const folder = project({
    'k.ts': 'export const k: number = 1;',
    'p.cjs':
      "module.exports = { solve: async () => [(await import('./k' + '.ts')).k, require('./n.json')] };",
    'n.json': '5',
    'q.mjs':
      "import { k } from './k.ts'; export default { version: k, solve: () => import.meta.resolve('./k.js') };",
  });
  expect((await inNode(folder, 'p.cjs', SOLVE)).result).toEqual([1, 5]);
  expect((await inNode(folder, 'q.mjs', SOLVE)).result).toBe(`file://${folder}/k.ts`);
  write(folder, { 'k.ts': 'export const k = 2;' });
  expect((await inNode(folder, 'q.mjs', 'describe(source)')).result.version).toBe('2');
});

it.each([
  ["import './absent.js';", /cannot find \S+absent.js, which \S+p.js imports/],
  ["import 'absent';", /Cannot find package 'absent' imported from \S+p.js/],
  ["import { b } from './a.js';", /does not provide an export named 'b'/],
])('says what is wrong with %s', async (line, message) => {
  const folder = project({ 'p.js': `${line} export default {};`, 'a.js': 'export const a = 1;' });
  const { result } = await inNode(folder, 'p.js', 'describe(source)');
  expect(result).toMatch(message);
  expect(result).not.toContain('cache');
});

it('lists the programs that a plug-in starts and the files that it opens, however it does so', async () => {
  const used = ['a.sh', 'b.sh', 'sub/c.sh', 'd.sh', 'e.txt', 'f.txt', 'g.txt', 'h.mjs'];
  const folder = project({
    ...Object.fromEntries(used.map((name) => [name, ''])),
    'p.mjs': `import { exec, execFile, execSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
export default { async solve() {
  fs.chmodSync('a.sh', 0o755);
  await promisify(execFile)('./a.sh');
  await promisify(exec)('sh "b.sh" > written.txt');
  spawnSync('sh', ['c.sh'], { cwd: 'sub' });
  execSync('sh d.sh');
  fs.openSync('e.txt');
  fs.createReadStream('f.txt').resume();
  await (await fs.promises.open('g.txt', 'r')).close();
  fs.openSync('written.txt', 'w');
  return new Worker(new URL('h.mjs', import.meta.url)) instanceof Worker;
} };`,
  });
  const { result, loaded } = await inNode(folder, 'p.mjs', SOLVE);
  expect(result).toBe(true);
  expect(loaded).toEqual(expect.arrayContaining(['?', ...used.map((name) => join(folder, name))]));
  expect(loaded).not.toContain(join(folder, 'written.txt'));
});
