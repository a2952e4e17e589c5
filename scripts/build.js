// Brings dist/ up to date with the source, but for the type declarations, which tsc makes.
// It is quick enough to run before every test. Nothing depends on a file's date: every output is
// made afresh, or for the kernels found by the digest of their source, and written if it differs.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const require = createRequire(import.meta.url);
const tsconfig = require('../tsconfig.json');

const KERNELS = 'solvers/kernels';
const KERNEL_CACHE = 'node_modules/.cache/nucbench';
const SCHEMA = 'dist/suite.schema.json';
const COPIED = /\.(m|py|css)$/;

function filesIn(path) {
  if (!fs.existsSync(path)) return [];
  if (!fs.statSync(path).isDirectory()) return [path];
  return fs.readdirSync(path).flatMap((name) => filesIn(join(path, name)));
}

function writeIfChanged(path, content) {
  if (fs.existsSync(path) && fs.readFileSync(path).equals(Buffer.from(content))) return;
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, content);
}

async function transpile(modules) {
  // esbuild has printed its errors by the time that it rejects.
  const { outputFiles } = await build({
    entryPoints: modules,
    outbase: '.',
    outdir: 'dist',
    target: tsconfig.compilerOptions.target,
    platform: 'node',
    write: false,
  }).catch(() => process.exit(1));
  return outputFiles.map(({ path, contents }) => [relative('.', path), contents]);
}

/** AssemblyScript takes several seconds, so its output is kept under the digest of its input. */
async function compileKernels() {
  const config = join(KERNELS, 'asconfig.json');
  const digest = createHash('sha256').update(require('assemblyscript/package.json').version);
  for (const path of filesIn(KERNELS)) digest.update(`\0${path}\0`).update(fs.readFileSync(path));
  const cached = join(KERNEL_CACHE, `kernels-${digest.digest('hex')}.wasm`);
  if (!fs.existsSync(cached)) {
    const { main } = await import('assemblyscript/asc');
    const partial = `${cached}.${process.pid}`;
    const { error } = await main(['--config', config, '--outFile', partial], {
      stderr: process.stderr,
    });
    if (error) {
      console.error(`The kernels do not compile: ${error.message}`);
      process.exit(1);
    }
    fs.renameSync(partial, cached);
  }
  return [join(KERNELS, require(`../${config}`).options.outFile), fs.readFileSync(cached)];
}

function removeAllBut(outputs) {
  const kept = (path) => outputs.has(path.replace(/\.d\.ts$/, '.js')) || path === SCHEMA;
  const notes = tsconfig.compilerOptions.tsBuildInfoFile;
  const stale = filesIn('dist').filter((path) => !kept(path) && path !== notes);
  // tsc would not write a removed declaration again while its notes say that it has done so.
  if (stale.some((path) => path.endsWith('.d.ts'))) stale.push(notes);
  for (const path of stale) {
    fs.rmSync(path, { force: true });
    for (let folder = dirname(path); fs.readdirSync(folder).length === 0; folder = dirname(folder))
      fs.rmdirSync(folder);
  }
}

async function suiteJsonSchema() {
  const { z } = await import('zod');
  const { suiteSchema } = await import('../dist/harness/suite/schema.js');
  return `${JSON.stringify(z.toJSONSchema(suiteSchema, { target: 'draft-7' }), null, 2)}\n`;
}

const sources = tsconfig.include
  .flatMap(filesIn)
  .filter((path) => !tsconfig.exclude.some((folder) => path.startsWith(`${folder}/`)));
const outputs = new Map([
  ...(await transpile(sources.filter((path) => /(?<!\.d)\.ts$/.test(path)))),
  ...sources
    .filter((path) => COPIED.test(path))
    .map((path) => [join('dist', path), fs.readFileSync(path)]),
  await compileKernels(),
]);
for (const [path, content] of outputs) writeIfChanged(path, content);
removeAllBut(outputs);
writeIfChanged(SCHEMA, await suiteJsonSchema());
fs.chmodSync('dist/cli/main.js', 0o755);
