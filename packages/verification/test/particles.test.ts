import { testCoarseEntries } from './coarse.ts';

testCoarseEntries('glowinski2001', 4);
