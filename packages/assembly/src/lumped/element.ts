// The linear element, written once for any dimension as expressions. Compiling them gives straight-line code for the
// dimension and the coefficients at hand, and differentiating them gives exact Jacobians.
import {
  apply,
  COORDINATES,
  constant,
  dot,
  type Expression,
  isZero,
  ONE,
  product,
  substitute,
  sum,
  variable,
  ZERO,
} from '@partita/formula';
import { atCorner, clippedDiffusion } from './corners.ts';
import { differenceEntry } from './difference-element.ts';
import type { LumpedProblem, Transport } from './problem.ts';

type Vector = readonly Expression[];

function cofactor(matrix: readonly Vector[], row: number, column: number): Expression {
  const minor = determinant(matrix.toSpliced(row, 1).map((entries) => entries.toSpliced(column, 1)));
  return (row + column) % 2 === 0 ? minor : apply('negate', minor);
}

function determinant(matrix: readonly Vector[]): Expression {
  return matrix.length === 0 ? ONE : sum(matrix[0].map((entry, column) => product(entry, cofactor(matrix, 0, column))));
}

/** The measure of a simplex, and the gradients of its hat functions. On a surface, these are the tangential gradients. */
function simplex({ cellDimension, spaceDimension }: LumpedProblem['mesh']): {
  measure: Expression;
  gradients: Vector[];
} {
  const axes = COORDINATES.slice(0, spaceDimension);
  const edges = Array.from({ length: cellDimension }, (_, k) =>
    axes.map((axis) => apply('-', variable(atCorner(axis, k + 1)), variable(atCorner(axis, 0)))),
  );
  const embedded = cellDimension < spaceDimension;
  const matrix = embedded ? edges.map((a) => edges.map((b) => dot(a, b))) : edges;
  const volume = determinant(matrix);
  const inverseVolume = apply('/', ONE, volume);
  const gradients = matrix.map((entries, k) => {
    const dual = entries.map((_, l) => product(cofactor(matrix, k, l), inverseVolume));
    return embedded
      ? axes.map((_, axis) =>
          dot(
            dual,
            edges.map((edge) => edge[axis]),
          ),
        )
      : dual;
  });
  const first = axes.map((_, axis) => apply('negate', sum(gradients.map((gradient) => gradient[axis]))));
  const factorial = [1, 1, 2, 6][cellDimension];
  return {
    measure: apply('/', apply(embedded ? 'sqrt' : 'abs', volume), constant(factorial)),
    gradients: [first, ...gradients],
  };
}

export interface Element {
  /** The entries of the diffusion coefficient on the cell. */
  readonly diffusion: Vector;
  /** The matrix K of M u' = -K u. Its rows add up to zero. */
  readonly stiffness: readonly Vector[];
}

/** Coefficients are taken at the centre of the cell, with the mean of the corners' values; this is of second order. */
function galerkinElement(problem: LumpedProblem, field: Transport): Element {
  const { measure, gradients } = simplex(problem.mesh);
  const share = constant(1 / gradients.length);
  const names = problem.fields.map(({ name }) => name);
  const means = new Map(
    [...COORDINATES, ...names].map((name) => [
      name,
      product(share, sum(gradients.map((_, a) => variable(atCorner(name, a))))),
    ]),
  );
  const diffusion = field.diffusion.map((entry) => substitute(entry, means));
  const velocity = field.velocity.map((entry) => substitute(entry, means));

  const scalar = substitute(clippedDiffusion(field.diffusion[0], names), means);
  const fluxes = gradients.map((gradient) =>
    gradient.map((entry, row) =>
      diffusion.length === 1 ? product(scalar, entry) : dot(gradient, diffusion.slice(row * gradient.length)),
    ),
  );
  const diffusive = gradients.map((gradient) => fluxes.map((flux) => dot(gradient, flux)));
  if (velocity.every(isZero))
    return { diffusion, stiffness: diffusive.map((row) => row.map((entry) => product(measure, entry))) };

  // Streamline diffusion with the time scale of Shakib, Hughes and Johan (1991). It is h / (2 |v|) where the flow
  // dominates, and falls as h^2 once the mesh resolves the layers, so the order stays two.
  const slopes = gradients.map((gradient) => dot(velocity, gradient));
  const advectionRate = sum(slopes.map((slope) => apply('abs', slope)));
  const diffusionRate = product(constant(6), sum(diffusive.map((row, a) => row[a])));
  const rates = [advectionRate, diffusionRate, constant(1e-50)];
  const timeScale = apply('/', ONE, apply('sqrt', dot(rates, rates)));
  const tests = slopes.map((slope) => apply('+', share, product(timeScale, slope)));
  return {
    diffusion,
    stiffness: diffusive.map((row, a) =>
      row.map((entry, b) => product(measure, apply('+', entry, product(tests[a], slopes[b])))),
    ),
  };
}

/** The problem's element. Finite differences take only the mixed derivatives from Galerkin's, as a seven-point formula. */
export function linearElement(problem: LumpedProblem, field: Transport): Element {
  const { spacings } = problem;
  const element = galerkinElement(problem, field);
  if (!spacings) return element;
  const offDiagonal = field.diffusion.map((entry, i) => (i % (spacings.length + 1) === 0 ? ZERO : entry));
  const mixed = galerkinElement(problem, { ...field, diffusion: offDiagonal, velocity: [] });
  const stiffness = mixed.stiffness.map((row, a) => {
    const entries = row.map((entry, b) =>
      a === b ? ZERO : sum([entry, differenceEntry(problem, spacings, field, a, b)]),
    );
    return entries.with(a, apply('negate', sum(entries)));
  });
  return { diffusion: element.diffusion, stiffness };
}
