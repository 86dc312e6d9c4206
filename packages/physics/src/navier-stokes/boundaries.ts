import { type BoundaryValue, type Domain, FormSpace, Functional, type Source } from '@partita/assembly';
import { InputError, type KeyPath, locating } from '@partita/diagnostics';
import { findBoundary, type Mesh } from '@partita/mesh';
import type { FlowBoundary, Fluid } from './settings.ts';

export type Side = Extract<Domain, { kind: 'boundary' }>;

/** A condition that is a term of the residual. */
export type WeakCondition = { readonly over: Side; readonly path: KeyPath } & (
  | { readonly kind: 'slip' | 'outflow' }
  | { readonly kind: 'pressure' | 'traction'; readonly value: Source }
);

export interface Boundaries {
  readonly prescribed: readonly BoundaryValue[];
  readonly weak: readonly WeakCondition[];
}

const FLAT = 1e-10;

/** Tells how boundaries lie, from means of their outward normal. */
class Orientation {
  private space?: FormSpace;

  constructor(private readonly mesh: Mesh) {}

  /** The axis to which all facets are perpendicular, or -1. */
  axis(over: Side): number {
    return this.mean(over, (axis) => `n[${axis}]^2`).findIndex((square) => square > 1 - FLAT);
  }

  /** Undefined unless the boundary is flat. */
  normal(over: Side): number[] | undefined {
    const normal = this.mean(over, (axis) => `n[${axis}]`);
    return Math.hypot(...normal) > 1 - FLAT ? normal : undefined;
  }

  private mean(over: Side, entry: (axis: number) => string): number[] {
    this.space ??= new FormSpace({ mesh: this.mesh, fields: {} });
    const { space } = this;
    const integral = (formula: string): number => new Functional(space, [{ formula, path: [], over }]).value();
    const area = integral('1');
    return Array.from({ length: this.mesh.spaceDimension }, (_, axis) => integral(entry(axis)) / area);
  }
}

/** The conditions for the velocity `field`. At a node that a wall shares with an inlet or a lid, the wall holds. */
export function readBoundaries({ boundary = {}, regions }: Fluid, field: string, mesh: Mesh): Boundaries {
  const named = Object.keys(boundary).filter((name) => name !== 'all');
  for (const name of named) locating({ path: ['boundary', name], atKey: true }, () => findBoundary(mesh, name));
  const orientation = new Orientation(mesh);
  const prescribed: BoundaryValue[] = [];
  const weak: WeakCondition[] = [];

  for (const [name, given] of Object.entries<FlowBoundary>({ all: 'no-slip', ...boundary })) {
    if (findBoundary(mesh, name).facets.length === 0) continue;
    const path = ['boundary', name];
    const over: Side = { kind: 'boundary', name, except: name === 'all' ? named : [], regions: regions?.map(String) };
    const place = { field, on: name, except: over.except };
    const wall = { ...place, formula: 0, path: [...path, 'velocity'], prevails: true };
    if (given === 'no-slip') prescribed.push(wall);
    else if (given === 'outflow') weak.push({ kind: given, over, path });
    else if (given === 'slip') {
      const component = orientation.axis(over);
      if (component < 0) weak.push({ kind: given, over, path });
      else prescribed.push({ ...wall, component });
    } else {
      const [kind, ...others] = Object.keys(given) as (keyof typeof given)[];
      if (kind === undefined || others.length > 0) {
        throw new InputError("needs exactly one of 'velocity', 'inflow', 'pressure' and 'traction'", { path });
      }
      const shape = kind === 'velocity' || kind === 'traction' ? [mesh.spaceDimension] : [];
      const value = { formula: given[kind] ?? 0, path: [...path, kind], shape };
      if (kind === 'velocity') prescribed.push({ ...place, ...value });
      else if (kind === 'inflow') {
        const normal = orientation.normal(over);
        if (!normal) throw new InputError("needs a flat boundary; give this one a 'velocity'", { path: value.path });
        const where = { speed: value, outwards: { formula: normal, path } };
        prescribed.push({ ...place, formula: '-speed*outwards', where, path: value.path });
      } else weak.push({ kind, over, path, value });
    }
  }
  if (regions) prescribed.push({ field, on: { rim: true }, formula: 0, path: ['regions', 0], prevails: true });
  return { prescribed, weak };
}
