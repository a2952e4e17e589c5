// Tries a library in a child process, where a crash does no harm, and remembers the verdict.
import { spawnSync } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { cpus, homedir, release, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { flagsForAddressLimit } from '../linalg/address-space.js';
import { ACCELERATE } from './search.js';

export type Verdict =
  | { readonly outcome: 'good'; readonly name: string }
  | { readonly outcome: 'slow'; readonly name: string; readonly reason: string }
  | { readonly outcome: 'wrong' | 'unusable'; readonly reason: string };

const PROGRAM = fileURLToPath(new URL('./trial-main.js', import.meta.url));
/** Our kernels are then at full speed from their first call, and no compiler thread adds CPU time. */
const NODE_FLAGS = ['--no-liftoff', '--single-threaded'];
/** A trial computes for less than a second, so only a library that hangs comes near this. */
const TIME_LIMIT_SECONDS = 60;

/** A cluster's nodes share a home folder, and their CPUs may differ in nothing but their features. */
function describeCpu(): string[] {
  const info = existsSync('/proc/cpuinfo') ? readFileSync('/proc/cpuinfo', 'utf8') : '';
  const lines = info.match(/^(cpu family|model|flags|Features|CPU part)\s*:.*/gm) ?? [];
  return [process.arch, cpus()[0]?.model ?? '', ...new Set(lines)];
}

function describeFile(path: string): unknown {
  if (path === ACCELERATE) return release();
  const { size, mtimeMs } = statSync(path);
  return [realpathSync(path), size, mtimeMs];
}

/** Named after all that a verdict depends on, the trial's own code included. */
function cacheFile(path: string): string {
  const variables = Object.entries(process.env)
    .filter(([name]) => /^(OPENBLAS_|LD_LIBRARY_PATH$)/.test(name))
    .sort();
  const key = [path, describeFile(path), describeCpu(), variables, readFileSync(PROGRAM, 'utf8')];
  const hash = createHash('sha256').update(JSON.stringify(key)).digest('hex').slice(0, 20);
  const folder = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  return join(folder, 'nucbench', `blas-${hash}.json`);
}

function parseVerdict(text: string): Verdict | undefined {
  try {
    const verdict = JSON.parse(text) as Verdict;
    const words = verdict.outcome === 'good' ? verdict.name : verdict.reason;
    return typeof words === 'string' ? verdict : undefined;
  } catch {
    return undefined;
  }
}

function recall(file: string): Verdict | undefined {
  try {
    return parseVerdict(readFileSync(file, 'utf8'));
  } catch {
    return undefined;
  }
}

function remember(file: string, verdict: Verdict): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    const draft = `${file}.${randomUUID()}`;
    writeFileSync(draft, JSON.stringify(verdict));
    renameSync(draft, file);
  } catch {
    // Where the folder cannot be written, every process holds its own trial.
  }
}

function runTrial(path: string): Verdict {
  // The verdict has a pipe of its own, since a library may print anything.
  const { output, signal, status, error } = spawnSync(
    process.execPath,
    [...NODE_FLAGS, ...flagsForAddressLimit(), PROGRAM, path],
    {
      cwd: tmpdir(),
      stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
      encoding: 'utf8',
      timeout: 1000 * TIME_LIMIT_SECONDS,
      killSignal: 'SIGKILL',
    },
  );
  if (error) return { outcome: 'unusable', reason: `its trial did not finish (${error.message})` };
  const end = signal ?? `exit code ${status}`;
  return parseVerdict(output[3] ?? '') ?? { outcome: 'unusable', reason: `it crashed (${end})` };
}

export function verdictOn(path: string): Verdict {
  if (path !== ACCELERATE && !existsSync(path)) {
    return { outcome: 'unusable', reason: 'there is no such file' };
  }
  const file = cacheFile(path);
  const known = recall(file);
  if (known) return known;
  const verdict = runTrial(path);
  // A crash, or a failure to load, may come from this job's limits, and is not held against the next.
  if (verdict.outcome !== 'unusable') remember(file, verdict);
  return verdict;
}
