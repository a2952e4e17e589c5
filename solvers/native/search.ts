// Where a BLAS with LAPACK may be.
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

/** It is part of macOS, and loads from the system's cache although no file has this path. */
export const ACCELERATE = '/System/Library/Frameworks/Accelerate.framework/Accelerate';

const TRIPLETS: Partial<Record<string, string>> = {
  x64: 'x86_64-linux-gnu',
  arm64: 'aarch64-linux-gnu',
  ppc64: 'powerpc64le-linux-gnu',
};
/** On Fedora and its kin, the build with threads has a p in its name. */
const OPENBLAS_FILES = ['libopenblasp.so.0', 'libopenblas.so.0'];

/** The libraries to try, in order. Clusters' modules announce theirs in LD_LIBRARY_PATH. */
export function candidateLibraries(): string[] {
  const { NUCBENCH_BLAS, LD_LIBRARY_PATH = '' } = process.env;
  if (NUCBENCH_BLAS) return [resolve(NUCBENCH_BLAS)];
  if (process.platform === 'darwin') return [ACCELERATE];
  const folders = [
    // A relative entry would load whatever lies in the folder of the user's data.
    ...LD_LIBRARY_PATH.split(delimiter).filter((folder) => folder.startsWith('/')),
    '/usr/local/lib',
    `/usr/lib/${TRIPLETS[process.arch] ?? ''}`,
    '/usr/lib64',
    '/usr/lib',
  ];
  const paths = folders.flatMap((folder) => OPENBLAS_FILES.map((file) => join(folder, file)));
  return [...new Set(paths.filter(existsSync).map((path) => realpathSync(path)))];
}
