import { testCoarseEntries } from './coarse.ts';

testCoarseEntries('axelsson2011', 8);
testCoarseEntries('pfhub1', 3);
