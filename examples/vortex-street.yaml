# A cylinder sheds vortices at Re = 100: benchmark 2D-2 of Schäfer and Turek (1996).
# The lift in history.csv swings at a Strouhal number of 0.30, which is 3.0 times in a unit of time.
title: A vortex street
physics: navier-stokes
parameters: { speed: 1, diameter: 0.1, height: 0.41, h: 0.03 }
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
derived: { vorticity: curl(u) }
time: { end: 6, step: 1/400 }
output: { every: 0.1, history: steps }
