// Whether the harness's times can be believed: on a quiet machine, and with every core busy.
import { join } from 'node:path';
import { serialize } from 'node:v8';
import { execa } from 'execa';
import { InstanceCache } from '#dist/harness/instance/cache.js';
import { scratchFolder } from '#dist/harness/process/watchdog.js';
import { CATALOGUE } from '#dist/harness/registry/catalogue.js';
import { suiteFromObject } from '#dist/harness/suite/source.js';
import { buildSuite } from '#dist/harness/suite/suite.js';
import { median } from '#dist/harness/support/statistics.js';
import type { RunRecord, SuiteDefinition } from 'nucbench';
import { withEveryCoreBusy } from './busy.js';
import { bestPace } from './core-speed.js';
import { type Entry, keepSamples, printTable } from './findings.js';
import { CLI, measure, otherRelease, ROOT } from './measure.js';
import type { Loop } from './plain-loop.js';

const SIZES = [10, 20, 30, 40, 50, 60];
const TOLERANCE = 1e-8;
const SIZES_OF: Record<string, number[]> = {
  vns: SIZES,
  ipm: SIZES,
  fista: SIZES,
  admm: SIZES,
  factored: SIZES,
  // From q = 30 on, one call takes minutes.
  conic: [10, 20],
};
const RISING_RUNS = 10;
const QUICK_PAIRS = 5;
const LOOP_TRIES = 4;
const CALM_PACE = 1.15;

interface Yardstick {
  readonly seconds: number;
  readonly slowed: boolean;
}

function suiteOf(solver: string, q: number | number[]): SuiteDefinition {
  return {
    instances: [{ generator: 'uniform', q, lambda: 1 }],
    solvers: [solver],
    tolerance: TOLERANCE,
  };
}

/** A loop on a core that the host has slowed is no yardstick, so it is run again. */
async function loopSeconds(solver: string, q: number): Promise<Yardstick> {
  const [instance] = buildSuite(suiteFromObject(suiteOf(solver, q), '.')).instances;
  const { problem, reference } = new InstanceCache().prepared(instance!);
  const module = join(ROOT, 'dist', CATALOGUE[solver]!.module);
  const input = serialize({
    module,
    problem,
    tolerance: TOLERANCE * reference.scale,
  } satisfies Loop);
  const program = join(ROOT, 'bench/build/plain-loop.js');
  for (let tries = 1; ; tries++) {
    const { stdout } = await execa(process.execPath, [program], { input });
    const [seconds, pace] = JSON.parse(stdout) as [number, number];
    const slowed = pace > CALM_PACE * bestPace(pace);
    if (!slowed || tries === LOOP_TRIES) return { seconds, slowed };
  }
}

function overLoop({ seconds, disturbed }: RunRecord, loop: Yardstick): string {
  const remarks = [disturbed && 'marked', loop.slowed && 'loop slowed'].filter(Boolean);
  return `${(seconds! / loop.seconds).toFixed(2)} ${remarks.join(', ')}`.trim();
}

export async function timesAgainstLoop(): Promise<void> {
  const cases = Object.entries(SIZES_OF).flatMap(([solver, sizes]) =>
    sizes.map((q) => ({ solver, q, loop: { seconds: NaN, slowed: false }, quiet: '', busy: '' })),
  );
  for (const one of cases) {
    const [record] = await measure(suiteOf(one.solver, one.q));
    one.loop = await loopSeconds(one.solver, one.q);
    keepSamples(`${one.solver}, q = ${one.q}: the loop's mean (s)`, [one.loop.seconds]);
    one.quiet = overLoop(record!, one.loop);
  }
  const print = (title: string, field: 'quiet' | 'busy'): void =>
    printTable(
      `timing-${field}`,
      title,
      ['Solver', ...SIZES.map((q) => `q = ${q}`)],
      Object.keys(SIZES_OF).map((name) => [
        name,
        ...SIZES.map(
          (size) => cases.find(({ solver, q }) => solver === name && q === size)?.[field] ?? '',
        ),
      ]),
    );
  print('seconds over a three-second loop, on a quiet machine', 'quiet');
  await withEveryCoreBusy(async () => {
    for (const one of cases) {
      one.busy = overLoop((await measure(suiteOf(one.solver, one.q)))[0]!, one.loop);
    }
  });
  print('The same, with every core busy', 'busy');
}

export async function timesRise(): Promise<void> {
  const rows: Entry[][] = [];
  for (let run = 1; run <= RISING_RUNS; run++) {
    const times = (await measure(suiteOf('ipm', SIZES))).map(({ seconds }) => 1000 * seconds!);
    const rises = times.every((time, index) => time > (times[index - 1] ?? 0));
    rows.push([run, ...times, rises ? 'yes' : 'no']);
  }
  printTable('rising', "ipm's time (ms)", ['Run', ...SIZES.map((q) => `q = ${q}`), 'Rises'], rows);
}

/** Both run the quick suite of the other release, so their work is the same. */
export async function quickSuite(): Promise<void> {
  const release = otherRelease('quick');
  if (!release) return;
  const suite = join(release.root, 'suites/quick.yaml');
  const programs = [release.cli, CLI];
  const times = programs.map((): number[] => []);
  for (let pair = 0; pair < QUICK_PAIRS; pair++) {
    for (const [index, program] of programs.entries()) {
      const args = [program, 'run', suite, '--out', scratchFolder()];
      times[index]!.push((await execa(process.execPath, args)).durationMs / 1000);
    }
  }
  keepSamples('that release (s)', times[0]!);
  keepSamples('this one (s)', times[1]!);
  const [before, now] = times.map(median) as [number, number];
  printTable(
    'quick',
    'The quick suite',
    ['That release (s)', 'This one (s)', 'Ratio'],
    [[before, now, now / before]],
  );
}
