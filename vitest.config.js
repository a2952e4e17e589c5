import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    // Tests import the compiled tree, untransformed, because that is what child processes run.
    server: { deps: { external: [/\/dist\//] } },
    // Tests run side by side, so their times mean nothing. Those of timing ask for a budget.
    env: { NUCBENCH_TIMING_BUDGET: '0' },
    globalSetup: ['test/support/build-first.js'],
    forceRerunTriggers: ['**/*.{ts,m,py,css}'],
    setupFiles: ['test/support/between-tests.js'],
    maxWorkers: 2,
    minWorkers: 1,
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
