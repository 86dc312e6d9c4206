# A heavy fluid lies on a light one, and falls through it in a spike that rolls up. The Atwood number is 0.5.
# The walls are planes of symmetry, so this is half a wavelength.
title: Rayleigh-Taylor instability
physics: two-phase-flow
parameters: { h: 1/50 }
domain:
  shape: rectangle
  x: [0, 0.5]
  y: [-2, 2]
  size: min(8*h, h + 0.4*max(0, y - 0.75, -1.2 - y))
inner: { density: 1, viscosity: 0.003, initial: "y < -0.1*cos(2*pi*x)" }
outer: { density: 3, viscosity: 0.003 }
surfaceTension: 0.002
gravity: [0, -1]
boundary: { left: slip, right: slip }
time: { end: 3 }
output: { every: 0.1 }
