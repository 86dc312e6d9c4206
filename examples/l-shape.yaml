# The gradient is infinite at the inner corner, so uniform refinement lowers the error in energy only like N^(-1/3)
# for N unknowns. Adaptive refinement restores the optimal N^(-1/2) of P1 and N^(-1) of P2.
title: Adaptive refinement on an L-shape
physics: weak-form
domain: { shape: polygon, points: [[0, 0], [0, 1], [-1, 1], [-1, -1], [1, -1], [1, 0]], size: 0.5 }
definitions:
  singular: hypot(x, y)^(2/3)*cos(2/3*atan2(x - y, -x - y))
fields:
  u: { element: P2, test: v, exact: singular, boundary: { all: { value: singular } } }
residual:
  cells: dot(grad(u), grad(v))
adapt: { unknowns: 10000 }
quantities:
  squaredError: { cells: "dot(grad(u - singular), grad(u - singular))" }
  energyError: sqrt(squaredError)
