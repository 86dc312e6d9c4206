import { testCoarseEntries } from './coarse.ts';

testCoarseEntries('verwer2011', 8);
