import { testCoarseEntries } from './coarse.ts';

testCoarseEntries('coupling-orders', 6);
testCoarseEntries('davis1983', 3);
testCoarseEntries('heated-ring', 8);
