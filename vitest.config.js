import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // Generous on purpose: speed is the benchmark's subject, never a test's.
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
});
