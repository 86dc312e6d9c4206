# A quarter of a steel plate with a round hole, pulled along x, in plane stress.
# In an infinite plate the stress at the top of the hole is three times the load (Kirsch 1898).
title: Stress around a hole
physics: weak-form
parameters: { E: 210e9, nu: 0.3, load: 1e8, radius: 0.01, width: 0.06 }
domain:
  shape: difference
  shapes:
    - { shape: rectangle, x: [0, width], y: [0, width] }
    - { shape: disk, radius: radius, boundary: hole }
  size: 0.06*hypot(x, y)
definitions:
  strain: sym(grad(u))
  stress: E/(1 - nu^2)*((1 - nu)*strain + nu*tr(strain)*I)
fields:
  u: { element: P2, vector: true, test: v, boundary: { left: { x: 0 }, bottom: { y: 0 } } }
residual:
  cells: inner(stress, grad(v))
  boundary: { right: "-load*dot(n, v)" }
derived:
  vonMises: sqrt((3*inner(stress, stress) - tr(stress)^2)/2)
quantities:
  concentration: { at: [0, radius], value: "stress[0, 0]/load" }
  support: { reaction: u, on: left, component: x }
