// What a task asks of Slurm, and what it makes of the memory that it is given.
import { defaultMemoryLimit } from '../../process/limits.js';
import { longestRunSeconds } from '../../run/longest-run.js';
import { GB, MB } from '../../support/units.js';
import { total } from '../../support/statistics.js';
import { type Conditions, groupsOf, type PlannedRun, type SlurmSettings } from '../work.js';

/** A task also prepares its instance and grades the answer. */
const TASK_OVERHEAD_SECONDS = 300;
/** For the same work at each further point of a path. */
const POINT_OVERHEAD_SECONDS = 30;
export const TASK_OVERHEAD_BYTES = GB;

const MEMORY_OPTION = /^--mem(-per-[cg]pu)?=/;
const MEMORY_VARIABLES = ['SBATCH_MEM_PER_CPU', 'SBATCH_MEM_PER_GPU'];

/** Whether the user's options or environment ask for memory, in a way that ours could clash with. */
export function asksForMemory(options: readonly string[] = []): boolean {
  return (
    options.some((option) => MEMORY_OPTION.test(option)) ||
    MEMORY_VARIABLES.some((name) => process.env[name])
  );
}

function lastOption({ options = [] }: SlurmSettings, pattern: RegExp): string | undefined {
  return options.map((option) => pattern.exec(option)?.[1]).findLast(Boolean);
}

/** The clusters that sbatch would use. Every other command has to be told of them too. */
export function clustersOf(slurm: SlurmSettings): string | undefined {
  const inherited = process.env.SLURM_CLUSTERS || process.env.SBATCH_CLUSTERS || undefined;
  return lastOption(slurm, /^--clusters?=(.+)/) ?? slurm.clusters ?? inherited;
}

/** The partition that sbatch would use, unless that is the default one. */
export function partitionOf(slurm: SlurmSettings): string | undefined {
  const inherited = process.env.SBATCH_PARTITION || undefined;
  return lastOption(slurm, /^--partition=(.+)/) ?? slurm.partition ?? inherited;
}

/** A task times one problem's runs together, or as many as a job has time for one solve of each. */
export function tasksOf(runs: readonly PlannedRun[], jobSeconds: number): PlannedRun[][] {
  return groupsOf(runs).flatMap((group) => {
    const solves =
      (jobSeconds - TASK_OVERHEAD_SECONDS) / (group[0]!.settings.limits.seconds ?? Infinity);
    const size = jobSeconds < Infinity ? Math.max(1, Math.floor(solves)) : group.length;
    return Array.from({ length: Math.ceil(group.length / size) }, (_, task) =>
      group.slice(task * size, (task + 1) * size),
    );
  });
}

/** Time for the worst case, which is rare: a partition that has time for one whole solve of each run will do. */
export function taskSeconds(runs: readonly PlannedRun[], partitionSeconds: number): number {
  const sum = (secondsOf: (run: PlannedRun) => number): number =>
    total(runs.map(secondsOf)) + TASK_OVERHEAD_SECONDS;
  const forPath = POINT_OVERHEAD_SECONDS * ((runs[0]!.instance.path ?? 1) - 1);
  const most = forPath + sum(({ solver, settings }) => longestRunSeconds(solver.spec, settings));
  const least = sum(({ settings }) => settings.limits.seconds ?? Infinity);
  return least <= partitionSeconds ? Math.min(most, partitionSeconds) : most;
}

function megabytes(bytes?: number): string | undefined {
  return bytes === undefined ? undefined : `${Math.ceil(bytes / MB)}M`;
}

/** The sbatch options for a task that needs `neededSeconds`, which may be Infinity. */
export function resourceOptions({ slurm, threads }: Conditions, neededSeconds: number): string[] {
  const seconds = slurm.seconds ?? neededSeconds;
  const values = {
    partition: slurm.partition,
    account: slurm.account,
    qos: slurm.qos,
    constraint: slurm.constraint,
    'cpus-per-task': slurm.cpus ?? threads,
    mem: megabytes(slurm.bytes),
    'mem-per-cpu': megabytes(slurm.bytesPerCpu),
    time: seconds < Infinity ? Math.ceil(seconds / 60) : undefined,
  };
  const set = Object.entries(values).filter(([, value]) => value !== undefined);
  return [
    ...set.map(([name, value]) => `--${name}=${value}`),
    ...(slurm.exclusive ? ['--exclusive'] : []),
    // The waiting is ours to do.
    ...(slurm.options ?? []).filter((option) => option !== '--wait'),
  ];
}

/** On a node: a limit that stops the solver, with a record, before Slurm ends the task without one. */
export function allocatedMemoryLimit(): number {
  const { SLURM_MEM_PER_NODE, SLURM_MEM_PER_CPU, SLURM_CPUS_ON_NODE = '1' } = process.env;
  const perCpu = Number(SLURM_MEM_PER_CPU) * Number(SLURM_CPUS_ON_NODE);
  const allocated = MB * (Number(SLURM_MEM_PER_NODE) || perCpu);
  if (!(allocated > 0)) return defaultMemoryLimit();
  return allocated - Math.min(TASK_OVERHEAD_BYTES, allocated / 4);
}
