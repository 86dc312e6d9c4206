# Case 1 of Hysing et al. (2009): centroidY 1.081, maxRiseVelocity 0.2417 and minCircularity 0.9013 at t = 3.
# Their case 2 has an inner density of 1, an inner viscosity of 0.1 and a surface tension of 1.96.
title: A rising bubble
physics: two-phase-flow
parameters: { h: 0.018 }
domain:
  shape: rectangle
  x: [0, 1]
  y: [0, 2]
  size: min(6*h, h + 0.4*max(0, abs(x - 0.5) - 0.38, 0.22 - y, y - 1.32)) # fine along the bubble's path
inner: { density: 100, viscosity: 1, initial: "hypot(x - 0.5, y - 0.5) < 0.25" }
outer: { density: 1000, viscosity: 10 }
surfaceTension: 24.5
gravity: [0, -0.98]
boundary: { left: slip, right: slip }
time: { end: 3 }
output: { every: 0.1 }
