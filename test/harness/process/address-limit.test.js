// Under `ulimit -v`, as on many clusters.
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { CLI, folderWith, plugin, recordsIn, ROOT } from '../../support/cli.js';
import { lacksNative } from '../../support/native.js';

function under8GB(cwd, args, env) {
  const script = 'ulimit -v 8388608 && exec "$0" "$@"';
  return execa('sh', ['-c', script, process.execPath, ...args], { cwd, env, reject: false });
}

describe.skipIf(process.platform !== 'linux')('with 8 GB of addresses', () => {
  it('a suite runs, with its trial, its plug-ins and its report', async () => {
    const suite = {
      instances: [{ generator: 'uniform', q: 3, lambda: 1 }],
      solvers: ['ipm', './mine.js'],
      kernels: lacksNative() ? 'wasm' : 'native',
    };
    const cwd = folderWith({ 'suite.yaml': suite, 'mine.js': plugin('mine') });
    const args = [CLI, 'run', 'suite.yaml', '--out', 'out'];
    const { exitCode, stderr } = await under8GB(cwd, args, { XDG_CACHE_HOME: cwd });
    expect({ exitCode, stderr }).toMatchObject({ exitCode: 0 });
    expect(recordsIn(join(cwd, 'out')).map(({ status }) => status)).toEqual(['solved', 'solved']);
  });

  it('a command keeps its exit code', async () => {
    expect((await under8GB(ROOT, [CLI, 'no-such-command'])).exitCode).toBe(2);
  });

  it("a user's program is told what to set, if it needs to, and that works", async () => {
    const program = `import('./dist/solvers/linalg/kernels.js').then(
      () => console.log('loaded'), (error) => console.log(error.message))`;
    const { stdout } = await under8GB(ROOT, ['-e', program]);
    // Newer versions of Node cope by themselves.
    expect(stdout).toMatch(/^loaded$|Raise "ulimit -v", or set NODE_OPTIONS=/);
    const NODE_OPTIONS = /NODE_OPTIONS=(\S+)/.exec(stdout)?.[1];
    expect((await under8GB(ROOT, ['-e', program], { NODE_OPTIONS })).stdout).toBe('loaded');
  });
});
