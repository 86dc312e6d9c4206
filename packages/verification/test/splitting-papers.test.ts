import { testCoarseEntries } from './coarse.ts';

testCoarseEntries('sommeijer1981', 40);
testCoarseEntries('hundsdorfer1989', 12);
testCoarseEntries('hundsdorfer1998', 26);
testCoarseEntries('arraras2017', 17);
