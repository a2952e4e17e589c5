import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// Many tests wait for a process or a time limit, so one more than the cores keeps those busy.
const workers = Math.min(availableParallelism() + 1, 8);

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    // Tests import the compiled tree, untransformed, because that is what child processes run.
    server: { deps: { external: [/\/dist\//] } },
    env: {
      // Tests run side by side, so their times mean nothing. Those of timing ask for a budget.
      NUCBENCH_TIMING_BUDGET: '0',
      // Under GitHub Actions, the gate's tests would write into the real job's summary.
      GITHUB_STEP_SUMMARY: '',
      // Node parses these certificates at every start, and the tests start it a thousand times.
      // Only the tests of installing need them.
      NODE_EXTRA_CA_CERTS: '',
      REGISTRY_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS ?? '',
    },
    globalSetup: ['test/support/build-first.js'],
    forceRerunTriggers: ['**/*.{ts,m,py,css}'],
    setupFiles: ['test/support/between-tests.js'],
    maxWorkers: workers,
    // With fewer, Vitest 3 may end an idle worker twice when files share processes, and fail.
    minWorkers: workers,
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
