import { chmodSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { pythonEnvironment } from '#dist/python-bridge/python.js';
import { runSuite } from 'nucbench';
import { folderWith, SMALL } from '../support/cli.js';
import { lacksNumpy, PYTHON } from '../support/needs.js';

afterEach(() => vi.unstubAllEnvs());

async function recordOf(source) {
  vi.stubEnv('NUCBENCH_PYTHON', PYTHON);
  const folder = folderWith({ 'p.py': source });
  const suite = { instances: [SMALL], solvers: [join(folder, 'p.py')], limits: { time: 30 } };
  return (await runSuite(suite, { out: join(folder, 'out') }))[0];
}

describe.skipIf(lacksNumpy())('a Python script', () => {
  it('may start pools with no __main__ guard, in its solve or at its top level', async () => {
    const record = await recordOf(`import multiprocessing as mp, os, nucbench
from concurrent.futures import ProcessPoolExecutor
def pid(_):
    return os.getpid()
kept = mp.get_context("spawn").Pool(1)
kept.map(pid, [0])
def solve(p):
    with ProcessPoolExecutor(1, mp.get_context("forkserver")) as pool:
        return p.H, len({os.getpid(), *kept.map(pid, [0]), *pool.map(pid, [0])})
nucbench.serve(solve)`);
    expect(record).toMatchObject({ status: 'inaccurate', iterations: 3 });
  });

  it('is out of memory when it aborts as Clarabel does', async () => {
    const record = await recordOf(`import os, nucbench
def solve(p):
    os.write(2, b"memory allocation of 123456 bytes failed\\nnote: run with RUST_BACKTRACE=1\\n")
    os.abort()
nucbench.serve(solve)`);
    expect(record.status).toBe('out-of-memory');
  });

  it('is told the line of its own code that an error came through', async () => {
    const source = 'import nucbench, numpy\nnucbench.serve(lambda p: numpy.linalg.inv(p.H))';
    expect((await recordOf(source)).message).toMatch(/LinAlgError: .* \(p.py, line 2\)$/);
  });

  it('has its files listed, even behind cached bytecode, in a pool or in another program', async () => {
    const used = ['cached.py', 'in_worker.py', 'bytes.txt', 'tool', 'sub/script.sh', 'shell.sh'];
    const folder = realpathSync(
      folderWith({
        ...Object.fromEntries(used.map((name) => [name, '#!/bin/sh\n'])),
        'p.py': `import importlib.util as util, multiprocessing as mp, os, subprocess
def work(_):
    import in_worker
spec = util.spec_from_file_location("cached", "cached.py")
spec.loader.exec_module(util.module_from_spec(spec))
with mp.get_context("fork").Pool(1) as pool:
    pool.map(work, [0])
open(b"bytes.txt").close()
open("written.txt", "w").close()
subprocess.run(["./tool"])
subprocess.run(["sh", "script.sh"], cwd="sub")
os.system("sh shell.sh")`,
      }),
    );
    chmodSync(join(folder, 'tool'), 0o755);
    await execa(PYTHON, ['-m', 'py_compile', 'cached.py'], { cwd: folder });
    const env = { ...pythonEnvironment(), NUCBENCH_LOADED: join(folder, 'list') };
    await execa(PYTHON, ['p.py'], { cwd: folder, env });
    const loaded = readFileSync(join(folder, 'list'), 'utf8').split('\n');
    expect(loaded).toEqual(expect.arrayContaining(used.map((name) => join(folder, name))));
    expect(loaded).not.toContain(join(folder, 'written.txt'));
  });
});
