import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['packages/*/test/**/*.test.ts', 'test/**/*.test.ts'],
    testTimeout: 120_000,
    isolate: false,
    // The command's bytecode stays out of the home folder.
    env: { XDG_CACHE_HOME: resolve('node_modules/.cache') },
    // The default leaves one core to vitest itself, which has little to do.
    maxWorkers: '100%',
  },
});
