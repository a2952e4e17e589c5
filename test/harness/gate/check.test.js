import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { folderWith, nucbench, plugin, SMALL, write } from '../../support/cli.js';

describe('check', () => {
  async function repository() {
    const root = folderWith({
      '.gitignore': 'node_modules',
      'node_modules/count/index.js': 'module.exports = 7;',
      'project/bench/s.yaml': { instances: [SMALL], solvers: ['../mine.mjs'] },
      'project/mine.mjs': `import count from 'count';\n${plugin('mine', 'return { X, iterations: count };')}`,
    });
    const git = async (...args) =>
      (
        await execa(
          'git',
          ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args],
          { cwd: root },
        )
      ).stdout;
    for (const args of [['init'], ['add', '.'], ['commit', '-m', 'base']]) await git(...args);
    const folder = join(root, 'project');
    const check = async (flags) => nucbench(folder, `check bench/s.yaml --json ${flags}`);
    return { root, folder, git, check };
  }

  it('finds more iterations in the working tree, and leaves the repository as it was', async () => {
    const { root, folder, git, check } = await repository();
    expect((await check('--base HEAD --exact-only')).exitCode).toBe(0);
    write(folder, { 'mine.mjs': plugin('mine', 'return { X, iterations: 8 };'), staged: '' });
    await git('add', 'project/staged');
    const snapshot = async () => (await execa('find', [root, '-printf', '%p %s %T@\n'])).stdout;
    const before = await snapshot();
    const { exitCode, stdout } = await check('--base HEAD --exact-only');
    expect([exitCode, JSON.parse(stdout).cases[0].findings[0].detail]).toEqual([
      1,
      'iterations 7 → 8',
    ]);
    expect(await snapshot()).toBe(before);
  });

  it('samples pairs against a folder until it finds more memory', async () => {
    const { check } = await repository();
    const base = folderWith({ 'mine.mjs': plugin('mine'), 'bench/.keep': '' });
    const heavy = await repository();
    write(heavy.folder, {
      'mine.mjs': plugin(
        'mine',
        'globalThis.held ??= Buffer.alloc(5e7, 1); return { X, iterations: 7 };',
      ),
    });
    const { exitCode, stdout } = await heavy.check(`--base ${base}`);
    expect(exitCode).toBe(1);
    expect(JSON.parse(stdout).cases[0].findings).toMatchObject([
      { metric: 'time' },
      { metric: 'memory', verdict: 'regression' },
    ]);
    expect((await check(`--base ${base} --budget 1ms`)).stderr).toMatch(/could never fire/);
  });

  it.each(['for (;;);', 'process.exit(0);'])(
    'calls a working tree that does %s a regression',
    async (body) => {
      const { folder, check } = await repository();
      write(folder, { 'mine.mjs': plugin('mine', body) });
      const { exitCode, stdout } = await check('--base HEAD --time-limit 500ms');
      expect([exitCode, JSON.parse(stdout).cases[0].findings[0].detail]).toEqual([
        1,
        expect.stringMatching(/^solved → (timeout|failed)/),
      ]);
    },
  );

  it.each(['export default {', plugin('mine', 'throw new Error();')])(
    'ends when the base is broken and the working tree is not (%#)',
    async (source) => {
      const { check } = await repository();
      const { exitCode, stderr } = await check(`--base ${folderWith({ 'mine.mjs': source })}`);
      expect([exitCode, stderr]).toEqual([2, expect.stringContaining('the base solved none')]);
    },
  );

  it('refuses a base that is unknown, lacks the solver, or would run the same files', async () => {
    const { folder, check } = await repository();
    expect((await check('--base nowhere')).stderr).toMatch(/neither a folder nor a git revision/);
    expect((await check(`--base ${folderWith()}`)).stderr).toMatch(/no case in common/);
    write(folder, { 'bench/s.yaml': { instances: [SMALL], solvers: ['ipm'] } });
    expect(await check('--base HEAD')).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('could never fire'),
    });
  });
});
