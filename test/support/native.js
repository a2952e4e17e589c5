// The system's OpenBLAS, and libraries that are made from it to be faulty.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { expect, vi } from 'vitest';
import { hasKoffi } from '#dist/solvers/native/lapack.js';
import { candidateLibraries } from '#dist/solvers/native/search.js';
import { verdictOn } from '#dist/solvers/native/trial.js';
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

/**
 * Edits the kept verdict on the system's library, which must be right. Whether it is also quicker than
 * our kernels depends on the machine: on a CPU that it does not know, OpenBLAS is not.
 */
export function regardLibraryAsQuick() {
  const cache = folderWith({});
  vi.stubEnv('XDG_CACHE_HOME', cache);
  const { outcome, name } = verdictOn(LIBRARY);
  expect(['good', 'slow']).toContain(outcome);
  const files = readdirSync(join(cache, 'nucbench'));
  expect(files).toHaveLength(1);
  writeFileSync(join(cache, 'nucbench', files[0]), JSON.stringify({ outcome: 'good', name }));
}
