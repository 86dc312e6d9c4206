// Mimetic differences on the cells of a logically rectangular grid.
import {
  blocksOf,
  describeNode,
  diffusionCheck,
  interpolationWeights,
  type MimeticProblem,
  mimeticOperators,
  quadGrid,
  unsplitMimeticOperator,
  variation,
} from '@partita/assembly';
import { defineSubdomainJob } from '@partita/decomposition';
import { InputError } from '@partita/diagnostics';
import { dependsOn, ZERO } from '@partita/formula';
import { cellMeasures } from '@partita/mesh';
import type { Environment } from '../../simulation.ts';
import type { Discretization } from '../discretization.ts';
import type { Equation } from '../equations.ts';
import { cellSites } from '../finite-element.ts';
import { entryMasses } from '../masses.ts';
import type { ReactionDiffusion } from '../settings.ts';
import { decompose, subdomainTransport } from '../subdomain-transport.ts';
import { cellField } from './cell-values.ts';
import { roughnessWarning, stabilityWarning } from './doubts.ts';
import { dataCheck, mimeticField, separateSource } from './fields.ts';
import { admittedGrid } from './limits.ts';

export { refuseMimeticKeys } from './limits.ts';

const subdomainJob = defineSubdomainJob('reaction-diffusion/mimetic', (problem: MimeticProblem) => {
  const { fields, grid } = problem;
  const cells = { count: grid.areas.length, dimension: 2, points: grid.centres };
  return {
    assemble: mimeticOperators(problem),
    describeEntry: (entry) =>
      `${fields[entry % fields.length].name} at ${describeNode(cells, Math.floor(entry / fields.length))}`,
  };
});

export function mimeticDifferences(
  equations: readonly Equation[],
  { mesh, team, warn }: Environment,
  settings: ReactionDiffusion,
): Discretization {
  const grid = quadGrid(mesh, admittedGrid(mesh, equations, settings));
  const { form = 'symmetric', linearized } = settings.mimetic ?? {};
  const doubt = form !== 'consistent' && roughnessWarning(grid);
  if (doubt) warn(doubt);

  const names = equations.map(({ name }) => name);
  const parted = form === 'paper' ? equations.map((equation) => separateSource(equation, names)) : undefined;
  const fields = equations.map((equation, f) => mimeticField(equation, parted?.[f].source ?? ZERO, mesh, grid));
  const interpolates = form === 'paper' && fields.some(({ diffusion }) => diffusion.some((k) => dependsOn(k, names)));
  const blocks = blocksOf(grid, form === 'paper' ? 3 : 2);
  const problem = { form, grid, blocks, fields, interpolation: interpolates ? interpolationWeights(grid) : undefined };

  const nodes = { count: grid.areas.length, dimension: 2, points: grid.centres };
  const triangles = cellMeasures(mesh);
  const measureWithin = (marks?: Int32Array, mark = 0): Float64Array => {
    const part = (triangle: number): number => (marks?.[triangle] === mark ? triangles[triangle] : 0);
    return marks ? grid.areas.map((_, cell) => part(2 * cell) + part(2 * cell + 1)) : grid.areas;
  };
  const prescribed = equations.map(() => []);
  const masses = entryMasses(equations, measureWithin, prescribed, team.heap);
  const cellNodes = mesh.cells.map((_, corner) => corner / 6);
  const checkDiffusion = diffusionCheck({ mesh, nodes, cellNodes, fields, ...masses });
  const checkData = dataCheck(equations, fields, mesh, nodes);
  let awaitsJudgement = form === 'consistent';
  const method = settings.time?.method;
  const linearizes = linearized ?? (method === 'fsrk' || method === 'hundsdorfer-verwer');
  return {
    nodes,
    ...masses,
    prescribed,
    reactions: parted?.map(({ rest }) => rest),
    measureWithin,
    checkDiffusion(t, u) {
      checkData(t);
      const largest = checkDiffusion(t, u);
      const risk = awaitsJudgement && stabilityWarning(grid, nodes, fields, t, u);
      if (risk) warn(risk);
      awaitsJudgement = false;
      return largest;
    },
    // The partition of unity weighs whole blocks. Around a vertex, that keeps each part conservative. Around a cell, it
    // scales the operator's rows, as equation 6 does.
    split: (request) =>
      subdomainTransport(
        subdomainJob,
        problem,
        decompose(
          { ...cellSites(mesh), centres: blocks.centres },
          { nodeCount: nodes.count, nodesPerCell: blocks.width ** 2, cellNodes: blocks.cells },
          request,
        ),
        { ...request, linearized: linearizes && variation(fields) === 'with the solution' },
      ),
    unsplit() {
      if (linearized) throw new InputError('needs a splitting method', { path: ['mimetic', 'linearized'] });
      return unsplitMimeticOperator(problem);
    },
    onMesh: (values) => cellField(mesh, grid, values),
  };
}
