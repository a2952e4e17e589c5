// The system's BLAS and LAPACK, called through koffi. This is the binding alone, with no arithmetic.
import { createRequire } from 'node:module';
import { basename } from 'node:path';

/**
 * Each routine's Fortran arguments: c is a character, i an integer, d a double, D an array of
 * doubles and I one of integers. The reference documentation of BLAS and LAPACK names them.
 */
const SIGNATURES = {
  dcopy: 'iDiDi',
  ddot: 'iDiDi',
  dgemm: 'cciiidDiDidDi',
  dsyrk: 'cciidDidDi',
  dtrsm: 'cccciidDiDi',
  dgemv: 'ciidDiDidDi',
  dlarf: 'ciiDidDiD',
  dpotrf: 'ciDiI',
  dgeqrf: 'iiDiDDiI',
  dormqr: 'cciiiDiDDiDiI',
  dsyevd: 'cciDiDDiIiI',
  dgesdd: 'ciiDiDDiDiDiII',
} as const;

interface Kinds {
  c: string;
  i: number;
  d: number;
  D: Float64Array;
  I: Int32Array;
}
type Arguments<Signature> = Signature extends `${infer First extends keyof Kinds}${infer Rest}`
  ? [Kinds[First], ...Arguments<Rest>]
  : [];
type Routines = {
  readonly [Name in keyof typeof SIGNATURES]: (
    ...values: Arguments<(typeof SIGNATURES)[Name]>
  ) => Name extends 'ddot' ? number : void;
};

export interface Lapack extends Routines {
  /** With OpenBLAS, its version and the kernel that it chose for this CPU. */
  readonly name: string;
  setThreads(count: number): void;
  /**
   * Asks Linux to back this memory with huge pages, as numpy does for its arrays. The first touch of
   * each small page can cost more than all the arithmetic that is then done on it.
   */
  adviseHugePages(memory: Float64Array): void;
}

/** The part of koffi that we use. It is optional, so its own types may not be installed. */
interface Koffi {
  config(settings: { sync_stack_size: number }): unknown;
  load(path: string): SharedLibrary;
  address(memory: Float64Array): bigint;
}
type Foreign = (...values: unknown[]) => unknown;
interface SharedLibrary {
  func(name: string, result: string, parameters: string[]): Foreign;
}

const C_TYPES = {
  c: 'const char *',
  i: 'const int *',
  d: 'const double *',
  D: 'double *',
  I: 'int *',
};
/** Libraries expect the stack of a main thread, which is larger than koffi's own. */
const STACK_BYTES = 2 ** 23;
const HUGE_PAGE_BYTES = 2 ** 21;
const MADV_HUGEPAGE = 14;

const require = createRequire(import.meta.url);

export function hasKoffi(): boolean {
  try {
    return Boolean(require.resolve('koffi'));
  } catch {
    return false;
  }
}

/** A library reads these once, as it loads. */
function threadVariables(threads: number): Record<string, string> {
  return {
    // OpenBLAS would start a thread for every core. `setThreads` starts those that are wanted.
    OPENBLAS_NUM_THREADS: '1',
    // An idle thread spins for 2 to this power of cycles, a fraction of a millisecond, and then
    // sleeps. By default it would go on spinning through the turn of another solver.
    OPENBLAS_THREAD_TIMEOUT: '19',
    OMP_WAIT_POLICY: 'passive',
    OMP_NUM_THREADS: `${threads}`,
    MKL_NUM_THREADS: `${threads}`,
    VECLIB_MAXIMUM_THREADS: `${threads}`,
  };
}

function withVariables<Result>(variables: Record<string, string>, work: () => Result): Result {
  const before = Object.keys(variables).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, variables);
  try {
    return work();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}

/** Fortran takes every argument by reference, and then the length of each string by value. */
function bind(library: SharedLibrary, name: string, signature: string): Foreign {
  const kinds = [...signature] as (keyof Kinds)[];
  const lengths = kinds.filter((kind) => kind === 'c').map(() => 1);
  const types = [...kinds.map((kind) => C_TYPES[kind]), ...lengths.map(() => 'size_t')];
  const routine = library.func(`${name}_`, name === 'ddot' ? 'double' : 'void', types);
  return (...values) =>
    routine(...values.map((value) => (typeof value === 'number' ? [value] : value)), ...lengths);
}

function extrasOf(library: SharedLibrary, path: string): Pick<Lapack, 'name' | 'setThreads'> {
  try {
    const text = (name: string): string => library.func(name, 'const char *', [])() as string;
    const version = /^OpenBLAS \S+/.exec(text('openblas_get_config'))?.[0] ?? 'OpenBLAS';
    return {
      name: `${version} ${text('openblas_get_corename')}`,
      setThreads: library.func('openblas_set_num_threads', 'void', ['int']),
    };
  } catch {
    // Any other library keeps the number of threads that it was loaded with.
    return { name: basename(path), setThreads: () => {} };
  }
}

function hugePageAdviser(koffi: Koffi): Lapack['adviseHugePages'] {
  try {
    const madvise = koffi.load('libc.so.6').func('madvise', 'int', ['uintptr_t', 'size_t', 'int']);
    return (memory) => {
      const start = Number(koffi.address(memory));
      const first = HUGE_PAGE_BYTES * Math.ceil(start / HUGE_PAGE_BYTES);
      const length = start + memory.byteLength - first;
      if (length >= HUGE_PAGE_BYTES) madvise(first, length, MADV_HUGEPAGE);
    };
  } catch {
    // This is not Linux with the GNU C library.
    return () => {};
  }
}

/**
 * A build with 64-bit integers may have the same symbols, and would write past the end of our arrays.
 * To such a build, this count is negative, and it copies nothing.
 */
function hasShortIntegers(dcopy: Foreign): boolean {
  const copy = new Float64Array(1);
  dcopy(Int32Array.of(1, -1), Float64Array.of(1), 1, copy, 1);
  return copy[0] === 1;
}

function load(path: string, threads: number): Lapack {
  const koffi = require('koffi') as Koffi;
  try {
    koffi.config({ sync_stack_size: STACK_BYTES });
  } catch {
    // Once koffi has loaded a library, ours or the calling program's, its settings are fixed.
  }
  const library = withVariables(threadVariables(threads), () => koffi.load(path));
  if (!hasShortIntegers(bind(library, 'dcopy', SIGNATURES.dcopy))) {
    throw new Error('its integers have 64 bits, and 32 are needed');
  }
  const routines = Object.entries(SIGNATURES).map(([name, signature]) => [
    name,
    bind(library, name, signature),
  ]);
  return {
    ...(Object.fromEntries(routines) as Routines),
    ...extrasOf(library, path),
    adviseHugePages: hugePageAdviser(koffi),
  };
}

const loaded = new Map<string, Lapack>();

/** Throws if koffi, the library or one of its routines is missing. A bad library may crash. */
export function openLapack(path: string, threads: number): Lapack {
  if (!loaded.has(path)) loaded.set(path, load(path, threads));
  const lapack = loaded.get(path)!;
  lapack.setThreads(threads);
  return lapack;
}
