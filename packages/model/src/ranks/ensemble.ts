// Ranks work as a team of threads does. One leads: it runs the model as ordinary sequential code, keeps the folder and
// talks to the user. Each of its calls of the simulation is an order, which all ranks carry out on their parts.

import type { Snapshot } from '@partita/integrators';
import type { Location, Mesh } from '@partita/mesh';
import type { Ranks } from '@partita/parallel';
import type { Details, Frame, Measures, Simulation } from '@partita/physics';
import { Breather } from '../breather.ts';
import { Duties } from './duties.ts';
import { joinPieces } from './pieces.ts';

const ORDERS = ['advance', 'measure', 'pieces', 'write', 'sample', 'save', 'restore', 'dismiss'] as const;
type Order = (typeof ORDERS)[number];

/** One reduction carries the order and a step's limit to all ranks, and to the leader whether any was interrupted. */
function pass(ranks: Ranks, code: number, limit: number, isInterrupted: boolean): Float64Array {
  const word = Float64Array.of(code, limit, Number(isInterrupted));
  ranks.sumEach(word);
  return word;
}

/** The simulations of all ranks, as one on the leader. */
export class Ensemble implements Simulation {
  readonly span: Simulation['span'];
  readonly clock: Simulation['clock'];
  private readonly duties: Duties;

  /** `onInterruption` hears when the signal of another rank is aborted. */
  constructor(
    private readonly own: Simulation,
    private readonly mesh: Mesh,
    readonly ranks: Ranks,
    private readonly onInterruption: () => void,
  ) {
    [this.span, this.clock] = [own.span, own.clock];
    this.duties = new Duties(own);
  }

  advance(limit: number): void {
    this.order('advance', limit);
    this.own.advance(limit);
  }

  /** Gathers the whole solution. */
  frame(): Frame {
    return joinPieces(this.mesh, this.order('pieces').pieces());
  }

  measure(): Measures {
    return this.order('measure').measure();
  }

  details(): Details {
    const { decomposition, solver } = this.own.details?.() ?? {};
    return { decomposition, solver };
  }

  save(): Snapshot {
    return this.order('save').save();
  }

  restore(snapshot: Snapshot): void {
    this.order('restore').restore(snapshot);
  }

  writePieces(paths: readonly string[]): ReturnType<Duties['write']> {
    return this.order('write').write(paths);
  }

  sample(locations: readonly Location[]): ReturnType<Duties['sample']> {
    return this.order('sample').sample(locations);
  }

  /** Ends `follow` on the other ranks. */
  dismiss(): void {
    this.order('dismiss').ownFrame();
  }

  private order(order: Order, limit = 0): Duties {
    const [, , interrupted] = pass(this.ranks, ORDERS.indexOf(order), limit, false);
    if (interrupted > 0) this.onInterruption();
    return this.duties;
  }
}

/** Carries out the leader's orders, and gives this rank's piece of the last frame. */
export async function follow(simulation: Simulation, ranks: Ranks, signal?: AbortSignal): Promise<Frame> {
  const duties = new Duties(simulation);
  const breather = new Breather();
  for (;;) {
    const [code, limit] = pass(ranks, 0, 0, signal?.aborted ?? false);
    const order = ORDERS[code];
    if (order === 'dismiss') return duties.ownFrame();
    if (order === 'advance') simulation.advance(limit);
    else duties[order]();
    if (breather.isDue) await breather.breathe();
  }
}
