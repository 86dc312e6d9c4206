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
import type { DecompositionSummary } from '../simulation.ts';
import type { SplitChoice, SplitRequest, SplitTransport } from './discretization.ts';

function colourBits(subdomains: SubdomainInput<unknown>['subdomains'], count: number): Uint8Array {
  const bits = new Uint8Array(count);
  for (const [colour, patches] of subdomains.entries()) {
    for (const { cells } of patches) for (let i = 0; i < cells.length; i++) bits[cells[i]] |= 1 << colour;
  }
  return bits;
}

export interface Decomposition extends Pick<SubdomainInput<unknown>, 'subdomains'> {
  readonly summary: DecompositionSummary;
  /** If the subdomains are those of one rank: makes their crew act as that of all. */
  spread?(crew: SubdomainCrew): SubdomainCrew;
}

export function decompose(
  sites: Sites,
  connectivity: Connectivity,
  { layout = 'bands', ...options }: SplitChoice,
): Decomposition {
  if (layout === 'directions') {
    const reason = "splitting by directions needs 'discretization: finite-difference'";
    throw new InputError(reason, { path: ['decomposition', 'layout'] });
  }
  const partition = LAYOUTS[layout](sites, options);
  const subdomains = findSubdomains(connectivity, partition);
  const { blocks, overlap } = partition;
  const counts = { colours: subdomains.length, subdomains: subdomains.flat().length };
  return { subdomains, summary: { layout, ...counts, ...(layout !== 'none' && { blocks, overlap }) } };
}

/** Splits a problem's transport by a partition of unity, with one implicit part for each colour. */
export function subdomainTransport<Problem>(
  job: Job<SubdomainInput<Problem>, SubdomainCrew>,
  problem: Problem,
  { subdomains, summary, spread }: Decomposition,
  { newton, space, linearized }: SplitRequest,
): SplitTransport {
  const hired = space.team.hire(job, { problem, subdomains, newton, linearized });
  const crew = spread?.(hired) ?? hired;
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
  return {
    implicit: subdomains.map((_, colour) => partOf(colour)),
    addImplicit: crew.addAllRates,
    addDecayRates(t, u, out) {
      for (const colour of subdomains.keys()) crew.addDecayRatesOf(colour, t, u, out);
    },
    isLinearized: linearized,
    ...(linearized && { beginStep: (t, _dt, u) => crew.linearize(t, u), addExplicit: crew.addRemainders }),
    colours:
      subdomains.length > 1 && !spread ? () => colourBits(subdomains, subdomains[0][0].weights.length) : undefined,
    summary,
  };
}
