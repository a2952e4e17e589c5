import { dirname, join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { WASM } from '#dist/solvers/native/active.js';
import { chooseKernels } from '#dist/solvers/native/choose.js';
import { candidateLibraries } from '#dist/solvers/native/search.js';
import { folderWith } from '../../support/cli.js';
import { lacksNative, LIBRARY, libraryWith, regardLibraryAsQuick } from '../../support/native.js';
import { lacks } from '../../support/needs.js';

const LARGE = 1e12;
const CACHE = folderWith({});

function choose(kernels, work = LARGE) {
  const warnings = [];
  return { ...chooseKernels({ kernels }, work, (text) => warnings.push(text)), warnings };
}

beforeEach(() => void vi.stubEnv('XDG_CACHE_HOME', CACHE));
afterEach(() => void vi.unstubAllEnvs());

describe.skipIf(lacksNative() || lacks('cc', 'gcc'))('a library', () => {
  /** Calls the real routine, whose arguments are all pointers or lengths, and then does `after`. */
  const wrapping = (name, after) => {
    const names = Array.from({ length: 15 }, (_, i) => `a${i}`);
    const parameters = names.map((one) => `double *${one}`).join();
    const call = `((void (*)(${parameters}))dlsym(RTLD_NEXT, "${name}"))(${names})`;
    return `#define CALL ${call}\nvoid ${name}(${parameters}) { CALL; ${after}; }`;
  };

  it('that is good is taken, and its verdict is kept for other processes', () => {
    regardLibraryAsQuick();
    expect(choose('auto')).toMatchObject({ library: { path: LIBRARY }, warnings: [] });
    expect(choose('native', 0)).toMatchObject({ library: { path: LIBRARY }, warnings: [] });
  });

  it('that is right but slow is used only when asked for, with a warning either way', () => {
    const path = libraryWith(
      wrapping('dgemm_', 'if (*a10 == 0) for (int i = 0; i < 19; i++) CALL'),
    );
    vi.stubEnv('NUCBENCH_BLAS', path);
    const saying = (words) => [expect.stringContaining(`${path} ${words} it takes `)];
    expect(choose('auto')).toEqual({ ...WASM, warnings: saying('is set aside, since') });
    expect(choose('native')).toMatchObject({
      library: { path, name: expect.any(String) },
      warnings: saying('is used as asked, but'),
    });
  });

  it.each([
    ['is wrong in the ninth digit', wrapping('dgemm_', 'a11[0] *= 1 + 1e-8'), /wrong product/],
    ['has one wrong routine', wrapping('dsyevd_', 'a5[1] = a5[0]'), /wrong eigendecomposition/],
    ['crashes', 'void dgemm_() { abort(); }', /it crashed \(SIGABRT\)/],
    ['exits', 'void dgemm_() { _Exit(0); }', /it crashed \(exit code 0\)/],
    [
      'has long integers',
      'void dcopy_(long *n, double *x, long *i, double *y) { if (*n > 0) *y = *x; }',
      /integers have 64 bits/,
    ],
  ])('that %s is set aside, with a warning that names it', (_, source, reason) => {
    const path = libraryWith(source);
    vi.stubEnv('NUCBENCH_BLAS', path);
    const { library, warnings } = choose('auto');
    expect(library).toBeUndefined();
    expect(warnings).toEqual([expect.stringContaining(path)]);
    expect(warnings[0]).toMatch(reason);
    expect(() => choose('native')).toThrow(reason);
  });

  it('that is missing, or is no library, is named in the error', () => {
    const path = join(folderWith({}), 'blas.so');
    vi.stubEnv('NUCBENCH_BLAS', path);
    expect(() => choose('native')).toThrow(`${path} is set aside, since there is no such file`);
    const text = join(folderWith({ 'blas.so': 'text' }), 'blas.so');
    vi.stubEnv('NUCBENCH_BLAS', text);
    expect(() => choose('native')).toThrow(`${text} is set aside, since it does not load`);
  });

  it('is sought in LD_LIBRARY_PATH first, but never in a relative folder', () => {
    const path = join(folderWith({ 'libopenblas.so.0': '' }), 'libopenblas.so.0');
    vi.stubEnv('LD_LIBRARY_PATH', dirname(path));
    expect(candidateLibraries().slice(0, 2)).toEqual([path, LIBRARY]);
    vi.stubEnv('LD_LIBRARY_PATH', `${'../'.repeat(20)}${dirname(path)}`);
    expect(candidateLibraries()[0]).toBe(LIBRARY);
  });
});
