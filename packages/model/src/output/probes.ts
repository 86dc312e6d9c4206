import { formatPoint, InputError } from '@partita/diagnostics';
import type { Formula, FormulaContext } from '@partita/formula';
import type { Location, Mesh } from '@partita/mesh';
import { type Frame, FrameSampler } from '@partita/physics';
import type { ProbeValues } from '../summary.ts';

/** A point on a curved boundary or surface misses the flat cells, but by far less than this share of a cell's size. */
const NEAR = 0.25;

function cellSize({ points, cells, cellDimension, spaceDimension }: Mesh, cell: number): number {
  const corners = Array.from(cells.subarray(cell * (cellDimension + 1), (cell + 1) * (cellDimension + 1)));
  const extent = (axis: number): number => {
    const levels = corners.map((vertex) => points[vertex * spaceDimension + axis]);
    return Math.max(...levels) - Math.min(...levels);
  };
  return Math.max(...Array.from({ length: spaceDimension }, (_, axis) => extent(axis)));
}

/** Named points at which every field is read. */
export class Probes {
  private readonly points: [name: string, point: number[]][];
  private sampler: FrameSampler;
  private locations: Location[];

  constructor(probes: Readonly<Record<string, Formula[]>>, mesh: Mesh, formulas: FormulaContext) {
    const { spaceDimension } = mesh;
    this.sampler = new FrameSampler(mesh);
    this.points = Object.entries(probes).map(([name, point]) => [
      name,
      formulas.numbers(point, ['output', 'probes', name]),
    ]);
    this.locations = this.points.map(([name, point]) => {
      const place = { path: ['output', 'probes', name] };
      if (point.length !== spaceDimension)
        throw new InputError(`needs ${spaceDimension} coordinates, but has ${point.length}`, place);
      const location = this.sampler.locate(point);
      if (location.distance <= NEAR * cellSize(mesh, location.cell)) return location;
      const nearest = formatPoint(location.nearest);
      throw new InputError(`${formatPoint(point)} is outside the domain, whose nearest point is ${nearest}`, place);
    });
  }

  /** `frame` is called only if there are probes. */
  read(frame: () => Frame): ProbeValues {
    if (this.points.length === 0) return {};
    const { mesh, fields } = frame();
    if (mesh !== this.sampler.mesh) {
      this.sampler = new FrameSampler(mesh);
      this.locations = this.points.map(([, point]) => this.sampler.locate(point));
    }
    const valuesAt = (location: Location): ProbeValues[string] =>
      Object.fromEntries(
        fields.map((field) => {
          const values = this.sampler.valuesAt(location, field);
          return [field.name, Number.isNaN(values[0]) ? null : field.components === 1 ? values[0] : values];
        }),
      );
    return Object.fromEntries(this.points.map(([name], i) => [name, valuesAt(this.locations[i])]));
  }
}
