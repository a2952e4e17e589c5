// A core can be slowed without being taken away: by its other hardware thread, or by its clock. No
// counter shows that, but a fixed piece of native work does.

// The work must keep the core's units full, as a solver does. A hash waits on its own results, and
// read 1.3 times slower where solvers were 1.6 times slower.
const LOAD = Buffer.alloc(2 ** 14);
const PASSES = 60;
const TRIES = 3;

let quickest = Infinity;

/** The seconds that the work takes now: about 40 µs. */
export function readPace(): number {
  let least = Infinity;
  for (let round = 0; round < TRIES; round++) {
    const start = performance.now();
    for (let pass = 0; pass < PASSES; pass++) LOAD.swap64();
    least = Math.min(least, (performance.now() - start) / 1000);
  }
  return least;
}

/** The best pace that this process has met, or been told of. */
export function bestPace(seen = readPace()): number {
  return (quickest = Math.min(quickest, seen));
}
