// Sends the harness a geometric sample of a call's iterates, with the clock stopped.
import type { Shape } from '../../solvers/solver.js';
import { Stopwatch } from '../support/stopwatch.js';
import { send } from './channel.js';
import type { Snapshot } from './protocol.js';

const SPACING = 1.3;

export class Tracer {
  private next = 0;

  constructor(private readonly shape: Shape) {}

  observe(iteration: number, point: Float64Array | (() => Float64Array), clock: Stopwatch): void {
    if (!this.wants(iteration)) return;
    const seconds = clock.seconds();
    const pause = new Stopwatch();
    this.save({ iteration, seconds, X: typeof point === 'function' ? point() : point });
    clock.exclude(pause.seconds());
  }

  save({ iteration, seconds, X }: Snapshot): void {
    if (!this.wants(iteration)) return;
    this.next = Math.max(iteration + 1, iteration * SPACING);
    if (X?.length !== this.shape.rows * this.shape.columns || !Number.isFinite(seconds)) return;
    send({ kind: 'iterate', snapshot: { iteration, seconds, X: new Float64Array(X) } });
  }

  private wants(iteration: number): boolean {
    return iteration >= this.next && iteration <= Number.MAX_SAFE_INTEGER;
  }
}
