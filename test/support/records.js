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

/** A steady time, with an interval of ±1%, taken in turns with the other solvers. */
export function steady(instance, solver, seconds, rest = {}) {
  const timing = seconds && {
    timing: 'steady',
    group: 'together',
    samples: 20,
    secondsInterval: [0.99 * seconds, 1.01 * seconds],
    firstSeconds: seconds + 0.01,
  };
  return record(instance, solver, seconds, { ...timing, ...rest });
}

/** A run of Table 1. */
export function paperRun(q, solver, seconds, megabytes, rest = {}) {
  const instance = {
    name: `uniform q=${q} seed=1 λ=1`,
    family: 'uniform λ=1',
    generator: 'uniform',
    seed: 1,
    lambda: 1,
    l: 10 * q,
    p: 2 * q,
    q,
  };
  return steady('', solver, seconds, {
    instance,
    suite: 'table1',
    limits: { seconds: 60 },
    peakBytes: megabytes && megabytes * 2 ** 20,
    ...(seconds && { reducedObjective: 0.45 * q, idleBytes: 2 ** 23, reductionSeconds: 1e-4 * q }),
    ...(solver === 'vns' && { iterations: 36_000 + q, iterationBound: 56_000, absolute: true }),
    ...(solver === 'sdpt3' && { encoding: 'native' }),
    ...(solver === 'csdp' && { encoding: 'arrow', timing: 'cold' }),
    ...rest,
  });
}

export const TEN_SOLVERS = [
  'vns',
  'ipm',
  'admm',
  'cvxpy:CLARABEL',
  'accelerated_proximal_gradient_with_restart',
  'Pong, Tseng, Ji and Ye (dual, 2010)',
  'mine(rho=0.003,mode=over-relaxed)',
  'mine(rho=30,mode=over-relaxed)',
  'TFOCS',
  'poon-peyre-variable-projection',
];

/** A large study with every kind of mark, failure and note. The same arguments give the same records. */
export function madeUpStudy(solvers = TEN_SOLVERS, tolerances = [1e-8]) {
  const run = (q, seed, tolerance, solver, k) => {
    const wobble = 1 + 0.3 * Math.sin(q + 3 * seed + 7 * k);
    const digits = -Math.log10(tolerance);
    const seconds = 2e-5 * 2.1 ** ((7 * k + 3) % 10) * (q / 10) ** (2 + k / 8) * digits * wobble;
    const family = 'correlated condition=10000 λ=0.001·λmax';
    const name = family.replace(' λ', ` q=${q} seed=${seed} λ`);
    const trace = Array.from({ length: 30 }, (_, i) => [
      Math.ceil(1.3 ** i * (k + 1)),
      seconds * 1.3 ** (i - 29),
      10 ** (-digits * (i / 29) ** (1 + k / 4)),
    ]);
    return steady('', solver, seconds > 10 ? undefined : seconds, {
      instance: { name, family, generator: 'correlated', seed, l: 10 * q, p: 2 * q, q },
      tolerance,
      trace,
      reductionSeconds: 1e-4 * q,
      peakBytes: 5e7 + 2e3 * k * q * q,
      idleBytes: 4.5e7,
      solverVersion: `${k}.0.1 (c041093e), Python 3.11.2`,
      blas: 'OpenBLAS Cooperlake',
      ...(k === 3 && { modellingSeconds: 0.02 * q }),
      ...(k === 4 && { effort: 40 * q, effortOption: 'max_iterations' }),
      ...(k === 5 && { timing: 'cold' }),
      ...(k === 8 && q === 20 && { disturbed: true }),
      ...(k === 9 &&
        q === 80 && {
          status: 'failed',
          message: `LinAlgError in /home/me/${'very_long_folder/'.repeat(6)}solve.py: SVD did not converge`,
        }),
    });
  };
  return [10, 20, 40, 80].flatMap((q) =>
    [1, 2].flatMap((seed) =>
      tolerances.flatMap((tolerance) =>
        solvers.map((solver, k) => run(q, seed, tolerance, solver, k)),
      ),
    ),
  );
}
