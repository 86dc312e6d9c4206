import { defineConfig } from 'vitest/config';

// These tests need other programs, so `npm test` leaves them out: npx vitest run --config test/peers/vitest.config.js
export default defineConfig({ test: { include: ['test/peers/*.peer.ts'], testTimeout: 120_000 } });
