import { testCoarseEntries } from './coarse.ts';

testCoarseEntries('schaefer1996', 3);
testCoarseEntries('ghia1982', 30);
testCoarseEntries('guermond2009', 7);
