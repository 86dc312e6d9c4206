# A half disk spreads on a wall until it meets it at the contact angle. Above 90 degrees, it draws itself up instead.
title: A drop on a wall
physics: two-phase-flow
parameters: { angle: 60, h: 0.03 }
domain:
  shape: rectangle
  x: [-0.6, 0.6]
  y: [0, 0.6]
  size: min(4*h, h + 0.4*max(0, abs(x) - 0.48, y - 0.44))
inner: { density: 1, viscosity: 0.2, initial: "hypot(x, y) < 0.3" }
outer: { density: 0.1, viscosity: 0.05 }
surfaceTension: 1
contactAngle: { bottom: angle }
time: { end: 3 }
output: { every: 0.1 }
