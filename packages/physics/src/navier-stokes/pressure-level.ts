import { type FormSpace, MatrixForm, nodesOn } from '@partita/assembly';
import { connectedPieces } from '@partita/linalg';
import { basisIntegrals } from '../weak-form/core/index.ts';
import type { FlowEquations } from './equations.ts';

/** A connected body of fluid without an opening. Only differences of pressure count in it. */
interface Enclosure {
  readonly nodes: Int32Array;
  readonly volume: number;
}

/** What fixes the level of the pressure: openings, or else its mean. Vectors have one entry for each pressure node. */
export class PressureLevel {
  /** The integral of each basis function. */
  readonly weights: Float64Array;
  /** One node of each enclosure. */
  readonly anchors: readonly number[];
  /** 1 at the anchors and on openings. */
  readonly isHeld: Uint8Array;
  private readonly enclosures: Enclosure[];

  constructor(forms: FormSpace, equations: FlowEquations) {
    const { pressure: field } = equations.names;
    const rows = [field];
    const integrals = basisIntegrals(forms, [forms.field(field)]);
    this.weights = integrals.slice();
    forms.team.heap.release(integrals);

    const neighbours = new MatrixForm(forms, [equations.term('p*test(p)')], { rows });
    const pieces = connectedPieces(neighbours.pattern);
    neighbours.release();

    this.isHeld = new Uint8Array(pieces.length);
    for (const { kind, over } of equations.boundaries.weak) {
      if (kind === 'slip') continue;
      for (const node of nodesOn(forms, { field, on: over.name, except: over.except })) this.isHeld[node] = 1;
    }
    const open = new Set(pieces.filter((_, node) => this.isHeld[node]));
    const members: number[][] = [];
    pieces.forEach((piece, node) => {
      members[piece] ??= [];
      members[piece].push(node);
    });
    this.enclosures = members
      .filter((_, piece) => !open.has(piece))
      .map((nodes) => ({
        nodes: Int32Array.from(nodes),
        volume: nodes.reduce((sum, node) => sum + this.weights[node], 0),
      }));
    this.anchors = this.enclosures.map(({ nodes }) => nodes[nodes.length >> 1]);
    for (const anchor of this.anchors) this.isHeld[anchor] = 1;
  }

  /** Takes a uniform source from a residual of div u, so that it adds up to zero. Gives the largest sum before. */
  balance(residual: Float64Array): number {
    let largest = 0;
    for (const { nodes, volume } of this.enclosures) {
      let net = 0;
      for (let i = 0; i < nodes.length; i++) net += residual[nodes[i]];
      for (let i = 0; i < nodes.length; i++) residual[nodes[i]] -= (net / volume) * this.weights[nodes[i]];
      if (Math.abs(net) > Math.abs(largest)) largest = net;
    }
    return largest;
  }

  /** Gives a change of pressure the mean zero in each enclosure. */
  centre(change: Float64Array): void {
    for (const { nodes, volume } of this.enclosures) {
      let total = 0;
      for (let i = 0; i < nodes.length; i++) total += change[nodes[i]] * this.weights[nodes[i]];
      for (let i = 0; i < nodes.length; i++) change[nodes[i]] -= total / volume;
    }
  }
}
