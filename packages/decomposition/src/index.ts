export { LAYOUTS } from './layouts/index.ts';
export type { LayoutOptions, Sites } from './layouts/partition.ts';
export { assignSubdomains, crewOnRanks } from './on-ranks.ts';
export { defineSubdomainJob, type SubdomainCrew, type SubdomainInput } from './subdomain-job.ts';
export { type Connectivity, findSubdomains } from './subdomains.ts';
