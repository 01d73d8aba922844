import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // Much of a test's time is spent waiting for a sandbox or a back-off.
    maxWorkers: Math.min(availableParallelism() + 1, 6),
    // Loading the source afresh for each file costs more than most files' tests.
    isolate: false,
    // Generous on purpose: speed is the benchmark's subject, never a test's.
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
});
