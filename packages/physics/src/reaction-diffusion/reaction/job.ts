import { describeNode } from '@partita/assembly';
import { formatNumber, NumericalError } from '@partita/diagnostics';
import { defineJob, type Member, shareOf } from '@partita/parallel';
import { newtonKernel, rateKernel, trapezoidKernel } from './kernels.ts';
import { notFinite, type ReactionProblem, worstEntry } from './problem.ts';

/** Short calls let the engine switch to its optimised code early. */
const NODES_PER_CALL = 1024;

export const reactionJob = defineJob('reaction-diffusion/reaction', (problem: ReactionProblem, member: Member) => {
  const { nodes, names } = problem;
  const [start, end] = shareOf(member, nodes.count, 64);
  const rates = rateKernel(problem);
  const trapezoid = trapezoidKernel(problem);
  let newton: ReturnType<typeof newtonKernel> | undefined;

  /** Gives the first of the member's nodes at which `loop` fails, or -1. */
  const overNodes = (loop: (from: number, to: number) => number): number => {
    for (let from = start; from < end; from += NODES_PER_CALL) {
      const node = loop(from, Math.min(end, from + NODES_PER_CALL));
      if (node >= 0) return node;
    }
    return -1;
  };
  const failureAt = (node: number, t: number, u: Float64Array, out: Float64Array): NumericalError => {
    const f = worstEntry(out.subarray(node * names.length, (node + 1) * names.length));
    return notFinite(problem, `the reaction of ${names[f]}`, out[node * names.length + f], node, t, u);
  };

  return {
    evaluate(t: number, u: Float64Array, out: Float64Array): void {
      const node = overNodes((from, to) => rates(from, to, t, u, out));
      if (node >= 0) throw failureAt(node, t, u, out);
    },
    /** It blames the second stage for any failure. */
    trapezoid(t: number, dt: number, u: Float64Array, increment: Float64Array): void {
      const node = overNodes((from, to) => trapezoid(from, to, t, u, dt, increment));
      if (node < 0) return;
      const out = new Float64Array(u.length);
      rates(node, node + 1, t, u, out);
      const predicted = out.map((rate, entry) => u[entry] + dt * increment[entry] + dt * rate);
      rates(node, node + 1, t + dt, predicted, out);
      throw failureAt(node, t + dt, predicted, out);
    },
    solve(t: number, gamma: number, rhs: Float64Array, v: Float64Array, tolerance: number, iterations: number): void {
      newton ??= newtonKernel(problem);
      const kernel = newton;
      const node = overNodes((from, to) => kernel(from, to, t, v, gamma, rhs, tolerance, iterations));
      if (node < 0) return;
      const place = `t = ${formatNumber(t)} and ${describeNode(nodes, node)}`;
      const advice = 'take a smaller time.step, or leave it out';
      throw new NumericalError(`Newton's method found no solution for the reaction at ${place}; ${advice}`);
    },
  };
});
