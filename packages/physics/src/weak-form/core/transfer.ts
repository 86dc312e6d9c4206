import { type FormSpace, PointFunction } from '@partita/assembly';

/** Interpolates the unknowns `from` a coarse mesh `to` a refinement of it, in which each cell has one of `parents`. */
export function transfer(
  coarse: FormSpace,
  from: Float64Array,
  fine: FormSpace,
  to: Float64Array,
  parents: Int32Array,
): void {
  const size = fine.mesh.spaceDimension;
  for (const { name, path, nodes, components, offset } of fine.unknowns) {
    const field = new PointFunction(coarse, { formula: name, path });
    const isDone = new Uint8Array(nodes.count);
    // A periodic node has several places, and only that of the cell at hand lies in its parent.
    const places = nodes.degree === 0 ? undefined : fine.geometry.placesOfCells(nodes.degree);
    nodes.ofCells.forEach((node, i) => {
      const cell = Math.floor(i / nodes.width);
      if (isDone[node] || !nodes.zones.includes(fine.geometry.zoneOf[cell])) return;
      isDone[node] = 1;
      const [points, place] = places ? [fine.geometry.points, places[i]] : [nodes.points, node];
      const site = field.within(parents[cell], points.subarray(size * place, size * (place + 1)));
      to.set(field.at(site, from), offset + components * node);
    });
  }
}
