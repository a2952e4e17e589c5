// The package as users get it. It needs the npm registry, so `npm run test:package` runs it apart.
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe, expect, it } from 'vitest';
import { folderWith, recordsIn, ROOT, write } from '../support/cli.js';
import { lacks } from '../support/needs.js';

const PROGRAM = `import { solve, type RunRecord } from 'nucbench';
const { record }: { record: RunRecord } = await solve({ predictors: [[1], [0]], responses: [[3], [0]], lambda: 1 });
// @ts-expect-error The types are real, not any.
export const wrong: number = record.status;
console.log(record.objective?.toFixed(6));
`;

/** A repository with the working tree's files, so that nothing here rebuilds the dist/ under test. */
async function repository() {
  const copy = folderWith();
  const { stdout } = await execa(
    'git',
    ['ls-files', '-z', '--cached', '--others', '--exclude-standard'],
    { cwd: ROOT },
  );
  for (const name of stdout.split('\0'))
    if (name && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(copy, name));
  for (const args of [
    ['init'],
    ['add', '.'],
    ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-m', 'copy'],
  ])
    await execa('git', args, { cwd: copy });
  return copy;
}

const SOURCES = {
  async 'npm pack'() {
    const copy = await repository();
    await execa('npm', ['ci', '--ignore-scripts', '--prefer-offline'], { cwd: copy });
    await execa('npm', ['pack'], { cwd: copy });
    return join(
      copy,
      readdirSync(copy).find((name) => name.endsWith('.tgz')),
    );
  },
  'a git URL': async () => `git+file://${await repository()}`,
};

describe.each(Object.keys(SOURCES))('installed from %s', (source) => {
  const folder = folderWith({ 'package.json': { type: 'module' } });
  const installed = join(folder, 'node_modules/nucbench');
  const npx = (...args) => execa('npx', ['--no', '--', ...args], { cwd: folder });
  const statuses = async (solvers, out) => {
    await npx('nucbench', 'table1', '--sizes', '2', '--solvers', solvers, '--out', out);
    return recordsIn(join(folder, out)).map(({ status }) => status);
  };
  beforeAll(async () => {
    await execa('npm', ['install', '--prefer-offline', await SOURCES[source]()], { cwd: folder });
    cpSync(join(installed, 'examples'), join(folder, 'mine'), { recursive: true });
  }, 600_000);

  it('holds only what users need', () => {
    expect(
      readdirSync(installed)
        .filter((name) => name !== 'node_modules')
        .sort(),
    ).toEqual(['LICENSE', 'README.md', 'dist', 'docs', 'examples', 'package.json', 'suites']);
    expect(existsSync(join(installed, 'dist/.tsbuildinfo'))).toBe(false);
  });

  it('runs table1, with a .ts plug-in', async () => {
    expect(await statuses('vns,ipm,./mine/proximal-gradient.ts', 'ts')).toEqual([
      'solved',
      'solved',
      'solved',
    ]);
    expect(existsSync(join(folder, 'ts/report.html'))).toBe(true);
  });

  it.skipIf(lacks('octave-cli', 'octave'))('runs an .m file through the bridge', async () => {
    expect(await statuses('./mine/proximal_gradient.m', 'm')).toEqual(['solved']);
  });

  it('is a typed library', async () => {
    write(folder, { 'program.ts': PROGRAM });
    await npx('tsc', '--strict', '--module', 'nodenext', '--target', 'es2022', 'program.ts');
    expect((await execa(process.execPath, ['program.js'], { cwd: folder })).stdout).toBe(
      '2.500000',
    );
  });
});
