import { arch, cpus, release, totalmem, type } from 'node:os';
import { execaSync } from 'execa';
import { VERSION } from '../support/installation.js';
import type { Environment } from './record.js';
import { readProcFile } from '../process/proc.js';
import { formatBytes } from '../support/units.js';

const GIT_OPTIONS = { reject: false, timeout: 20_000, stderr: 'ignore' } as const;

let machine: Environment | undefined;

/** The commit of the repository that the command runs in. */
function currentCommit(): string | undefined {
  const { failed, stdout } = execaSync('git', ['rev-parse', '--short=12', 'HEAD'], GIT_OPTIONS);
  if (failed) return undefined;
  // Without optional locks, git leaves the user's index alone.
  const status = execaSync(
    'git',
    ['--no-optional-locks', 'status', '--porcelain', '--untracked-files=no'],
    GIT_OPTIONS,
  );
  return status.stdout ? `${stdout}-dirty` : stdout;
}

/** Cloud machines often hide the model's name, and then its numbers are all that tells CPUs apart. */
function cpuName(): string {
  const name = cpus()[0]?.model.trim() ?? 'unknown CPU';
  const info = readProcFile('cpuinfo') ?? '';
  const [family, model] = [/^cpu family\s*: (\d+)/m, /^model\s*: (\d+)/m].map(
    (pattern) => pattern.exec(info)?.[1],
  );
  return /\d/.test(name) || !family ? name : `${name} (family ${family}, model ${model})`;
}

export function currentEnvironment(threads: number): Environment {
  machine ??= {
    cpu: cpuName(),
    cores: cpus().length,
    memoryBytes: totalmem(),
    os: `${type()} ${/^[\d.]*/.exec(release())![0]} ${arch()}`,
    node: process.versions.node,
    nucbench: VERSION,
    commit: currentCommit(),
  };
  return { ...machine, threads };
}

/** Equal for environments whose times can be compared. */
export function describeMachine({ cpu, cores, memoryBytes, os, node }: Environment = {}): string {
  const parts = [
    cpu,
    cores && `${cores} cores`,
    memoryBytes && formatBytes(memoryBytes),
    os,
    node && `Node ${node}`,
  ];
  return parts.filter(Boolean).join(', ') || 'an unrecorded machine';
}

const KERNELS_WITHOUT_AVX =
  /^(Katmai|Coppermine|Northwood|Prescott|Banias|Atom|Core2|Penryn|Dunnington|Nehalem|Athlon|Opteron\w*|Barcelona|Nano|Bobcat|Unknown)$/i;

/** A slow BLAS would flatter every solver that does not use it. */
export function blasWarning(solver: string, blas: string | undefined): string | undefined {
  const kernels = /^OpenBLAS (.*)/i.exec(blas ?? '')?.[1]!.split(' + ') ?? [];
  const slow = kernels.find((kernel) => KERNELS_WITHOUT_AVX.test(kernel));
  if (slow) {
    const how = kernels.length > 1 ? 'loaded several copies of OpenBLAS, and one runs' : 'ran';
    return `${solver} ${how} on OpenBLAS ${slow}, a kernel without AVX, which OpenBLAS falls back to on CPUs that it does not know; its times may be twice too long. Use a newer OpenBLAS, or set OPENBLAS_CORETYPE for this command`;
  }
  if (blas && /^not OpenBLAS|reference/i.test(blas)) {
    return `${solver} did not run on OpenBLAS; on the reference BLAS its times are many times too long (Debian: libopenblas0-pthread)`;
  }
  return undefined;
}
