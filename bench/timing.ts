// Whether the harness's times can be believed: on a quiet machine, and with every core busy.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { serialize } from 'node:v8';
import { execa } from 'execa';
import { InstanceCache } from '#dist/harness/instance/cache.js';
import { scratchFolder } from '#dist/harness/process/watchdog.js';
import type { CATALOGUE } from '#dist/harness/registry/catalogue.js';
import { suiteFromObject } from '#dist/harness/suite/source.js';
import { buildSuite } from '#dist/harness/suite/suite.js';
import { mean } from '#dist/harness/support/statistics.js';
import { THIS_MACHINE } from '#dist/harness/timing/machine.js';
import type { RunRecord, runSuite, SuiteDefinition } from 'nucbench';
import { withEveryCoreBusy } from './busy.js';
import { type Entry, keepSamples, printTable, rangeOf } from './findings.js';
import { measure, otherRelease, ROOT, ROUNDS } from './measure.js';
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

/** A release of nucbench, which times its own solvers. */
interface Release {
  readonly name: string;
  readonly root: string;
  readonly measure: (suite: SuiteDefinition) => Promise<RunRecord[]>;
}

interface Reading {
  readonly release: string;
  readonly machine: 'quiet' | 'busy';
  readonly solver: string;
  readonly q: number;
  /** The recorded time over the loop's. */
  readonly ratio: number;
  readonly marked: boolean;
}

function suiteOf(solver: string, q: number | number[]): SuiteDefinition {
  return {
    instances: [{ generator: 'uniform', q, lambda: 1 }],
    solvers: [solver],
    tolerance: TOLERANCE,
  };
}

async function releases(): Promise<Release[]> {
  const own: Release = {
    name: 'this one',
    root: ROOT,
    // The loop has the portable kernels.
    measure: (suite) => measure({ ...suite, kernels: 'wasm' }),
  };
  if (!process.env.NUCBENCH_RELEASE) return [own];
  const other = otherRelease('a comparison');
  if (!other) return [own];
  const library = (await import(pathToFileURL(join(other.root, 'dist/index.js')).href)) as {
    runSuite: typeof runSuite;
  };
  const measureThere: Release['measure'] = (suite) =>
    library.runSuite({ trace: false, ...suite }, { out: scratchFolder() });
  return [own, { name: 'that release', root: other.root, measure: measureThere }];
}

async function loopSeconds({ root }: Release, solver: string, q: number): Promise<number> {
  const [instance] = buildSuite(suiteFromObject(suiteOf(solver, q), '.')).instances;
  const { problem, reference } = new InstanceCache().prepared(instance!);
  const catalogue = pathToFileURL(join(root, 'dist/harness/registry/catalogue.js')).href;
  const entries = ((await import(catalogue)) as { CATALOGUE: typeof CATALOGUE }).CATALOGUE;
  const module = join(root, 'dist', entries[solver]!.module);
  const loop: Loop = { module, problem, tolerance: TOLERANCE * reference.scale };
  const program = join(ROOT, 'bench/build/plain-loop.js');
  // A host slows each core apart from the others, so the loop takes the one that our runs are pinned to.
  const core = root === ROOT ? THIS_MACHINE.freeCore() : undefined;
  const pinning = core === undefined ? [] : ['taskset', '-c', `${core}`];
  const [command, ...args] = [...pinning, process.execPath, program];
  return Number((await execa(command, args, { input: serialize(loop) })).stdout);
}

/** The host's speed drifts, so the loop runs right between the two runs that are held against it. */
async function readingsOf(release: Release, solver: string, q: number): Promise<Reading[]> {
  const run = async (): Promise<RunRecord> => (await release.measure(suiteOf(solver, q)))[0]!;
  const quiet = await run();
  const loop = await loopSeconds(release, solver, q);
  const busy = await withEveryCoreBusy(run);
  return (['quiet', 'busy'] as const).map((machine) => {
    const { seconds, disturbed = false } = { quiet, busy }[machine];
    return { release: release.name, machine, solver, q, ratio: seconds! / loop, marked: disturbed };
  });
}

function geometricMean(readings: readonly Reading[]): number {
  return Math.exp(mean(readings.map(({ ratio }) => Math.log(ratio))));
}

function summaryOf(label: string, readings: readonly Reading[]): Entry[] {
  const ratios = readings.map(({ ratio }) => ratio);
  keepSamples(label, ratios);
  const error = Math.exp(mean(ratios.map((ratio) => Math.abs(Math.log(ratio)))));
  const marked = `${readings.filter((reading) => reading.marked).length} of ${readings.length}`;
  return [label, geometricMean(readings), error, rangeOf(ratios), marked];
}

export async function timesAgainstLoop(): Promise<void> {
  const [own, ...others] = (await releases()) as [Release, ...Release[]];
  const readings: Reading[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [solver, sizes] of Object.entries(SIZES_OF)) {
      for (const q of sizes) {
        for (const one of [own, ...others]) readings.push(...(await readingsOf(one, solver, q)));
      }
    }
  }
  const summary: Entry[][] = [];
  for (const machine of ['quiet', 'busy']) {
    const readingsBy = ({ name }: Release): Reading[] =>
      readings.filter((one) => one.machine === machine && one.release === name);
    const cell = (solver: string, q: number): Entry => {
      const some = readingsBy(own).filter((one) => one.solver === solver && one.q === q);
      return some.length > 0 ? geometricMean(some) : '';
    };
    printTable(
      `timing-${machine}`,
      `seconds over a three-second loop, on a ${machine} machine`,
      ['Solver', ...SIZES.map((q) => `q = ${q}`)],
      Object.keys(SIZES_OF).map((solver) => [solver, ...SIZES.map((q) => cell(solver, q))]),
    );
    for (const one of [own, ...others]) {
      summary.push(summaryOf(`${machine}, ${one.name}`, readingsBy(one)));
    }
  }
  const labels = ['Machine', 'Geometric mean', 'Mean factor of error', 'Range', 'Marked disturbed'];
  printTable('timing', 'seconds over the loop, in all', labels, summary);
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
