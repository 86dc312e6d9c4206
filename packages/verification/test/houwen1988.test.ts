import { testCoarseEntries } from './coarse.ts';

testCoarseEntries('houwen1988', 19);
