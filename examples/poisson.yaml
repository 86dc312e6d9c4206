# The smallest weak form: -div grad u = 1 in a square, with u = 0 on its edge. The series solution peaks at 0.0736714.
title: Poisson's equation
physics: weak-form
domain: { shape: rectangle, divisions: 200 }
fields:
  u: { element: P1, test: v, boundary: { all: { value: 0 } } }
residual:
  cells: dot(grad(u), grad(v)) - v
solver: { tolerance: 1e-8 }
