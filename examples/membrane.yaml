# A nutrient diffuses in from the left, crosses a cell's membrane and is used up inside. Its concentration jumps at the
# membrane, so each side has a field of its own, and the two fluxes are equal and opposite.
title: Uptake through a membrane
parameters: { permeability: 3, uptake: 1.5, halfSaturation: 0.2 }
domain:
  shape: rectangle
  x: [0, 3]
  y: [0, 2]
  size: 0.03
  regions:
    cell: { shape: ellipse, centre: [1.6, 1], radii: [0.8, 0.55], angle: 20 }
    medium: rest
  interfaces:
    membrane: { between: [cell, medium] }
fields:
  outside:
    regions: [medium]
    diffusion: 1
    boundary:
      left: { value: 1 }
      membrane: { flux: permeability*(inside - outside) }
  inside:
    regions: [cell]
    diffusion: 0.2
    reaction: -uptake*inside/(halfSaturation + inside)
    boundary:
      membrane: { flux: permeability*(outside - inside) }
time: { end: 4, step: 0.01 }
output: { every: 0.2, probes: { nucleus: [1.6, 1] } }
