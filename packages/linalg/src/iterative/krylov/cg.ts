import type { KrylovMethod } from './method.ts';

/** Conjugate gradients (Hestenes and Stiefel 1952), for a symmetric definite operator and preconditioner. */
export const cg: KrylovMethod = ({ space, operator, preconditioner, vector, isDone }, x, r) => {
  const [p, z] = [vector(0), vector(1)];
  // The preconditioned residual is spent before the direction's image is needed.
  const image = z;
  preconditioner.apply(p, r);
  let rho = space.dot(r, p);
  let firstCurvature: number | undefined;
  for (;;) {
    operator.apply(image, p);
    const curvature = space.dot(p, image);
    firstCurvature ??= curvature;
    if (curvature === 0 || curvature / firstCurvature < 0) return 'the matrix is singular or indefinite';
    if (isDone(space.descend(x, r, rho / curvature, p, image))) return undefined;
    preconditioner.apply(z, r);
    const nextRho = space.dot(r, z);
    if (!(nextRho / rho > 0)) return 'the preconditioner is not definite';
    space.combine(p, [1, z], [nextRho / rho, p]);
    rho = nextRho;
  }
};
