import type { LocalOperator, NewtonOptions, Patch } from '@partita/assembly';
import { Heap } from '@partita/kernels';
import { analyse } from '@partita/linalg';
import { defineJob, type Job, type Member } from '@partita/parallel';
import { LinearizedSolver } from './solvers/linearized.ts';
import { NewtonSolver } from './solvers/newton.ts';
import type { SubdomainSolver } from './solvers/solver.ts';
import { symmetricSolver } from './solvers/symmetric.ts';

export interface SubdomainInput<Problem> {
  readonly problem: Problem;
  /** By colour. */
  readonly subdomains: readonly (readonly Patch[])[];
  readonly newton: NewtonOptions;
  /** Whether nonlinear operators are linearized once in each step, instead of being solved by Newton's method. */
  readonly linearized?: boolean;
}

/** What a discretization does on each thread. */
export interface Assembler {
  assemble(patch: Patch): LocalOperator[];
  /** The field and the place of an entry, for a message. */
  describeEntry(entry: number): string;
}

export interface SubdomainCrew {
  addRate(colour: number, t: number, factor: number, u: Float64Array, out: Float64Array): void;
  linearize(t: number, u: Float64Array): void;
  addRemainders(t: number, u: Float64Array, out: Float64Array): void;
  addAllRates(t: number, u: Float64Array, out: Float64Array): void;
  addDecayRatesOf(colour: number, t: number, u: Float64Array, out: Float64Array): void;
  correct(colour: number, t: number, gamma: number, earlier: number, u: Float64Array, increment: Float64Array): void;
}

const GIBIBYTE = 2 ** 30;

/** A run of neighbouring subdomains for each member, with about the same number of nodes. */
function ownedBy(member: Member, subdomains: readonly Patch[]): Patch[] {
  const total = subdomains.reduce((nodes, patch) => nodes + patch.nodes.length, 0);
  let before = 0;
  return subdomains.filter(({ nodes }) => {
    const middle = before + nodes.length / 2;
    before += nodes.length;
    return Math.floor((middle / total) * member.count) === member.index;
  });
}

/**
 * Factors go on the team's heap at first, where kernels reach the vectors directly. Since a heap ends at 4 GiB, further
 * ones go on heaps of the member's own. The arithmetic is the same either way.
 */
function factorHeaps(member: Member): (bytes: number) => Heap {
  let heap = member.heap;
  let room = GIBIBYTE / member.count;
  return (bytes) => {
    if (bytes > room) [heap, room] = [new Heap(), 2 * GIBIBYTE];
    room -= bytes;
    return heap;
  };
}

/** The job in which each member assembles, factors and solves the subdomains that it owns. */
export function defineSubdomainJob<Problem>(
  name: string,
  prepare: (problem: Problem, heap: Heap) => Assembler,
): Job<SubdomainInput<Problem>, SubdomainCrew> {
  return defineJob(name, (input: SubdomainInput<Problem>, member: Member): SubdomainCrew => {
    const { problem, subdomains, newton, linearized } = input;
    const assembler = prepare(problem, member.heap);
    const heapFor = factorHeaps(member);
    const solverOf = (operator: LocalOperator): SubdomainSolver => {
      const analysis = analyse(operator.pattern, operator.geometry, member.heap);
      if ('stiffness' in operator) return symmetricSolver(operator, analysis, heapFor);
      return linearized && operator.varies === 'with the solution'
        ? new LinearizedSolver(operator, analysis, heapFor, assembler.describeEntry)
        : new NewtonSolver(operator, analysis, heapFor, newton, assembler.describeEntry);
    };
    const solvers = subdomains.map((colour) =>
      ownedBy(member, colour).flatMap((patch) => assembler.assemble(patch).map(solverOf)),
    );

    // Colours overlap, so they take turns; this also fixes the order of the sums.
    const eachColour = (visit: (solver: SubdomainSolver) => void): void =>
      solvers.forEach((owned, colour) => {
        if (colour > 0) member.barrier();
        owned.forEach(visit);
      });

    return {
      addRate(colour, t, factor, u, out) {
        for (const solver of solvers[colour]) solver.addRate(t, factor, u, out);
      },
      linearize(t, u) {
        for (const solver of solvers.flat()) solver.linearize?.(t, u);
      },
      addRemainders: (t, u, out) => eachColour((solver) => solver.addRemainder?.(t, u, out)),
      addAllRates: (t, u, out) => eachColour((solver) => solver.addRate(t, 1, u, out)),
      addDecayRatesOf(colour, t, u, out) {
        for (const solver of solvers[colour]) solver.addDecayRates(t, u, out);
      },
      correct(colour, t, gamma, earlier, u, increment) {
        for (const solver of solvers[colour]) solver.correct(t, gamma, earlier, u, increment);
      },
    };
  });
}
