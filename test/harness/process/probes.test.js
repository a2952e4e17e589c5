// The probes and limits, against programs whose behaviour is known.
import { randomUUID } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { findGnuTime } from '#dist/harness/process/gnu-time.js';
import { supervise } from '#dist/harness/process/supervise.js';
import { GB, MB } from '#dist/harness/support/units.js';
import { runSuite } from 'nucbench';
import { folderWith, nucbench, plugin, processesWith, SMALL, until } from '../../support/cli.js';
import { lacks } from '../../support/needs.js';

const node = (code, { seconds = Infinity, bytes = GB } = {}) => {
  const end = Date.now() + 1000 * seconds;
  const supervision = { cwd: folderWith(), bytes, overdue: () => Date.now() > end };
  return supervise(process.execPath, ['-e', code], supervision);
};
const hold = (megabytes) => `globalThis.held = Buffer.alloc(${megabytes * MB}, 1);`;
const FOREVER = 'setInterval(() => {}, 1000);';
/** Starts a child in a session of its own, and an orphan in another. */
const escape = (
  word,
) => `spawn(process.execPath, ['-e', '${FOREVER}', '${word}'], { detached: true });
  spawnSync('sh', ['-c', 'setsid "$0" -e "${FOREVER}" ${word} >/dev/null 2>&1 &', process.execPath]);`;
const REQUIRE = "const { spawn, spawnSync } = require('child_process');";
const expectAbout = (bytes, megabytes) =>
  expect(Math.abs(bytes / MB / megabytes - 1)).toBeLessThan(0.1);
const noGnuTime = lacks('GNU time', 'time', findGnuTime() ?? false);

describe('supervise', () => {
  it('reads 200 MB to within 10%', async () => {
    const wait = 'setTimeout(() => {}, 300)';
    expectAbout((await node(hold(200) + wait)).peakBytes - (await node(wait)).peakBytes, 200);
  });

  it.skipIf(noGnuTime)('sees a spike just before the exit', async () => {
    expectAbout(
      (await node(`${hold(300)} process.reallyExit(0)`)).peakBytes - (await node('0')).peakBytes,
      300,
    );
  });

  it('ends a hanging program with all that it started', async () => {
    const word = randomUUID();
    const run = node(REQUIRE + escape(word) + FOREVER, { seconds: 4 });
    await until(() => processesWith(word).length >= 3);
    expect((await run).exceeded).toBe('time');
    expect(processesWith(word)).toEqual([]);
  });

  it('ends a program once it is overdue', async () => {
    const cwd = folderWith();
    const code = `fs.writeFileSync('late', ''); ${FOREVER}`;
    const { exceeded } = await supervise(process.execPath, ['-e', code], {
      cwd,
      bytes: GB,
      overdue: () => readdirSync(cwd).includes('late'),
    });
    expect(exceeded).toBe('time');
  });

  it('ends what a program leaves behind', async () => {
    const word = randomUUID();
    expect((await node(`${REQUIRE + escape(word)} process.exit(0)`)).exitCode).toBe(0);
    expect(processesWith(word)).toEqual([]);
  });

  it('applies the memory limit to one process, and to the sum of several', async () => {
    const child = `spawn(process.execPath, ['-e', '${hold(150)}${FOREVER}']);`;
    for (const code of [hold(400) + FOREVER, REQUIRE + child + child]) {
      expect((await node(code, { bytes: 300 * MB, seconds: 60 })).exceeded).toBe('memory');
    }
  });

  it('keeps the two ends of an endless log', async () => {
    const { output } = await node("console.log('first' + 'x'.repeat(2e7) + 'last')");
    expect(output).toMatch(/^firstx.*left out.*xlast\n$/s);
    expect(output.length).toBeLessThan(1e6);
  });

  it('is done when the program exits, though an escaped process holds its pipes', async () => {
    const holder = `spawn(process.execPath, ['-e', 'setTimeout(() => {}, 6e5)'],
      { detached: true, env: {}, stdio: [0, 1, 2, 3] })`;
    const { exitCode, output } = await supervise(
      process.execPath,
      ['-e', `${REQUIRE} console.log(${holder}.pid); process.exit(0)`],
      {
        cwd: folderWith(),
        bytes: GB,
        onStart: ({ channel }) => channel.resume(),
      },
    );
    await execa('sh', ['-c', `kill ${parseInt(output)}`], { reject: false });
    expect(exitCode).toBe(0);
  });
});

describe("a record's memory", () => {
  const recordOf = async (name, source) => {
    const folder = folderWith({ [name]: source });
    return (
      await runSuite({ instances: [SMALL], solvers: [`${folder}/${name}`] }, { out: folder })
    )[0];
  };

  it('counts what a plug-in held and freed', async () => {
    const { peakBytes, idleBytes, memoryProbe } = await recordOf(
      'p.mjs',
      plugin('p', `${hold(200)} globalThis.held = null; return { X };`),
    );
    expectAbout(peakBytes - idleBytes, 205);
    expect(memoryProbe).toBe('kernel');
  });

  it('is not charged for our repeats, or for our worker', async () => {
    const folder = folderWith({
      'p.mjs': plugin('p', '(globalThis.all ??= []).push(Buffer.alloc(4e7, 1)); return { X };'),
      'p.sh': 'sleep 0.2; seq 18 > solution.txt',
    });
    const statusOf = async (name, memory) =>
      (
        await runSuite(
          { instances: [SMALL], solvers: [`${folder}/${name}`], limits: { memory } },
          { out: folder },
        )
      )[0].status;
    expect([await statusOf('p.mjs', '130MB'), await statusOf('p.sh', '20MB')]).toEqual([
      'solved',
      'inaccurate',
    ]);
  });

  it.skipIf(noGnuTime)("counts a plug-in's child", async () => {
    const { peakBytes } = await recordOf(
      'p.mjs',
      plugin('p', `spawnSync(process.execPath, ['-e', '${hold(300)}']); return { X };`),
    );
    expect(peakBytes).toBeGreaterThan(370 * MB);
  });

  it.skipIf(noGnuTime)('leaves our own worker out for a program', async () => {
    const { peakBytes, status } = await recordOf('p.sh', 'seq 18 > solution.txt');
    expect(status).toBe('inaccurate');
    expect(peakBytes).toBeLessThan(10 * MB);
  });
});

it.each(['SIGINT', 'SIGTERM', 'SIGKILL'])(
  'nothing is left running, or on disk, after %s',
  async (signal) => {
    const word = randomUUID();
    const temporary = folderWith();
    const folder = folderWith({ 'hang.mjs': plugin('hang', `${escape(word)} for (;;);`) });
    const run = nucbench(folder, 'table1 --sizes 2 --solvers ./hang.mjs', {
      env: { TMPDIR: temporary },
    });
    await until(() => processesWith(word).length >= 2);
    run.kill(signal);
    expect((await run).signal).toBe(signal);
    await until(() => processesWith(word).length + processesWith(temporary).length === 0);
    expect(readdirSync(temporary)).toEqual([]);
  },
);
