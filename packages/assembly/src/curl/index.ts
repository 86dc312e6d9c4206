export { type Curl, staggeredCurl, triangleCurl } from './curl.ts';
export { LocalLimits } from './local-limits.ts';
