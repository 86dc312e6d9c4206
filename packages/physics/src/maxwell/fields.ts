import { type NodalFunction, type Nodes, nodalFunction } from '@partita/assembly';
import { InputError, type KeyPath } from '@partita/diagnostics';
import type { Formula, FormulaContext } from '@partita/formula';
import type { MaxwellState } from '@partita/integrators';
import type { Field } from '../frame.ts';
import type { FieldError, Measures } from '../simulation.ts';
import { statisticsOf } from '../statistics.ts';
import type { Discretization } from './discretization.ts';
import { nodesAt } from './medium.ts';
import type { Maxwell } from './settings.ts';

type Unknowns = Pick<MaxwellState, 'u' | 'v'>;

function norms(measures: Float64Array, error: (i: number) => number): FieldError {
  const squares = measures.map((measure, i) => measure && error(i) ** 2);
  const { max, integral } = statisticsOf(squares, measures);
  return { l2: Math.sqrt(integral), max: Math.sqrt(max) };
}

/** Passes between the scaled unknowns and the fields E and H that users give and see. */
export class Fields {
  private readonly given: NonNullable<Maxwell['fields']>;
  private readonly prescribed: NodalFunction[];
  private readonly exact: { E?: NodalFunction; H?: NodalFunction };
  /** u divided by H. */
  private readonly scales: Float64Array;

  constructor(
    { fields = {} }: Maxwell,
    private readonly grid: Discretization,
    private readonly formulas: FormulaContext,
  ) {
    const { E, H } = fields;
    this.given = fields;
    this.prescribed = grid.walls.values.map(({ expression, path }) =>
      nodalFunction(expression, grid.vertices, {}, path),
    );
    this.exact = {
      E: E?.exact === undefined ? undefined : this.read(E.exact, ['fields', 'E', 'exact'], grid.vertices),
      H: H?.exact === undefined ? undefined : this.readMagnetic(H.exact, 'exact'),
    };
    this.scales = grid.rowMeasures.map((measure, row) => Math.sqrt(measure * grid.permeabilities[row]));
  }

  initial(t: number): Unknowns {
    const { masses, free, vertices } = this.grid;
    const electric = this.read(this.given.E?.initial ?? 0, ['fields', 'E', 'initial'], vertices);
    const magnetic = this.readMagnetic(this.given.H?.initial ?? 0, 'initial');
    return {
      u: this.scales.map((scale, row) => scale * magnetic(row, t)),
      v: masses.map((mass, entry) => Math.sqrt(mass) * electric(free[entry], t)),
    };
  }

  frameFields(t: number, { u, v }: Unknowns): Field[] {
    const { entryOf, masses, wallOf, representatives, permeabilities, medium, curl, mesh } = this.grid;
    const electric = new Float64Array(entryOf.length).map((_, vertex) => {
      const [entry, own] = [entryOf[vertex], representatives[vertex]];
      return entry < 0 ? this.prescribed[wallOf[own]](own, t) : v[entry] / Math.sqrt(masses[entry]);
    });
    const magnetic = medium.permeability.map((permeability, i) => {
      const row = curl.rowOf[i];
      return (u[row] / this.scales[row]) * (permeabilities[row] / permeability);
    });
    return [
      { name: 'E', location: 'vertex', components: 1, values: electric },
      { name: 'H', location: 'cell', components: mesh.cellDimension, values: magnetic },
    ];
  }

  /** The error of each component of H is taken where that component lives. */
  measure(t: number, state: Unknowns): Measures['fields'] {
    const { vertexMeasures, cellMeasures, rowMeasures, mesh } = this.grid;
    const [{ values: e }, { values: h }] = this.frameFields(t, state);
    const { E, H } = this.exact;
    const sizes =
      mesh.cellDimension === 1 ? h : cellMeasures.map((_, cell) => Math.hypot(h[2 * cell], h[2 * cell + 1]));
    return {
      E: {
        ...statisticsOf(e, vertexMeasures),
        ...(E && { error: norms(vertexMeasures, (vertex) => e[vertex] - E(vertex, t)) }),
      },
      H: {
        ...statisticsOf(sizes, cellMeasures),
        ...(H && { error: norms(rowMeasures, (row) => state.u[row] / this.scales[row] - H(row, t)) }),
      },
    };
  }

  private read(formula: Formula, path: KeyPath, nodes: Nodes): NodalFunction {
    return nodalFunction(this.formulas.formula(formula, path, { space: nodes.dimension, time: true }), nodes, {}, path);
  }

  /** A function of the entry of u. */
  private readMagnetic(given: Formula | Formula[], key: string): NodalFunction {
    const { curl, mesh } = this.grid;
    const dimension = mesh.cellDimension;
    const path = ['fields', 'H', key];
    if (given === 0) return () => 0;
    const list = [given].flat();
    if (list.length !== dimension) {
      const wanted = dimension === 1 ? 'one formula on an interval' : 'two formulas, [Hx, Hy], on a plane domain';
      throw new InputError(`H takes ${wanted}`, { path });
    }
    const nodes = nodesAt(curl.points, dimension);
    const components = list.map((formula, k) => this.read(formula, Array.isArray(given) ? [...path, k] : path, nodes));
    const componentOf = new Uint8Array(nodes.count);
    for (let i = 0; i < curl.rowOf.length; i++) componentOf[curl.rowOf[i]] = i % dimension;
    return (row, t) => components[componentOf[row]](row, t);
  }
}
