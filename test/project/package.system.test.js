// The package as users get it: each package manager runs the commands of docs/install.md.
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe, it } from 'vitest';
import { folderWith, recordsIn, ROOT, write } from '../support/cli.js';
import { commit, git } from '../support/gate.js';
import { lacks, lacksNewestNode, lacksNumpy, PYTHON } from '../support/needs.js';

const PROGRAM = `import { solve, type RunRecord } from 'nucbench';
const { record }: { record: RunRecord } = await solve({ predictors: [[1], [0]], responses: [[3], [0]], lambda: 1 });
// @ts-expect-error The types are real, not any.
export const wrong: number = record.status;
console.log(record.objective?.toFixed(6));
`;
const INSTALL_MS = 600_000;

const manual = readFileSync(join(ROOT, 'docs/install.md'), 'utf8');
const [npmFromGit, pnpmFromGit, fromFile] = Array.from(
  manual.matchAll(/```sh\n(.*?)```/gs),
  ([, commands]) => commands,
);
const [npmFromFile, , yarnFromFile] = fromFile.split('\n');

const NEWEST = 'the newest npm and Node';
const TOOLS = {
  'npm 10': ['npm@10'],
  [NEWEST]: ['npm@latest'],
  pnpm: ['pnpm@latest'],
  "Yarn's Plug'n'Play": ['@yarnpkg/cli-dist@latest'],
};
const env = {
  NODE_EXTRA_CA_CERTS: process.env.REGISTRY_CA_CERTS,
  NUCBENCH_PYTHON: PYTHON,
  npm_config_prefer_offline: 'true',
  YARN_ENABLE_TELEMETRY: '0',
};
const sh = (cwd, commands, more) =>
  execa('sh', ['-ec', commands], { cwd, env: { ...env, ...more } });

/** A repository of the working tree's files, so that nothing here rebuilds the dist/ under test. */
const repository = folderWith();
const packed = folderWith();
beforeAll(async () => {
  const names = git(ROOT, 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const name of names.split('\0')) {
    if (name && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(repository, name));
  }
  git(repository, 'init');
  commit(repository);
  env.URL = `file://${repository}`;
  env.YARN_NPM_REGISTRY_SERVER = (await sh(ROOT, 'npm config get registry')).stdout;
  symlinkSync(join(ROOT, 'node_modules'), join(repository, 'node_modules'));
  await sh(repository, `npm pack && mv nucbench-*.tgz "${packed}/nucbench.tgz"`);
}, INSTALL_MS);

/** A shell in a new project, with `tool` first on its path. */
async function projectUsing(tool) {
  const tools = folderWith({ 'package.json': { allowScripts: { pnpm: true } } });
  await sh(tools, `npm install --prefer-online --ignore-scripts=false ${TOOLS[tool].join(' ')}`);
  const bin = join(tools, 'node_modules/.bin');
  if (tool === NEWEST) symlinkSync(process.env.NEWEST_NODE, join(bin, 'node'));
  const PATH = bin + delimiter + process.env.PATH;
  const folder = folderWith({ 'package.json': { name: 'mine', type: 'module' } });
  cpSync(join(packed, 'nucbench.tgz'), join(folder, 'nucbench.tgz'));
  cpSync(join(ROOT, 'examples'), join(folder, 'mine'), { recursive: true });
  return { folder, run: (commands) => sh(folder, commands, { PATH }) };
}

describe.concurrent.each([
  ['npm 10', 'a packed file', npmFromFile, 'npx --no --'],
  ...(lacksNewestNode() ? [] : [[NEWEST, 'git', npmFromGit, 'npx --no --']]),
  ['pnpm', 'git', `${pnpmFromGit}pnpm add ml-matrix`, 'pnpm exec'],
  ["Yarn's Plug'n'Play", 'a packed file', `${yarnFromFile} ml-matrix`, 'yarn'],
])('installed by %s from %s', (tool, _, install, exec) => {
  let folder, run;
  beforeAll(async () => {
    ({ folder, run } = await projectUsing(tool));
    await run(install);
  }, INSTALL_MS);

  it('runs table1, with a solver in each language', async ({ expect }) => {
    const solvers = ['vns', 'ipm', './mine/proximal-gradient.ts'];
    if (!lacks('octave-cli', 'octave')) solvers.push('./mine/proximal_gradient.m');
    if (!lacksNumpy()) solvers.push('./mine/proximal_gradient.py');
    await run(`${exec} nucbench table1 --sizes 2 --solvers ${solvers} --out out`);
    expect(recordsIn(join(folder, 'out')).map(({ status, message }) => [status, message])).toEqual(
      solvers.map(() => ['solved', undefined]),
    );
    expect(readdirSync(join(folder, 'out'))).toContain('report.html');
  });

  if (!tool.includes('npm ')) return;

  it('holds only what users need', ({ expect }) => {
    const installed = join(folder, 'node_modules/nucbench');
    expect(readdirSync(installed).filter((name) => name !== 'node_modules')).toEqual(
      'LICENSE README.md bin dist docs examples package.json suites'.split(' '),
    );
    expect(readdirSync(join(installed, 'dist'))).not.toContain('.tsbuildinfo');
  });

  it('is a typed library', async ({ expect }) => {
    write(folder, { 'program.ts': PROGRAM });
    await run(`${exec} tsc --strict --module nodenext --target es2022 program.ts`);
    expect((await run('node program.js')).stdout).toBe('2.500000');
  });
});
