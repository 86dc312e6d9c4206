import { describeNode } from '@partita/assembly';
import { formatNumber, NumericalError } from '@partita/diagnostics';
import { defineJob, type Member, shareOf } from '@partita/parallel';
import { newtonKernel, rateKernel } from './kernels.ts';
import { notFinite, type ReactionProblem, worstEntry } from './problem.ts';

/** Short calls let the engine switch to its optimised code early. */
const NODES_PER_CALL = 1024;

export const reactionJob = defineJob('reaction-diffusion/reaction', (problem: ReactionProblem, member: Member) => {
  const { nodes, names } = problem;
  const [start, end] = shareOf(member, nodes.count, 64);
  const rates = rateKernel(problem);
  let newton: ReturnType<typeof newtonKernel> | undefined;
  return {
    evaluate(t: number, u: Float64Array, out: Float64Array): void {
      for (let from = start; from < end; from += NODES_PER_CALL) {
        const node = rates(from, Math.min(end, from + NODES_PER_CALL), t, u, out);
        if (node < 0) continue;
        const f = worstEntry(out.subarray(node * names.length, (node + 1) * names.length));
        throw notFinite(problem, `the reaction of ${names[f]}`, out[node * names.length + f], node, t, u);
      }
    },
    solve(t: number, gamma: number, rhs: Float64Array, v: Float64Array, tolerance: number, iterations: number): void {
      newton ??= newtonKernel(problem);
      for (let from = start; from < end; from += NODES_PER_CALL) {
        const node = newton(from, Math.min(end, from + NODES_PER_CALL), t, v, gamma, rhs, tolerance, iterations);
        if (node < 0) continue;
        const place = `t = ${formatNumber(t)} and ${describeNode(nodes, node)}`;
        const advice = 'take a smaller time.step, or leave it out';
        throw new NumericalError(`Newton's method found no solution for the reaction at ${place}; ${advice}`);
      }
    },
  };
});
