// From what the user asked for, and the size of the work, to the kernels that will do it.
import { availableParallelism } from 'node:os';
import { InputError } from '../input-error.js';
import { type KernelChoice, type Kernels, type Library, WASM } from './active.js';
import { hasKoffi } from './lapack.js';
import { candidateLibraries } from './search.js';
import { verdictOn } from './trial.js';

export interface KernelRequest {
  readonly kernels?: KernelChoice;
  readonly threads?: number;
}

/** The sizes of a data set. */
export type Sizes = Readonly<Record<'l' | 'p' | 'q', number>>;

/**
 * Work of fewer multiplications than this takes some tens of milliseconds in WebAssembly, which is
 * what it costs to load a library. All of Table 1 is below it, except for `conic`.
 */
const WORTH_A_LIBRARY = 2e8;
/** Below this, the single operations are too short to be shared out among threads. */
const WORTH_THREADS = 5e9;
/** A solve makes about this many products of X with a square matrix, decompositions included. */
const PRODUCTS_IN_A_SOLVE = 100;

/** The multiplications of a typical solve, for an X of this shape. */
export function workOfSolve(rows: number, columns: number): number {
  return PRODUCTS_IN_A_SOLVE * rows * columns * Math.min(rows, columns);
}

/** The multiplications of the reduction and of the referee, who solves too. */
export function workOfPreparation({ l, p, q }: Sizes): number {
  const rank = Math.min(l, p);
  return l * rank * (p + q) + workOfSolve(rank, q);
}

/** For a job that need not be timed on one core. */
export function threadsFor(work: number): number {
  return work < WORTH_THREADS ? 1 : availableParallelism();
}

const NO_KOFFI = 'the optional package koffi is not installed (npm install koffi)';
const NO_LIBRARY =
  'no OpenBLAS was found. Install it (Debian: libopenblas0-pthread), or set NUCBENCH_BLAS to the path of a BLAS that includes LAPACK';

/** The library to use, and what the user should hear of it and of the others. */
interface Found {
  readonly library?: Library;
  readonly faults: readonly string[];
}

/** The first good library. If there is none, one that is only slow serves whoever insists on one. */
function search(insists: boolean): Found {
  if (!hasKoffi()) {
    return { faults: process.env.NUCBENCH_BLAS ? [`NUCBENCH_BLAS is unused, as ${NO_KOFFI}`] : [] };
  }
  const faults: string[] = [];
  let slow: Found | undefined;
  for (const path of candidateLibraries()) {
    const verdict = verdictOn(path);
    if (verdict.outcome === 'good') return { library: { path, name: verdict.name }, faults };
    if (verdict.outcome === 'slow' && insists) {
      const fault = `the library ${path} is used as asked, but ${verdict.reason}`;
      slow ??= { library: { path, name: verdict.name }, faults: [...faults, fault] };
    }
    faults.push(`the library ${path} is set aside, since ${verdict.reason}`);
  }
  return slow ?? { faults };
}

const searches = new Map<string, Found>();

/** Every run of a suite gets the same answer, whatever happens to the files meanwhile. */
function searchOnce(insists: boolean): Found {
  const key = JSON.stringify([process.env.NUCBENCH_BLAS, insists]);
  if (!searches.has(key)) searches.set(key, search(insists));
  return searches.get(key)!;
}

/** `work` is a count of multiplications. With `auto`, small work does not even look for a library. */
export function chooseKernels(
  { kernels = 'auto', threads = 1 }: KernelRequest,
  work: number,
  warn?: (text: string) => void,
): Kernels {
  if (kernels === 'wasm' || (kernels === 'auto' && work < WORTH_A_LIBRARY)) return WASM;
  const { library, faults } = searchOnce(kernels === 'native');
  if (!library && kernels === 'native') {
    const reason = hasKoffi() ? faults.join('; ') || NO_LIBRARY : NO_KOFFI;
    throw new InputError(`native kernels were asked for, but ${reason}`);
  }
  for (const fault of faults) warn?.(fault);
  return library ? { library, threads } : WASM;
}
