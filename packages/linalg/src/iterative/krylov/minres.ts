import type { KrylovMethod } from './method.ts';

const INDEFINITE = 'the preconditioner is not positive definite';

/**
 * MINRES (Paige and Saunders 1975), for a symmetric operator and a positive definite preconditioner. It minimises the
 * residual in the preconditioner's norm, and updates the residual itself so that it can stop by the Euclidean one.
 */
export const minres: KrylovMethod = ({ space, operator, preconditioner, vector, isDone }, x, r) => {
  // Lanczos vectors v with z = M v, both still to be divided by beta, and the last two search directions.
  let [v, vOld, z, spare, w, wOld] = [0, 1, 2, 3, 4, 5].map(vector);
  for (const start of [vOld, w, wOld]) space.fill(start, 0);
  space.copy(v, r);
  preconditioner.apply(z, v);
  let beta = Math.sqrt(space.dot(v, z));
  if (!(beta > 0)) return INDEFINITE;
  let [betaOld, phi, cosine, sine, deltaBar, epsilon] = [1, beta, -1, 0, 0, 0];
  for (;;) {
    operator.apply(spare, z);
    const alpha = space.dot(z, spare) / beta ** 2;
    space.combine(vOld, [1 / beta, spare], [-alpha / beta, v], [-beta / betaOld, vOld]);
    [v, vOld] = [vOld, v];
    preconditioner.apply(spare, v);
    const betaSquared = space.dot(v, spare);
    if (betaSquared < 0) return INDEFINITE;
    const betaNext = Math.sqrt(betaSquared);

    const delta = cosine * deltaBar + sine * alpha;
    const gammaBar = sine * deltaBar - cosine * alpha;
    const gamma = Math.hypot(gammaBar, betaNext);
    if (gamma === 0) return 'the matrix is singular';
    space.combine(wOld, [1 / (beta * gamma), z], [-delta / gamma, w], [-epsilon / gamma, wOld]);
    [w, wOld, z, spare] = [wOld, w, spare, z];
    [epsilon, deltaBar] = [sine * betaNext, -cosine * betaNext];
    [cosine, sine] = [gammaBar / gamma, betaNext / gamma];

    space.combine(x, [1, x], [cosine * phi, w]);
    space.combine(r, [sine ** 2, r], [(-cosine * phi) / gamma, v]);
    phi *= sine;
    [betaOld, beta] = [beta, betaNext];
    if (isDone(space.norm(r)) || beta === 0) return undefined;
  }
};
