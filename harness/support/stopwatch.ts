/** Wall time, less the time that was not the solver's. */
export class Stopwatch {
  private readonly start = performance.now();
  private excluded = 0;

  seconds(): number {
    return (performance.now() - this.start) / 1000 - this.excluded;
  }

  exclude(seconds: number): void {
    this.excluded += seconds;
  }
}
