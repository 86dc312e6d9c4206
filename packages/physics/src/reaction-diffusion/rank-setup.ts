// A rank's way from the whole mesh, which it only reads and cuts, to the masses and initial values of its own part.
import type { Ranks } from '@partita/parallel';
import type { Frame } from '../frame.ts';
import { alone, type Part } from '../on-ranks.ts';
import type { Environment } from '../simulation.ts';
import { readStepping } from '../time.ts';
import type { Discretize } from './discretization.ts';
import { readEquations } from './equations.ts';
import { onVertices, type RankShare } from './finite-element.ts';
import type { NodalSystem } from './nodal-system.ts';
import { shareCells, shareSubdomains } from './rank-share.ts';
import type { ReactionDiffusion, ReactionDiffusionTime } from './settings.ts';
import { readSplitChoice } from './split-choice.ts';
import { VertexNodes } from './vertex-nodes.ts';

/** Discretizes a model, and gives its initial state. */
type SetUp<Setup> = (environment: Environment, discretize: Discretize) => Promise<Setup>;

function setUpOn<Setup>(share: RankShare, environment: Environment, setUp: SetUp<Setup>): Promise<Setup> {
  const { mesh } = share.submesh;
  return setUp({ ...environment, mesh }, (equations, own) =>
    onVertices(equations, own, new VertexNodes(mesh), undefined, share),
  );
}

/**
 * The default subdomains depend on the largest diffusion, and that may depend on the initial values. So the ranks first
 * find it on an even share of the cells each, and then set themselves up again on their subdomains.
 */
export async function setUpPart<Setup extends { readonly system: NodalSystem; readonly u: Float64Array }>(
  { fields, decomposition = {} }: ReactionDiffusion,
  time: ReactionDiffusionTime,
  whole: Environment,
  ranks: Ranks,
  setUp: SetUp<Setup>,
): Promise<Setup & { readonly part: Part }> {
  const { mesh, formulas } = whole;
  // Some faults, such as a condition that touches nothing, show only on the whole.
  const fieldCount = readEquations(fields, whole).length;
  // A checkpoint records each reading of an earlier result, so the second pass takes those of the first.
  const frames: Promise<Frame>[] = [];
  const read: Environment['earlierFrame'] = (file, moment) => {
    frames.push(whole.earlierFrame(file, moment));
    return frames[frames.length - 1];
  };
  const { system, u } = await setUpOn(shareCells(mesh, ranks), { ...alone(whole), earlierFrame: read }, setUp);
  const choice = readSplitChoice(system, u, readStepping(time, formulas), decomposition, formulas);
  const diffusionLength = ranks.max(choice.diffusionLength ?? 0);
  const part = shareSubdomains(whole, ranks, { ...choice, diffusionLength }, fieldCount);
  return { ...(await setUpOn(part, { ...whole, earlierFrame: replaying(frames) }, setUp)), part };
}

/** Apart from `setUpPart`, so that the function keeps nothing of the whole mesh alive. */
function replaying(frames: Promise<Frame>[]): Environment['earlierFrame'] {
  return () => frames.shift() as Promise<Frame>;
}
