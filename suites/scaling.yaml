# yaml-language-server: $schema=../dist/suite.schema.json
# Growth with size, up to (p, q) = (1000, 500).
instances:
  - { generator: uniform, q: [50, 100, 200, 500], lambda: 1 }
solvers: [ipm, admm]
limits: { time: 5m, memory: 1GB }
