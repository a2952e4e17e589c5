// Running under a limit on virtual memory, as `ulimit -v` and many clusters set.
//
// Node reserves 10 GB of addresses for each WebAssembly memory, so that it need not check bounds.
import { readFileSync } from 'node:fs';

const LIMITS = '/proc/self/limits';
/** Room for the kernels' memory, another for the parser of modules, and all else. */
const AMPLE_BYTES = 2 ** 35;
export const PAGE_BYTES = 65536;
export const MAX_PAGES = 65536;
export const CHECK_BOUNDS = '--disable-wasm-trap-handler';

/** A limit of the machine, which is no bug of ours. Its message is complete. */
export class OutOfMemoryError extends RangeError {
  constructor(reason: string) {
    super(`out of memory: ${reason}`);
  }
}

function addressLimit(): number {
  try {
    return Number(/^Max address space +(\d+)/m.exec(readFileSync(LIMITS, 'utf8'))?.[1] ?? Infinity);
  } catch {
    // Other systems have no such file, and a sandbox may refuse to show it.
    return Infinity;
  }
}

/** What a Node process that runs the kernels must be started with. Without a tight limit, nothing. */
export function flagsForAddressLimit(): string[] {
  const limit = addressLimit();
  if (limit >= AMPLE_BYTES) return [];
  // Each of the two memories would otherwise reserve all it could, and leave none for the data.
  const pages = Math.min(MAX_PAGES, Math.floor(limit / 3 / PAGE_BYTES));
  return [CHECK_BOUNDS, `--wasm-max-mem-pages=${pages}`];
}
