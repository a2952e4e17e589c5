import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { describe, expect, it } from 'vitest';
import { checkOut } from '#dist/harness/gate/checkout/checkout.js';
import { lendPackages } from '#dist/harness/gate/checkout/lend-packages.js';
import { requireOwnCode } from '#dist/harness/gate/checkout/own-code.js';
import { folderWith, plugin, write } from '../../support/cli.js';
import { burn, checkIn, commit, git, link, repositoryWith, suiteOf } from '../../support/gate.js';

const EXACT = { exactOnly: true };
const counting = (from) => `import count from '${from}';
${plugin('mine', 'return { X, iterations: count };')}`;
const firstDetail = ({ cases }) => cases[0].findings[0].detail;

describe('packages', () => {
  it('finds ten times the work in an npm workspace', async () => {
    const work = (milliseconds) => `module.exports = () => { ${burn(milliseconds)} };`;
    const root = repositoryWith({
      ...suiteOf('./mine.mjs'),
      'package.json': { workspaces: ['packages/*'] },
      'packages/core/package.json': { name: '@lab/core', version: '1.0.0' },
      'packages/core/index.js': work(2),
      'mine.mjs': `import work from '@lab/core';\n${plugin('mine', 'work(); return { X };')}`,
    });
    execaSync('npm', ['install', '--offline', '--no-audit', '--no-fund'], { cwd: root });
    write(root, { 'packages/core/index.js': work(20) });
    const { cases } = await checkIn(root);
    expect(cases[0].findings[0]).toMatchObject({ metric: 'time', verdict: 'regression' });
  });

  const OWN = "module.exports = 'base';";
  const NEW = "module.exports = 'working tree';";
  const CORE = { 'core/package.json': { name: 'core', version: '1.0.0' }, 'core/index.js': OWN };
  const installedCore = (folder) => ({
    [`${folder}/package.json`]: CORE['core/package.json'],
    [`${folder}/index.js`]: NEW,
  });
  const user = (folder) => ({
    [`${folder}/package.json`]: { name: 'user', peerDependencies: { core: '*' } },
    [`${folder}/index.js`]: "module.exports = require('core');",
  });
  const STORE = 'node_modules/.pnpm';

  it.each([
    ['a link', {}, {}, (root) => ({ 'node_modules/core': join(root, 'core') }), 'core'],
    [
      'a copy of a file: dependency',
      { 'package.json': { dependencies: { core: 'file:core' } } },
      installedCore('node_modules/core'),
      () => ({}),
      'core',
    ],
    [
      "someone else's package that loads ours",
      {},
      user('node_modules/user'),
      () => ({ 'node_modules/core': '../core' }),
      'user',
    ],
    [
      "pnpm's store",
      { 'package.json': { dependencies: { core: 'file:./core' } } },
      {
        ...installedCore(`${STORE}/core@file+core/node_modules/core`),
        ...user(`${STORE}/user@1/node_modules/user`),
      },
      () => ({
        'node_modules/user': '.pnpm/user@1/node_modules/user',
        [`${STORE}/user@1/node_modules/core`]: '../../core@file+core/node_modules/core',
      }),
      'user',
    ],
    [
      "a workspace's own node_modules",
      { 'app/index.js': "module.exports = require('core');" },
      {},
      () => ({ 'app/node_modules/core': '../../core' }),
      './app',
    ],
    [
      'a link in .bin',
      {},
      {},
      () => ({ 'node_modules/core': '../core', 'node_modules/.bin/run': '../core/index.js' }),
      './node_modules/.bin/run',
    ],
    [
      'a workspace that is no longer installed',
      { 'package.json': {}, 'pnpm-workspace.yaml': "packages: ['*']" },
      {},
      () => ({}),
      'core',
    ],
    [
      'a workspace that has moved',
      { 'package.json': { workspaces: { packages: ['./*'] } } },
      installedCore('libs/core'),
      () => ({ 'node_modules/core': '../libs/core' }),
      'core',
    ],
  ])('resolves %s on the side of the base', async (_, committed, installed, links, request) => {
    const root = repositoryWith({ ...CORE, ...committed });
    link(write(root, { ...installed, 'core/index.js': NEW }), links(root));
    const tree = await checkOut(root, 'HEAD', 'the base');
    lendPackages(tree);
    const { stdout } = execaSync('node', ['-p', `require('${request}')`], { cwd: tree.root });
    expect(stdout).toBe('base');
  });

  it("lends a build its tools, and keeps it out of the working tree's node_modules", async () => {
    const root = repositoryWith({
      ...suiteOf('./built/mine.mjs'),
      'mine.mjs': counting('./n.cjs'),
    });
    write(root, {
      'node_modules/tool/index.js':
        "require('fs').writeFileSync('built/n.cjs', 'module.exports = 7');",
      'built/mine.mjs': plugin('mine', 'return { X, iterations: 8 };'),
    });
    await expect(checkIn(root, EXACT)).rejects.toThrow(/git ignores .*mine.mjs; pass the --build/);
    const build = 'mkdir -p built node_modules/tool2 && cp mine.mjs built && node -r tool -e 0';
    expect(firstDetail(await checkIn(root, { ...EXACT, build }))).toBe('iterations 7 → 8');
    expect(readdirSync(join(root, 'node_modules'))).toEqual(['tool']);
  });
});

describe('submodules and links', () => {
  function nested() {
    const inner = repositoryWith({ 'n.cjs': 'module.exports = 7;' });
    const outer = repositoryWith({});
    git(outer, 'submodule', 'add', inner, 'in ner');
    commit(outer);
    const root = repositoryWith({
      ...suiteOf('./mine.mjs', './other.mjs'),
      'mine.mjs': counting('./lib/in ner/n.cjs'),
      'other.mjs': plugin('other'),
    });
    git(root, 'submodule', 'add', outer, 'lib');
    git(root, 'submodule', 'update', '--init', '--recursive');
    commit(root);
    return root;
  }

  it('finds a regression inside a nested submodule', async () => {
    const root = nested();
    commit(join(root, 'lib/in ner'), { 'n.cjs': 'module.exports = 70;' });
    const comparison = await checkIn(root, EXACT);
    expect([comparison.verdict, firstDetail(comparison)]).toEqual([
      'regression',
      'iterations 7 → 70',
    ]);
  });

  it('checks out a submodule that has since been removed', async () => {
    const root = nested();
    git(root, 'rm', 'lib');
    const tree = await checkOut(root, 'HEAD', 'the base');
    expect(existsSync(join(tree.root, 'lib/in ner/n.cjs'))).toBe(true);
  });

  it("shows git's message when a submodule lacks the commit, or the base is unknown", async () => {
    const root = nested();
    git(root, 'update-index', '--cacheinfo', `160000,${'1'.repeat(40)},lib`);
    git(root, 'commit', '-m', 'lost');
    await expect(checkIn(root)).rejects.toThrow(/submodule lib .*git says: fatal: .*1111111/);
    await expect(checkIn(root, { base: 'nowhere' })).rejects.toThrow(/git says: fatal: /);
    const plain = folderWith({ ...suiteOf('./a.mjs'), 'a.mjs': '' });
    await expect(checkIn(plain)).rejects.toThrow(/git says: fatal: /);
  });

  it('leads a committed absolute link into the base', async () => {
    const root = repositoryWith({
      ...suiteOf('./mine.mjs'),
      'mine.mjs': counting('./alias/n.cjs'),
      'real/n.cjs': 'module.exports = 7;',
    });
    link(root, { alias: join(root, 'real') });
    commit(root);
    write(root, { 'real/n.cjs': 'module.exports = 8;' });
    expect(firstDetail(await checkIn(root, EXACT))).toBe('iterations 7 → 8');
  });
});

describe('a base that does not run its own code', () => {
  it.each([
    ['at once', counting('./n.cjs')],
    ['as it solves', plugin('mine', "await import('./n.cjs'); return { X };")],
  ])('is an error, and no improvement, if it fails to load %s', async (_, source) => {
    const root = repositoryWith({
      ...suiteOf('./mine.mjs', './other.mjs'),
      'mine.mjs': source,
      'other.mjs': plugin('other'),
    });
    write(root, { 'n.cjs': 'module.exports = 7;' });
    await expect(checkIn(root, EXACT)).rejects.toThrow(/mine does not load in the base.*n\.cjs/);
  });

  it('is an error that names the file which it loaded by an absolute path', async () => {
    const root = repositoryWith({ ...suiteOf('./mine.mjs'), 'n.cjs': 'module.exports = 7;' });
    commit(root, { 'mine.mjs': counting(join(root, 'n.cjs')) });
    await expect(checkIn(root, EXACT)).rejects.toThrow(`mine loaded ${join(root, 'n.cjs')}`);
  });

  it('is told from one that uses installed packages', () => {
    const workingRoot = folderWith();
    const site = '.venv/lib/python3.11/site-packages';
    const lock = (version) => ({ packages: { 'node_modules/new': { version } } });
    write(workingRoot, {
      'package-lock.json': lock('2.0.0'),
      'old/package-lock.json': lock('1.0.0'),
      [`${site}/mine-1.dist-info/direct_url.json`]: { url: `file://${workingRoot}`, dir_info: {} },
      [`${site}/mine-1.dist-info/RECORD`]: 'mine/core.py,sha256=x,1\n',
    });
    const tree = { workingRoot, root: join(workingRoot, 'old'), label: 'the base' };
    const loading = (path) => () => requireOwnCode(tree, 'mine', [join(workingRoot, path)]);
    for (const path of [`${site}/numpy/a.py`, 'node_modules/same/a.js', 'old/a.js', '../a.js']) {
      expect(loading(path)).not.toThrow();
    }
    expect(loading('src/mine/core.py')).toThrow(/src\/mine\/core.py/);
    expect(loading(`${site}/mine/core.py`)).toThrow(/site-packages\/mine\/core.py/);
    expect(loading('node_modules/new/a.js')).toThrow(/node_modules\/new 2.0.0.*npm ci/);
  });

  it('may be one that we cannot look into, and the gate says so', async () => {
    const root = repositoryWith({
      's.yaml': {
        instances: [{ generator: 'uniform', q: 1, lambda: 1e6 }],
        solvers: ['./zero.sh', 'cmd:sh later.sh'],
      },
      'zero.sh': 'read rows columns < problem.txt; yes 0 | head -n $rows > solution.txt',
    });
    write(root, { 'later.sh': 'exit 1' });
    const { notes, cases } = await checkIn(root, EXACT);
    expect(notes).toContainEqual(expect.stringMatching(/cannot see all the files that zero loads/));
    expect(cases.find(({ solver }) => solver === 'later').findings[0].detail).toMatch(/^new/);
  });
});
