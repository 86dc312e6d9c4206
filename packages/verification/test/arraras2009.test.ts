import { testCoarseEntries } from './coarse.ts';

testCoarseEntries('arraras2009');
