// Iteration counts of multigrid from 10^4 to 10^6 unknowns, and of two-level Schwarz from 4 to 256 subdomains.
import { simulate } from '../../dist/model.js';
import { report } from '../harness.js';

const SQUARE = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];
const HOLE = [
  [0.3, 0.5],
  [0.5, 0.55],
  [0.35, 0.7],
];
const DOMAINS = {
  grid: (n) => ({ shape: 'rectangle', divisions: n }),
  'unstructured mesh': (n) => ({ shape: 'polygon', points: SQUARE, holes: [HOLE], size: 1.06 / n }),
};
const COEFFICIENTS = {
  constant: '1',
  'islands of 10^6': 'if(sin(23*x)*sin(19*y) > 0.3, 1e6, 1)',
  'checkerboard of 10^6': 'if(sin(4*pi*x)*sin(4*pi*y) > 0, 1e6, 1)',
};

/** Prints the iterations of each run, and gives the largest count over the first. */
async function growth(label, runs) {
  const counts = [];
  for (const { domain, coefficient = '1', solver } of runs) {
    const summary = await simulate({
      physics: 'weak-form',
      domain,
      fields: { u: { element: 'P1', test: 'v', boundary: { all: { value: 0 } } } },
      residual: { cells: `${coefficient}*dot(grad(u), grad(v)) - v` },
      solver: { tolerance: 1e-8, ...solver },
    });
    counts.push(summary.solver);
  }
  console.log(`  ${label}: ${counts.map((run) => `${run.linearIterations} (${run.unknowns} unknowns)`).join(', ')}`);
  return Math.max(...counts.map((run) => run.linearIterations)) / counts[0].linearIterations;
}

export default async function run() {
  for (const [mesh, domain] of Object.entries(DOMAINS)) {
    for (const [name, coefficient] of Object.entries(COEFFICIENTS)) {
      const runs = [100, 316, 1000].map((n) => ({ domain: domain(n), coefficient, solver: { preconditioner: 'amg' } }));
      report('growth', await growth(`multigrid, ${mesh}, ${name}`, runs), { most: 1.5 });
    }
    const divisions = { 'one mesh': () => 256, 'subdomains of one size': (subdomains) => 32 * Math.sqrt(subdomains) };
    for (const [name, size] of Object.entries(divisions)) {
      const runs = [4, 16, 64, 256].map((subdomains) => ({
        domain: domain(size(subdomains)),
        solver: { preconditioner: 'schwarz', subdomains },
      }));
      report('growth', await growth(`Schwarz on 4, 16, 64, 256 subdomains, ${mesh}, ${name}`, runs), { most: 1.5 });
    }
  }
}
