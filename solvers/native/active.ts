// Which kernels this process computes with. Until it is told otherwise, they are the WebAssembly ones.
import { type Lapack, openLapack } from './lapack.js';

export const KERNEL_CHOICES = ['auto', 'wasm', 'native'] as const;
export type KernelChoice = (typeof KERNEL_CHOICES)[number];

/** A library that has passed its trial. */
export interface Library {
  readonly path: string;
  readonly name: string;
}

/** Plain data, so that one process can choose and another compute. */
export interface Kernels {
  /** Without one, everything is computed in WebAssembly, on one thread. */
  readonly library?: Library;
  readonly threads: number;
  /** The fewest multiplications that go to the library. Tests lower it, to reach it with small matrices. */
  readonly smallestCall?: number;
}

export const WASM: Kernels = { threads: 1 };

/** Below this many multiplications, a call to the library costs more than it saves. */
const SMALLEST_CALL = 30_000;

let current = WASM;
let lapack: Lapack | undefined;

/** Loads the library, if there is one, and sends it all large operations from now on. */
export function useKernels(kernels: Kernels): void {
  lapack = kernels.library && openLapack(kernels.library.path, kernels.threads);
  current = kernels;
}

export function activeKernels(): Kernels {
  return current;
}

/** Uses them for the length of some synchronous work, so that one problem's choice is not the next's. */
export function withKernels<Result>(kernels: Kernels, work: () => Result): Result {
  const before = current;
  useKernels(kernels);
  try {
    return work();
  } finally {
    useKernels(before);
  }
}

/** The library, if one is in use and an operation of this size should go to it. */
export function lapackFor(multiplications: number): Lapack | undefined {
  return multiplications >= (current.smallestCall ?? SMALLEST_CALL) ? lapack : undefined;
}

/** Ordinary memory for the caller to fill. A large array is not zeroed, and may lie in huge pages. */
export function unfilledArray(length: number): Float64Array {
  const library = lapackFor(length);
  if (!library) return new Float64Array(length);
  const array = new Float64Array(Buffer.allocUnsafeSlow(8 * length).buffer, 0, length);
  library.adviseHugePages(array);
  return array;
}

/** What a record says. */
export function nameOfKernels({ library }: Kernels): string {
  return library?.name ?? 'wasm';
}
