import type { Model } from '@partita/model';
import type { Frame } from '@partita/physics';
import { solve } from '../runs.ts';
import { type Entry, type Experiment, figures, type Reference } from '../tables.ts';
import { peak, semiDiscreteSolution } from './verwer2011-exact.ts';

const PEAK = '(1 + 99*exp(-2000*((x - 0.5)^2 + (y - 0.5)^2)))';
const SCHEMES = { '2.5': { method: 'trapezoidal' }, '3.1': { implicit: `${PEAK} >= 2` } } as const;

/** Section 4.2.2. The errors are those of 2m + 1 steps; the printed step h/2 gives others. */
function peakedModel(m: number, scheme: keyof typeof SCHEMES): Model {
  return {
    physics: 'maxwell',
    domain: { shape: 'rectangle', divisions: [m, m] },
    permeability: `1/${PEAK}`,
    fields: { E: { initial: 'sin(2*pi*x)*sin(2*pi*y)' } },
    time: { end: 1, step: 1 / (2 * m + 1), ...SCHEMES[scheme] },
  };
}

/** The largest error in E and in H / sqrt(d). A triangle's H is that of its two sides along the axes. */
function scaledError({ mesh, fields }: Frame, m: number, exact: ReturnType<typeof semiDiscreteSolution>): number {
  const { cells, points } = mesh;
  const [{ values: e }, { values: h }] = fields;
  let largest = e.reduce((most, value, vertex) => Math.max(most, Math.abs(value - exact.field[vertex])), 0);
  for (let corner = 0; corner < cells.length; corner++) {
    const cell = Math.floor(corner / 3);
    const ends = [cells[corner], cells[3 * cell + ((corner + 1) % 3)]];
    const [a, b] = [Math.min(...ends), Math.max(...ends)];
    const component = [m + 1, 1].indexOf(b - a);
    if (component < 0) continue;
    const root = Math.sqrt(peak((points[2 * a] + points[2 * b]) / 2, (points[2 * a + 1] + points[2 * b + 1]) / 2));
    const scaled = (2 * component - 1) * root * m * (exact.integral[b] - exact.integral[a]);
    largest = Math.max(largest, Math.abs(h[2 * cell + component] / root - scaled));
  }
  return largest;
}

function experiment(m: number): Experiment {
  return {
    cost: m <= 40 ? 'coarse' : 'full',
    async run() {
      const exact = semiDiscreteSolution(m);
      const findings: Record<string, number> = {};
      for (const scheme of ['2.5', '3.1'] as const) {
        const { solution, solver } = await solve(peakedModel(m, scheme));
        findings[`error ${scheme}`] = scaledError(solution, m, exact);
        findings[`entries ${scheme}`] = Number(solver?.implicitEntries);
      }
      return findings;
    },
  };
}

const RUNS = [20, 40, 80, 160, 320].map((m) => ({ m, experiment: experiment(m) }));

/** Rows are schemes, and columns grids. */
function entries(kind: string, text: string): Entry[] {
  const rows = figures(text);
  return Object.keys(SCHEMES).flatMap((scheme, i) =>
    RUNS.map(({ m, experiment }, j) => ({
      labels: { scheme, m },
      published: rows[i][j],
      experiment,
      finding: `${kind} ${scheme}`,
    })),
  );
}

export const reference: Reference = {
  citation: 'Verwer 2011, Component splitting for semi-discrete Maxwell equations',
  tables: [
    {
      name: 'Table 1, errors',
      quantity: 'largest time error of the scaled fields at t = 1, after 2m + 1 steps',
      tolerance: { relative: 0.005 },
      entries: entries(
        'error',
        `0.209e-1 0.270e-1 0.186e-1 0.724e-2 0.537e-2
         0.123e-1 0.268e-1 0.127e-1 0.720e-2 0.431e-2`,
      ),
    },
    {
      name: 'Table 1, nonzeros',
      quantity: 'entries of the implicit matrix K1^T K1',
      tolerance: { absolute: 0 },
      entries: entries(
        'entries',
        `1729 7449 30889 125769 507529
           13   69   233    965   3753`,
      ),
    },
  ],
};
