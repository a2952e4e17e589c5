// From what the user asked for, and the size of the work, to the kernels that will do it.
import { InputError } from '../input-error.js';
import { type Kernels, type Library, WASM } from './active.js';
import { hasKoffi } from './lapack.js';
import { candidateLibraries } from './search.js';
import { verdictOn } from './trial.js';

export const KERNEL_CHOICES = ['auto', 'wasm', 'native'] as const;

export interface KernelRequest {
  readonly kernels?: (typeof KERNEL_CHOICES)[number];
  readonly threads?: number;
}

/**
 * Work of fewer multiplications than this takes some tens of milliseconds in WebAssembly, which is
 * what it costs to load a library. All of Table 1 is below it, except for `conic`.
 */
const LARGE_WORK = 2e8;
/** A solve makes about this many products of X with a square matrix, decompositions included. */
const PRODUCTS_IN_A_SOLVE = 100;

/** The multiplications of a typical solve, for an X of this shape. */
export function workOfSolve(rows: number, columns: number): number {
  return PRODUCTS_IN_A_SOLVE * rows * columns * Math.min(rows, columns);
}

/** The multiplications of the reduction and of the referee, who solves too. */
export function workOfPreparation({ l, p, q }: Record<'l' | 'p' | 'q', number>): number {
  const rank = Math.min(l, p);
  return l * rank * (p + q) + workOfSolve(rank, q);
}

const warned = new Set<string>();

/** The first good library, and what is wrong with those before it. */
function findLibrary(): { library?: Library; faults: string[] } {
  const faults: string[] = [];
  for (const path of candidateLibraries()) {
    const verdict = verdictOn(path);
    if (verdict.outcome === 'good') return { library: { path, name: verdict.name }, faults };
    faults.push(`the library ${path} is set aside, since ${verdict.reason}`);
  }
  return { faults };
}

const NO_KOFFI = 'the optional package koffi is not installed (npm install koffi)';
const NO_LIBRARY =
  'no OpenBLAS was found. Install it (Debian: libopenblas0-pthread), or set NUCBENCH_BLAS to the path of a BLAS that includes LAPACK';

/**
 * `work` is a count of multiplications. With `auto`, small work does not even look for a library.
 * Each library that is set aside is warned of once.
 */
export function chooseKernels(
  { kernels = 'auto', threads = 1 }: KernelRequest,
  work: number,
  warn?: (text: string) => void,
): Kernels {
  if (kernels === 'wasm' || (kernels === 'auto' && work < LARGE_WORK)) return WASM;
  const unasked = kernels === 'auto' && !process.env.NUCBENCH_BLAS;
  const { library, faults } = hasKoffi()
    ? findLibrary()
    : { faults: unasked ? [] : [`no library can be used, since ${NO_KOFFI}`] };
  if (!library && kernels === 'native') {
    throw new InputError(`native kernels were asked for, but ${faults.join('; ') || NO_LIBRARY}`);
  }
  for (const fault of faults) {
    if (warn && !warned.has(fault)) {
      warned.add(fault);
      warn(fault);
    }
  }
  return library ? { library, threads } : WASM;
}
