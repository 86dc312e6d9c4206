// The parts of this package that run in a browser, for the web page.
export { tables as COLOUR_TABLES } from '../generated/colour-maps.ts';
export { digitsFor, extentOf, type Interval, linearTicks, roundNumber, typeset, widened } from './picture/ticks.ts';
export * from './report/packets.ts';
