// Saves a geometric sample of iterates with the clock stopped. The referee grades them afterwards.
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { SolveContext } from '../../solvers/solver.js';
import { receive, send, type Snapshot } from './protocol.js';
import { Stopwatch } from './stopwatch.js';

const SPACING = 1.3;

export function readSnapshots(folder: string): Snapshot[] {
  const snapshots: Snapshot[] = [];
  for (let next; (next = receive<Snapshot>(join(folder, 'trace'), `${snapshots.length}`));) {
    snapshots.push(next);
  }
  return snapshots;
}

/** Starts a new trace, in place of any earlier one. */
export function tracer(
  folder: string,
  size: number,
  clock: () => Stopwatch,
): SolveContext['onIterate'] {
  const traceFolder = join(folder, 'trace');
  rmSync(traceFolder, { recursive: true, force: true });
  mkdirSync(traceFolder);
  let [count, next] = [0, 0];
  return (iteration, point) => {
    if (!(iteration >= next && iteration <= Number.MAX_SAFE_INTEGER)) return;
    const seconds = clock().seconds();
    const pause = new Stopwatch();
    const X = typeof point === 'function' ? point() : point;
    if (X?.length === size) {
      send(traceFolder, `${count++}`, {
        iteration,
        seconds,
        X: new Float64Array(X),
      } satisfies Snapshot);
    }
    next = Math.max(iteration + 1, iteration * SPACING);
    clock().exclude(pause.seconds());
  };
}
