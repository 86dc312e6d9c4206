import {
  type Connectivity,
  findSubdomains,
  LAYOUTS,
  type Sites,
  type SubdomainCrew,
  type SubdomainInput,
} from '@partita/decomposition';
import { InputError } from '@partita/diagnostics';
import type { ImplicitPart } from '@partita/integrators';
import type { Job } from '@partita/parallel';
import type { SplitRequest, SplitTransport } from './discretization.ts';

function colourBits(subdomains: SubdomainInput<unknown>['subdomains'], count: number): Uint8Array {
  const bits = new Uint8Array(count);
  for (const [colour, patches] of subdomains.entries()) {
    for (const { cells } of patches) for (let i = 0; i < cells.length; i++) bits[cells[i]] |= 1 << colour;
  }
  return bits;
}

/** Splits a problem's transport by a partition of unity, with one implicit part for each colour. */
export function subdomainTransport<Problem>(
  job: Job<SubdomainInput<Problem>, SubdomainCrew>,
  problem: Problem,
  sites: Sites,
  connectivity: Connectivity,
  { layout = 'bands', newton, space, linearized, ...options }: SplitRequest,
): SplitTransport {
  if (layout === 'directions') {
    const reason = "splitting by directions needs 'discretization: finite-difference'";
    throw new InputError(reason, { path: ['decomposition', 'layout'] });
  }
  const partition = LAYOUTS[layout](sites, options);
  const subdomains = findSubdomains(connectivity, partition);
  const crew = space.team.hire(job, { problem, subdomains, newton, linearized });
  const increment = space.create();
  const partOf = (colour: number): ImplicitPart => ({
    evaluate(t, u, out) {
      space.fill(out, 0);
      crew.addRate(colour, t, 1, u, out);
    },
    solve(t, gamma, rhs, v) {
      space.combine(increment, [1, rhs], [-1, v]);
      crew.addRate(colour, t, gamma, v, increment);
      crew.correct(colour, t, gamma, t, v, increment);
      space.combine(v, [1, v], [1, increment]);
    },
    correct: (t, gamma, anchor, change) => crew.correct(colour, t, gamma, anchor.t, anchor.u, change),
  });
  const { blocks, overlap } = partition;
  return {
    implicit: subdomains.map((_, colour) => partOf(colour)),
    addImplicit: crew.addAllRates,
    addDecayRates: crew.addDecayRates,
    isLinearized: linearized,
    ...(linearized && { beginStep: (t, _dt, u) => crew.linearize(t, u), addExplicit: crew.addRemainders }),
    colours: subdomains.length > 1 ? () => colourBits(subdomains, sites.centres.length / sites.dimension) : undefined,
    summary: {
      layout,
      colours: subdomains.length,
      subdomains: subdomains.flat().length,
      ...(layout !== 'none' && { blocks, overlap }),
    },
  };
}
