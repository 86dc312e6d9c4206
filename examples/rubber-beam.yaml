# A neo-Hookean beam, clamped at one end, sags far under its own weight.
# test() turns the stored energy into the residual, and Newton's Jacobian is derived from that.
title: A rubber beam under its own weight
physics: weak-form
parameters: { mu: 4e5, lambda: 4e6, weight: 1e4 }
domain: { shape: rectangle, x: [0, 1], y: [0, 0.1], divisions: [40, 4] }
definitions:
  F: I + grad(u)
  energy: mu/2*(inner(F, F) - 2) - mu*log(det(F)) + lambda/2*log(det(F))^2
fields:
  u: { element: P2, vector: true, boundary: { left: { value: 0 } } }
residual:
  cells: test(energy + weight*u[1])
derived: { energyDensity: energy }
quantities:
  sag: { at: [1, 0.05], value: "-u[1]" }
  support: { reaction: u, on: left, component: y }
overlays: { displacement: u }
