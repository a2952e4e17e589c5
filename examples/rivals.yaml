# Three published codes for this very problem, unchanged, against two of ours. Clone these beside
# this file, and build L-BFGS-B-C's MEX file by its own instructions:
#   https://github.com/jiayuzhou/SLEP          https://github.com/cvxr/TFOCS
#   https://github.com/gpeyre/2021-NonCvxPro   https://github.com/stephenbeckr/L-BFGS-B-C
instances:
  - { generator: uniform, q: 10, lambda: 1 }
solvers:
  - name: pong-dual
    solver: ./pong_dual.m
    input: original
    effort: { option: tol, from: 0.1, factor: 0.1 }
    sources: [./SLEP/SLEP/functions/trace, ./SLEP/Examples/traceNorm] # the second has mytrace.m
  - name: tfocs
    solver: ./tfocs_nuclear.m
    input: original
    effort: maxIts
    # Its manual says to find the interval between restarts by trial. On the paper's instances 50
    # does far better than none, which is the default. Try others with grid: { restart: [30, 50, 100] }.
    options: { restart: 50 }
    sources: [./TFOCS]
  - name: poon-peyre
    solver: ./poon_peyre.m
    input: original
    effort: maxIts
    sources:
      - ./2021-NonCvxPro/code/Demo_MTFeat
      - ./2021-NonCvxPro/code/toolbox
      - ./L-BFGS-B-C/Matlab
  - admm
  - vns
tolerance: 1e-8
limits: { time: 60s }
