export function record(instance, solver, seconds, rest = {}) {
  return {
    version: 1,
    instance: { name: instance, l: 100, p: 20, q: 10 },
    solver,
    repeat: 1,
    status: seconds === undefined ? 'timeout' : 'solved',
    ...(seconds === undefined
      ? { message: 'too slow' }
      : { seconds, error: 1e-10, iterations: 50, peakBytes: 5e7 }),
    tolerance: 1e-8,
    limits: { seconds: 10 },
    environment: { cpu: 'one' },
    ...rest,
  };
}

export function jsonLines(records) {
  return records.map((one) => `${JSON.stringify(one)}\n`).join('');
}
