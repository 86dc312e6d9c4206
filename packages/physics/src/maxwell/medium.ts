import { type Curl, describeNode, type Nodes, nodalFunction } from '@partita/assembly';
import { formatNumber, InputError } from '@partita/diagnostics';
import { constant, type Expression } from '@partita/formula';
import { centroids, type Mesh } from '@partita/mesh';
import { type Piecewise, readByRegion } from '../by-region.ts';
import type { Environment } from '../simulation.ts';
import type { Maxwell } from './settings.ts';

type Property = 'permittivity' | 'permeability' | 'conductivity';

/** The permittivity and conductivity at each entry of `mesh.cells`, and the permeability at each of `curl.rowOf`. */
export type Medium = Readonly<Record<Property, Float64Array>>;

/** A formula is read this share of the way into a cell, so that a jump along its side counts on the proper side. */
const INSET = 1e-7;

export function nodesAt(points: Float64Array, dimension: number): Nodes {
  return { points, dimension, count: points.length / dimension };
}

/** Reads a setting that is a formula, or one for each region. */
export function readPieces(
  settings: Maxwell,
  key: Property | 'current',
  { mesh, formulas }: Environment,
): Piecewise<Expression> {
  const vacuum = key === 'permittivity' || key === 'permeability' ? 1 : 0;
  const dependencies = { space: mesh.spaceDimension, time: key === 'current' };
  return readByRegion(
    settings[key] ?? vacuum,
    mesh,
    [key],
    (given, path) => formulas.formula(given, path, dependencies),
    {
      // A permittivity of 1 would be far from vacuum in most units, so only a zero is taken for granted.
      otherwise: vacuum === 0 ? constant(0) : undefined,
    },
  );
}

/** The `points` that `indices` name, equally many for each cell, moved just inside it. */
function insetNodes(mesh: Mesh, centres: Float64Array, points: Float64Array, indices: Int32Array): Nodes {
  const dimension = mesh.spaceDimension;
  const perCell = (dimension * indices.length) / centres.length;
  const inset = new Float64Array(dimension * indices.length);
  for (let i = 0; i < indices.length; i++) {
    for (let axis = 0; axis < dimension; axis++) {
      const x = points[dimension * indices[i] + axis];
      inset[dimension * i + axis] = x + INSET * (centres[dimension * Math.floor(i / perCell) + axis] - x);
    }
  }
  return nodesAt(inset, dimension);
}

export function readMedium(settings: Maxwell, curl: Curl, environment: Environment): Medium {
  const { mesh } = environment;
  const dimension = mesh.spaceDimension;
  const centres = centroids(mesh);
  const sample = (key: Property, nodes: Nodes, perCell: number): Float64Array => {
    const { pieces, pieceOfCell } = readPieces(settings, key, environment);
    const functions = pieces.map((piece) => nodalFunction(piece, nodes));
    const mayVanish = key === 'conductivity';
    const values = new Float64Array(nodes.count);
    for (let i = 0; i < values.length; i++) {
      values[i] = functions[pieceOfCell?.[Math.floor(i / perCell)] ?? 0](i, 0);
      if (Number.isFinite(values[i]) && (values[i] > 0 || (mayVanish && values[i] === 0))) continue;
      const place = describeNode(nodes, i);
      const wanted = mayVanish ? 'zero or positive' : 'positive';
      throw new InputError(`must be ${wanted}, but is ${formatNumber(values[i])} at ${place}`, { path: [key] });
    }
    return values;
  };
  const corners = insetNodes(mesh, centres, mesh.points, mesh.cells);
  return {
    permittivity: sample('permittivity', corners, dimension + 1),
    conductivity: sample('conductivity', corners, dimension + 1),
    permeability: sample('permeability', insetNodes(mesh, centres, curl.points, curl.rowOf), dimension),
  };
}
