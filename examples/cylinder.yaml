# Steady flow past a cylinder at Re = 20: benchmark 2D-1 of Schäfer and Turek (1996).
# Its reference values are drag 5.5795, lift 0.010619 and pressureDrop 0.11752.
title: Flow past a cylinder
physics: navier-stokes
parameters: { speed: 0.2, diameter: 0.1, height: 0.41, h: 0.03 }
domain:
  shape: difference
  shapes:
    - { shape: rectangle, x: [0, 2.2], y: [0, height] }
    - { shape: disk, centre: [0.2, 0.2], radius: diameter/2, boundary: cylinder }
  size: h*min(1.2, 0.15 + 5*(hypot(x - 0.2, y - 0.2) - diameter/2))
viscosity: 1e-3
boundary:
  left: { inflow: 6*speed*y*(height - y)/height^2 }
  right: outflow
quantities:
  forceX: { force: cylinder, component: x }
  forceY: { force: cylinder, component: y }
  drag: 2*forceX/(speed^2*diameter)
  lift: 2*forceY/(speed^2*diameter)
  front: { at: [0.15, 0.2], value: p }
  back: { at: [0.25, 0.2], value: p }
  pressureDrop: front - back
