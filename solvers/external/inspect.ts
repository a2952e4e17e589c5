import { accessSync, constants, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, resolve } from 'node:path';
import { runToExit } from './run-to-exit.js';

/** MATLAB on a network drive can take a minute to start. */
export const STARTUP_SECONDS = 120;

export function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The full path of a program given by name or by path. */
export function findProgram(name: string): string | undefined {
  const folders = name.includes('/') ? ['.'] : (process.env.PATH ?? '').split(delimiter);
  return folders.map((folder) => resolve(folder, name)).find(isExecutable);
}

/** What a program prints. OpenBLAS is asked to name the kernel it picks. */
export async function askProgram(
  command: string,
  args: readonly string[],
  env: Record<string, string> = {},
): Promise<{ output: string; blas: string }> {
  const { all, timedOut } = await runToExit(command, args, {
    cwd: tmpdir(),
    env: { ...env, OPENBLAS_VERBOSE: '2' },
    timeoutSeconds: STARTUP_SECONDS,
  });
  const output = timedOut ? `${all}\nit gave no answer in ${STARTUP_SECONDS} s` : all;
  // Python's wheels each bring a copy of OpenBLAS, and the copies may pick different kernels.
  const kernels = new Set([...output.matchAll(/^Core: (\w+)/gm)].map(([, kernel]) => kernel));
  const blas = kernels.size > 0 ? `OpenBLAS ${[...kernels].join(' + ')}` : 'not OpenBLAS';
  return { output, blas };
}

/** The version of the Debian package that owns a file, for programs that do not print theirs. */
export async function debianVersion(path: string): Promise<string | undefined> {
  const bound = { timeoutSeconds: STARTUP_SECONDS };
  const owner = await runToExit('dpkg-query', ['--search', path], bound);
  if (owner.failed) return undefined;
  const query = ['--show', '--showformat=${Version}', owner.stdout.split(':')[0]!];
  return (await runToExit('dpkg-query', query, bound)).stdout || undefined;
}
