import { formatPoint, InputError } from '@partita/diagnostics';
import type { Formula, FormulaContext } from '@partita/formula';
import type { Location, Mesh } from '@partita/mesh';
import { type Frame, FrameSampler } from '@partita/physics';
import type { Ensemble } from '../ranks/ensemble.ts';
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
    this.sampler = new FrameSampler(mesh);
    this.points = Object.entries(probes).map(([name, point]) => [
      name,
      formulas.vector(point, ['output', 'probes', name], mesh.spaceDimension),
    ]);
    this.locations = this.points.map(([name, point]) => {
      const place = { path: ['output', 'probes', name] };
      const location = this.sampler.locate(point);
      if (location.distance <= NEAR * cellSize(mesh, location.cell)) return location;
      const nearest = formatPoint(location.nearest);
      throw new InputError(`${formatPoint(point)} is outside the domain, whose nearest point is ${nearest}`, place);
    });
  }

  /** `frame` is called only if there are probes, and no `ensemble` whose ranks read them where they lie. */
  read(frame: () => Frame, ensemble?: Ensemble): ProbeValues {
    if (this.points.length === 0) return {};
    const samples = ensemble?.sample(this.locations) ?? this.sample(frame());
    const shown = (values: number[]) => (Number.isNaN(values[0]) ? null : values.length === 1 ? values[0] : values);
    const valuesAt = (i: number) => Object.fromEntries(samples[i].map(([name, values]) => [name, shown(values)]));
    return Object.fromEntries(this.points.map(([name], i) => [name, valuesAt(i)]));
  }

  private sample({ mesh, fields }: Frame): [name: string, values: number[]][][] {
    if (mesh !== this.sampler.mesh) {
      this.sampler = new FrameSampler(mesh);
      this.locations = this.points.map(([, point]) => this.sampler.locate(point));
    }
    return this.locations.map((location) =>
      fields.map((field) => [field.name, this.sampler.valuesAt(location, field)]),
    );
  }
}
