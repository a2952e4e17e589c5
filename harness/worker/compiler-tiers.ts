// When V8 optimises a function. The code that it makes is the same either way.
import { getHeapCodeStatistics, getHeapStatistics, setFlagsFromString } from 'node:v8';

/** V8's own thresholds would need seconds to find a solve of a millisecond worth optimising. */
const EAGER = { interruptBudget: 8000, invocations: 300, wasmBudget: 20_000 };
/** V8's own. An eager compiler would go on compiling code of no weight inside the timed calls. */
const USUAL = { interruptBudget: 67_584, invocations: 3000, wasmBudget: 1_800_000 };

/** Counting the code walks the whole heap, which would take too long beyond this. */
const MOST_HEAP_BYTES = 2 ** 26;

let isEager = false;

export function machineCodeBytes(): number | undefined {
  const isSmall = getHeapStatistics().used_heap_size < MOST_HEAP_BYTES;
  return isSmall ? getHeapCodeStatistics().code_and_metadata_size : undefined;
}

export function setCompilerEager(eager: boolean): void {
  if (eager === isEager) return;
  isEager = eager;
  const { interruptBudget, invocations, wasmBudget } = eager ? EAGER : USUAL;
  const hasBudget = Number.parseInt(process.versions.v8) < 12;
  setFlagsFromString(
    hasBudget
      ? `--interrupt-budget=${interruptBudget}`
      : `--invocation-count-for-turbofan=${invocations}`,
  );
  setFlagsFromString(`--wasm-tiering-budget=${wasmBudget}`);
}
