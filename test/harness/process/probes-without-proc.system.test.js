// The probes' tests once more, and what can go wrong only where there is no /proc.
import '../../support/hide-proc.js';
import './probes.test.js';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { HAS_PROC } from '#dist/harness/process/proc.js';
import { MB } from '#dist/harness/support/units.js';
import { findProgram } from '#dist/solvers/external/inspect.js';
import { folderWith, plugin, ROOT, SMALL } from '../../support/cli.js';

it('finds no /proc', () => expect(HAS_PROC).toBe(false));

/** Runs plug-ins from a harness that holds 300 MB itself, with only `programs` on its PATH. */
async function recordsWith(programs, bodies, limits) {
  const files = Object.entries(bodies).map(([name, body]) => [`${name}.mjs`, plugin(name, body)]);
  const folder = folderWith(Object.fromEntries(files));
  for (const name of programs) symlinkSync(findProgram(name), join(folder, name));
  const suite = { instances: [SMALL], solvers: files.map(([name]) => join(folder, name)), limits };
  const script = `import { runSuite } from 'nucbench';
    globalThis.held = Buffer.alloc(${300 * MB}, 1);
    const records = await runSuite(${JSON.stringify(suite)}, ${JSON.stringify({ out: folder })});
    console.log(JSON.stringify(records));`;
  const { stdout } = await execa(process.execPath, ['--input-type=module', '-e', script], {
    cwd: ROOT,
    env: { PATH: folder },
  });
  return JSON.parse(stdout);
}

/** Holds 400 MB for a moment in its first call, and gives them back to the system. */
const SPIKE = `if (!globalThis.spiked) {
    globalThis.spiked = true;
    (await import('node:v8')).setFlagsFromString('--expose-gc');
    Buffer.alloc(${400 * MB}, 1);
    (await import('node:vm')).runInNewContext('gc')();
    await new Promise((resolve) => setTimeout(resolve, 300));
  }
  return { X };`;

describe.each([[['ps', 'time']], [['ps']], [[]]])('with the programs %j', (programs) => {
  it.skipIf(!programs.every(findProgram) && !process.env.CI)(
    "a module's peak is its own, once, to within 10%",
    async () => {
      const [{ peakBytes, idleBytes, memoryProbe }] = await recordsWith(programs, { spike: SPIKE });
      expect(idleBytes).toBeLessThan(100 * MB);
      expect(Math.abs((peakBytes - idleBytes) / (400 * MB) - 1)).toBeLessThan(0.1);
      expect(memoryProbe).toBe('kernel');
    },
  );
});

it('with neither ps nor GNU time, limits and signals still make the record', async () => {
  const bodies = {
    spike: SPIKE,
    hang: 'for (;;);',
    crash: "process.kill(process.pid, 'SIGTERM');",
  };
  expect(await recordsWith([], bodies, { memory: '300MB', time: 3 })).toMatchObject([
    { status: 'out-of-memory' },
    { status: 'timeout' },
    { status: 'failed', message: expect.stringContaining('SIGTERM') },
  ]);
});
