import { nodalFunction } from '@partita/assembly';
import type { KeyPath } from '@partita/diagnostics';
import { type Expression, isZero } from '@partita/formula';
import type { Source } from '@partita/integrators';
import { indexRange, transpose } from '@partita/linalg';
import type { Environment } from '../simulation.ts';
import type { Discretization } from './discretization.ts';
import { readPieces } from './medium.ts';
import type { Maxwell } from './settings.ts';

function sumOf(sources: readonly Source[]): Source | undefined {
  if (sources.length === 0) return undefined;
  return (t, weight, out) => {
    for (const source of sources) source(t, weight, out);
  };
}

/** A current that has the given measure at each vertex. Its values are kept, since a step starts where the last ended. */
function currentSource(grid: Discretization, expression: Expression, path: KeyPath, measures: Float64Array): Source {
  const { free, masses } = grid;
  const density = nodalFunction(expression, grid.vertices, {}, path);
  const entries = indexRange(0, free.length).filter((entry) => measures[free[entry]] > 0);
  const scales = Float64Array.from(entries, (entry) => -measures[free[entry]] / Math.sqrt(masses[entry]));
  const values = new Float64Array(entries.length);
  let known = Number.NaN;
  return (t, weight, out) => {
    if (t !== known) for (let k = 0; k < entries.length; k++) values[k] = scales[k] * density(free[entries[k]], t);
    known = t;
    for (let k = 0; k < entries.length; k++) out[entries[k]] += weight * values[k];
  };
}

/** f^v, from the currents in regions and on sheets. */
export function electricSource(settings: Maxwell, grid: Discretization, environment: Environment): Source | undefined {
  const { pieces, pieceOfCell } = readPieces(settings, 'current', environment);
  const corners = grid.mesh.cellDimension + 1;
  const inRegions = pieces.flatMap((expression, piece) => {
    if (isZero(expression)) return [];
    const measures = grid.lump((corner) => Number((pieceOfCell?.[Math.floor(corner / corners)] ?? 0) === piece));
    return currentSource(grid, expression, ['current'], measures);
  });
  const onSheets = grid.walls.currents
    .filter(({ expression }) => !isZero(expression))
    .map(({ expression, path, facets }) =>
      currentSource(
        grid,
        expression,
        path,
        grid.lumpFacets(facets, () => 1),
      ),
    );
  return sumOf([...inRegions, ...onSheets]);
}

/** f^u, from the prescribed values of E. */
export function magneticSource(grid: Discretization): Source | undefined {
  const { wallOf, representatives, vertices } = grid;
  const sources = grid.walls.values.flatMap(({ expression, path }, wall): Source[] => {
    if (isZero(expression)) return [];
    const value = nodalFunction(expression, vertices, {}, path);
    const own = indexRange(0, vertices.count).filter((vertex) => wallOf[vertex] === wall);
    const columnOf = representatives.map((vertex) => (wallOf[vertex] === wall ? vertex : -1));
    const { rowStarts, columns: rows, values } = transpose(grid.scaledCurl(columnOf, vertices.count));
    const source: Source = (t, weight, out) => {
      for (const vertex of own) {
        const field = weight * value(vertex, t);
        for (let k = rowStarts[vertex]; k < rowStarts[vertex + 1]; k++) out[rows[k]] -= values[k] * field;
      }
    };
    return [source];
  });
  return sumOf(sources);
}
