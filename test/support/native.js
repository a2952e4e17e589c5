// The system's OpenBLAS, and libraries that are made from it to be faulty.
import { join } from 'node:path';
import { execaSync } from 'execa';
import { hasKoffi } from '#dist/solvers/native/lapack.js';
import { candidateLibraries } from '#dist/solvers/native/search.js';
import { folderWith } from './cli.js';
import { lacks } from './needs.js';

export const [LIBRARY] = candidateLibraries();

export function lacksNative() {
  return lacks('OpenBLAS or koffi', 'libopenblas0-pthread', Boolean(LIBRARY) && hasKoffi());
}

/** A library with the routines that this C defines, and the system's for the rest. */
export function libraryWith(source) {
  const folder = folderWith({
    'blas.c': `#define _GNU_SOURCE\n#include <dlfcn.h>\n#include <stdlib.h>\n${source}`,
  });
  const flags = ['-shared', '-fPIC', '-w', '-Wl,--no-as-needed'];
  execaSync('cc', [...flags, 'blas.c', LIBRARY, '-o', 'libopenblas.so.0'], { cwd: folder });
  return join(folder, 'libopenblas.so.0');
}
