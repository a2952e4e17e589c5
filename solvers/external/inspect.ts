import { accessSync, constants, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, resolve } from 'node:path';
import { execa } from 'execa';

const INSPECTION_TIMEOUT_MS = 120_000;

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
  const { all } = await execa(command, args, {
    cwd: tmpdir(),
    env: { ...env, OPENBLAS_VERBOSE: '2' },
    stdin: 'ignore',
    all: true,
    reject: false,
    timeout: INSPECTION_TIMEOUT_MS,
  });
  const output = all ?? '';
  const kernel = /^Core: (\w+)/m.exec(output)?.[1];
  return { output, blas: kernel ? `OpenBLAS ${kernel}` : 'not OpenBLAS' };
}

/** The version of the Debian package that owns a file, for programs that do not print theirs. */
export async function debianVersion(path: string): Promise<string | undefined> {
  const owner = await execa('dpkg-query', ['--search', path], { reject: false });
  if (owner.failed) return undefined;
  const shown = await execa(
    'dpkg-query',
    ['--show', '--showformat=${Version}', owner.stdout.split(':')[0]!],
    { reject: false },
  );
  return shown.stdout || undefined;
}
