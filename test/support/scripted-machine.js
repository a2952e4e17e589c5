// A machine whose solvers cost what a script says, on a clock that only they advance.
import { gaussian, streamFor } from '#dist/generators/random.js';
import { InstanceCache } from '#dist/harness/instance/cache.js';
import { runGroup } from '#dist/harness/run/run-group.js';
import { suiteFromObject } from '#dist/harness/suite/source.js';
import { buildSuite } from '#dist/harness/suite/suite.js';
import { MB } from '#dist/harness/support/units.js';

/** λ is so large that X = 0 is the answer, in any disguise. */
export const TRIVIAL = buildSuite(
  suiteFromObject(
    { instances: [{ generator: 'uniform', q: 1, lambda: 1e6 }], solvers: ['admm'] },
    '.',
  ),
);
const instance = new InstanceCache().prepared(TRIVIAL.instances[0]);

/**
 * Each field of a script is a value, or a function of `{ call, now, task, options }`, where `call`
 * counts from 0 in each process: `seconds`, `asleep` (the share of that), `wrong`, `ends` (a status),
 * `iterations`, `peakBytes`, `setupSeconds`, `compiledBytes`.
 */
export function scripted(name, script, { kind = 'module', ...spec } = {}) {
  const source = {
    kind: kind === 'module' ? kind : 'program',
    path: name,
    script,
    afresh: kind === 'fresh process',
  };
  // The harness would load a program's adapter to ask for its estimate of memory.
  if (kind !== 'module')
    source.path = new URL('../../dist/solvers/ipm/ipm.js', import.meta.url).pathname;
  return { name, spec, source, forms: ['penalised'], options: {}, folder: '.' };
}

/**
 * `slowdown(now)` is the host's, which nothing shows. `load(now)` is the wait for each second of work,
 * and `harnessLoad` a further wait, for the harness's own threads.
 */
export function scriptedMachine({
  slowdown = () => 1,
  load = () => 0,
  harnessLoad = 0,
  noise = 0,
  seed = 'machine',
  reduction,
  pinned = true,
} = {}) {
  const normal = gaussian(streamFor(seed));
  const live = new Set();
  let background = 0;
  const machine = {
    clock: 0,
    started: [],
    mostLimitBytes: 0,
    now: () => machine.clock,
    cores: 1,
    freeCore: () => (pinned ? 0 : undefined),
    backgroundSeconds: () => background,
    watchHost: () => () => 0,
    start({ source, options }, conditions) {
      const { script = reduction, afresh } = source;
      const own = { source, conditions, tasks: [] };
      machine.started.push(own);
      live.add(own);
      const held = [...live].reduce((sum, one) => sum + one.conditions.limits.bytes, 0);
      machine.mostLimitBytes = Math.max(machine.mostLimitBytes, held);
      const read = (field, task, fallback) => {
        const at = { call: own.tasks.length - 1, now: machine.clock, task, options, conditions };
        return (
          (typeof script[field] === 'function' ? script[field](at) : script[field]) ?? fallback
        );
      };
      async function solve(tasks, { watchesCompiler }) {
        const calls = [];
        let compiledBytes = 0;
        for (const task of tasks) {
          own.tasks.push(task);
          const status = read('ends', task);
          if (status) return { status, message: 'as the script says' };
          const work = read('seconds', task) * slowdown(machine.clock) * Math.exp(noise * normal());
          const cpuSeconds = work * (1 - read('asleep', task, 0));
          const relaySeconds = read('relaySeconds', task, 0);
          const waitedSeconds = cpuSeconds * (load(machine.clock) + harnessLoad) + relaySeconds;
          background += cpuSeconds * harnessLoad;
          const seconds = work + waitedSeconds;
          if (watchesCompiler) compiledBytes += read('compiledBytes', task, 0);
          machine.clock += seconds;
          const X = new Float64Array(task.problem.rows * task.problem.columns).fill(
            read('wrong', task) ? 1 : 0,
          );
          const solution = { X, iterations: read('iterations', task) };
          calls.push({
            solution,
            seconds,
            cpuSeconds,
            waitedSeconds,
            relaySeconds,
            clock: 'harness',
            processSeconds: afresh ? seconds : undefined,
          });
        }
        const [setupSeconds, peakBytes] = [
          read('setupSeconds', tasks[0], 0.05),
          read('peakBytes', tasks[0], 50 * MB),
        ];
        return { calls, setupSeconds, peakBytes, compiledBytes, iterates: [] };
      }
      const usage = () => ({ childrenPeakBytes: 0 });
      return {
        ready: async () => {},
        solve,
        pin: async (core) => Object.assign(own, { core, callsBeforePin: own.tasks.length }),
        usage,
        close: async () => (live.delete(own), usage()),
      };
    },
  };
  return machine;
}

/** A host that slows the core by 1.7 times, for spells of a second or so. */
export function drifting(seed) {
  const random = streamFor(seed);
  const changes = [];
  for (let at = -random(); at < 600; at += 0.2 + 2 * random()) changes.push(at);
  return (now) => (changes.findIndex((at) => at > now) % 2 === 0 ? 1.7 : 1);
}

/** The records of these solvers on one problem. */
export async function recordsOn(machine, solvers, given = {}) {
  const limits = { seconds: 600, bytes: 2 ** 30 };
  const timing = { precision: 0.05, budgetSeconds: 10 };
  const settings = {
    tolerance: 1e-8,
    absolute: false,
    limits,
    threads: 1,
    repeat: 1,
    trace: true,
    timing,
    machine,
    ...given,
  };
  const records = [];
  const runs = solvers.map((solver) => ({ instance, solver, settings }));
  await runGroup(runs, { finished: (index, record) => (records[index] = record) });
  return records;
}
