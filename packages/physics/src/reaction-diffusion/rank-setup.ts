// A rank's way from the whole mesh, which it only reads and cuts, to the masses and initial values of its own part.
import type { Ranks } from '@partita/parallel';
import type { Frame } from '../frame.ts';
import type { Part } from '../on-ranks.ts';
import type { Environment } from '../simulation.ts';
import { readStepping } from '../time.ts';
import type { Discretize } from './discretization.ts';
import { readEquations } from './equations.ts';
import { onVertices, type RankShare } from './finite-element.ts';
import type { NodalSystem } from './nodal-system.ts';
import { type Division, divider, shareSubdomains, warnOfIdleRanks } from './rank-share.ts';
import type { ReactionDiffusion, ReactionDiffusionTime } from './settings.ts';
import { readDecomposition, readSplitChoice } from './split-choice.ts';
import { VertexNodes } from './vertex-nodes.ts';

/** Discretizes a model, and gives its initial state. */
type SetUp<Setup> = (environment: Environment, discretize: Discretize) => Promise<Setup>;

async function setUpOn<Setup>(part: RankShare, environment: Environment, setUp: SetUp<Setup>) {
  const { mesh } = part.submesh;
  const discretize: Discretize = (equations, own) => onVertices(equations, own, new VertexNodes(mesh), undefined, part);
  return { ...(await setUp({ ...environment, mesh }, discretize)), part };
}

/** A checkpoint records each reading of an earlier result, so a second set-up must take the `frames` of the first. */
function recording(read: Environment['earlierFrame'], frames: Promise<Frame>[]): Environment['earlierFrame'] {
  return (file, time) => frames[frames.push(read(file, time)) - 1];
}

function replaying(frames: Promise<Frame>[]): Environment['earlierFrame'] {
  return () => frames.shift() as Promise<Frame>;
}

/**
 * Default bands are fewer if the diffusion is large, and that may depend on the initial values. So the ranks set
 * themselves up as if it were small, and once more if what they then find changes the bands.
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
  const frames: Promise<Frame>[] = [];
  const setUpFor = (division: Division, earlierFrame: Environment['earlierFrame']) =>
    setUpOn(shareSubdomains(division, ranks, fieldCount), { ...whole, earlierFrame }, setUp);
  const divide = divider(mesh, ranks);
  const guess = divide(readDecomposition(decomposition, mesh.spaceDimension, formulas));
  const first = await setUpFor(guess, recording(whole.earlierFrame, frames));

  const choice = readSplitChoice(first.system, first.u, readStepping(time, formulas), decomposition, formulas);
  const diffusionLength = ranks.max(choice.diffusionLength ?? 0);
  const division = decomposition.blocks === undefined ? divide({ ...choice, diffusionLength }) : guess;
  warnOfIdleRanks(division, ranks, whole.warn);
  const isSame = String(division.summary.blocks) === String(guess.summary.blocks);
  const setup = isSame ? first : await setUpFor(division, replaying(frames));
  // The set-up keeps its environment, which must not keep whole frames.
  frames.length = 0;
  return setup;
}
