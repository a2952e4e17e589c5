// What the harness and the reports cost.
import { statSync } from 'node:fs';
import { execa } from 'execa';
import { scratchFolder } from '#dist/harness/process/watchdog.js';
import { InstanceCache } from '#dist/harness/instance/cache.js';
import { runGroup } from '#dist/harness/run/run-group.js';
import { runOnce } from '#dist/harness/run/run-once.js';
import { resolveSolver } from '#dist/harness/registry/resolve.js';
import { suiteFromObject } from '#dist/harness/suite/source.js';
import { buildSuite } from '#dist/harness/suite/suite.js';
import { median } from '#dist/harness/support/statistics.js';
import { MB } from '#dist/harness/support/units.js';
import { renderReport, type RunRecord } from 'nucbench';
import { keepSamples, printTable } from './findings.js';
import { CLI, measure } from './measure.js';

const SAMPLES = 15;

async function milliseconds(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export async function harnessOverhead(): Promise<void> {
  const suite = buildSuite(
    suiteFromObject(
      { instances: [{ generator: 'uniform', q: 2, lambda: 1 }], solvers: ['admm'] },
      '.',
    ),
  );
  const instance = new InstanceCache().prepared(suite.instances[0]!);
  const solver = await resolveSolver(suite.solvers[0]!, suite, suite.limits);
  const settings = {
    tolerance: 1e-8,
    absolute: false,
    limits: suite.limits,
    threads: 1,
    repeat: 1,
    trace: false,
  };
  const tasks: Record<string, () => Promise<unknown>> = {
    'Node, started and ended': () => execa(process.execPath, ['-e', '0']),
    'A run of a trivial problem': () => runOnce(instance, solver, settings),
    'The same, repeated for a steady time': () =>
      runGroup([{ instance, solver, settings }], { finished() {} }),
    'nucbench --help': () => execa(process.execPath, [CLI, '--help']),
  };
  const samples = Object.values(tasks).map((): number[] => []);
  for (let round = 0; round < SAMPLES; round++) {
    for (const [index, task] of Object.values(tasks).entries()) {
      samples[index]!.push(await milliseconds(task));
    }
  }
  Object.keys(tasks).forEach((name, index) => keepSamples(`${name} (ms)`, samples[index]!));
  const times = samples.map(median);
  printTable(
    'overhead',
    'Overhead',
    ['What', 'Median (ms)', 'Node starts'],
    Object.keys(tasks).map((name, index) => [name, times[index]!, times[index]! / times[0]!]),
  );
}

/** Real records, copied under other seeds up to the count wanted. */
export async function reportGrowth(): Promise<void> {
  const real = await measure({
    instances: [{ generator: 'uniform', q: [2, 3, 4, 5, 6], lambda: 1 }],
    solvers: ['vns', 'ipm', 'fista', 'admm'],
    trace: true,
  });
  const copy = (index: number): RunRecord => {
    const record = real[index % real.length]!;
    const name = record.instance.name.replace('seed=1', `seed=${Math.floor(index / real.length)}`);
    return {
      ...record,
      instance: { ...record.instance, name },
      seconds: record.seconds! * (1 + (index % 97) / 100),
    };
  };
  await renderReport(real, scratchFolder());
  const rows: number[][] = [];
  for (const count of [1000, 10_000]) {
    const records = Array.from({ length: count }, (_, index) => copy(index));
    const out = scratchFolder();
    const time = await milliseconds(() => renderReport(records, out));
    rows.push([count, time / 1000, statSync(`${out}/report.html`).size / MB]);
  }
  printTable('reports', 'Reports', ['Records', 'Time (s)', 'Page (MB)'], rows);
}
