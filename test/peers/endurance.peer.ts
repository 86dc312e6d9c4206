import { test } from 'vitest';
import { killAndResume, runMany } from '../endurance.ts';

test('killed at 50 seeded moments, every resumed run ends as the unbroken one', () => killAndResume(50), 600_000);

test('200 runs in one process leak no threads or memory', () => runMany(200), 600_000);
