import { testCoarseEntries } from './coarse.ts';

testCoarseEntries('hysing2009', 6);
testCoarseEntries('drops', 2);
