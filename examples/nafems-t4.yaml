# NAFEMS thermal test T4: a plate is held hot along one edge and cooled by convection along two others.
# The series solution gives 18.254 degrees at the point E.
title: Heat conduction with convection (NAFEMS T4)
physics: weak-form
parameters: { k: 52, transfer: 750 }
domain: { shape: rectangle, x: [0, 0.6], y: [0, 1], divisions: [24, 40] }
fields:
  T: { element: P2, test: v, boundary: { bottom: { value: 100 } } }
residual:
  cells: k*dot(grad(T), grad(v))
  boundary: { right: transfer*T*v, top: transfer*T*v }
quantities:
  temperature: { at: [0.6, 0.2], value: T }
  heatIn: { reaction: T, on: bottom }
  heatOut: { boundary: { right: transfer*T, top: transfer*T } }
output: { probes: { E: [0.6, 0.2] } }
