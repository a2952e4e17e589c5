# yaml-language-server: $schema=../dist/suite.schema.json
# What cross-validation runs: 20 values of λ, each solve starting from the last answer.
instances:
  - { generator: factor, q: [10, 40], rank: 3, path: 20, pathEnd: 0.01 }
  - { generator: correlated, q: 20, condition: 1e4, path: 20, pathEnd: 1e-4 }
solvers: [vns, ipm, fista, admm, factored]
limits: { time: 10s }
