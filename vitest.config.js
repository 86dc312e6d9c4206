import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['packages/*/test/**/*.test.ts', 'test/**/*.test.ts'],
    testTimeout: 120_000,
    isolate: false,
    // The default leaves one core to vitest itself, which has little to do.
    maxWorkers: '100%',
  },
});
