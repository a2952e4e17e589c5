# Three published codes for this very problem, unchanged, against ours. Clone these beside
# this file, and build L-BFGS-B-C's MEX file by its own instructions:
#   https://github.com/jiayuzhou/SLEP          https://github.com/cvxr/TFOCS
#   https://github.com/gpeyre/2021-NonCvxPro   https://github.com/stephenbeckr/L-BFGS-B-C
instances:
  - { generator: uniform, q: 20, lambda: 1 }
  - { generator: factor, q: 20, rank: 3, lambdaFraction: 0.1 }
  - { generator: correlated, q: 10, condition: 1e2, lambdaFraction: 1e-3 }
  - { generator: factor, q: 10, rank: 3, path: 10, pathEnd: 0.01 }
solvers:
  - name: pong-dual
    solver: ./pong_dual.m
    input: original
    effort: { option: tol, from: 0.1, factor: 0.1 }
    # Gradient projection with a line search. The default, 3, is accelerated, and takes far more
    # iterations near the λ that gives zero.
    options: { alg: 2 }
    sources: [./SLEP/SLEP/functions/trace, ./SLEP/Examples/traceNorm] # the second has mytrace.m
  - name: tfocs
    solver: ./tfocs_nuclear.m
    input: original
    effort: { option: maxIts, budget: 25s }
    # The gradient's test for a restart is far better on some problems, and the function's on others.
    grid: { autoRestart: [gradient, function] }
    sources: [./TFOCS]
  - name: poon-peyre
    solver: ./poon_peyre.m
    input: original
    effort: maxIts
    sources:
      - ./2021-NonCvxPro/code/Demo_MTFeat
      - ./2021-NonCvxPro/code/toolbox
      - ./L-BFGS-B-C/Matlab
  - vns
  - ipm
  - fista
  - admm
  - factored
tolerance: 1e-8
trace: false
limits: { time: 10s }
