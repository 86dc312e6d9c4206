# Two disks sink in a closed channel (Glowinski, Pan, Hesla, Joseph and Périaux, 2001), in centimetres, grams and seconds.
# The upper one catches up in the wake of the lower one; they touch, tumble and part.
title: Sedimenting disks
physics: particles
parameters: { radius: 0.125, heavy: 1.5, h: 0.05 }
domain: { shape: rectangle, x: [0, 2], y: [0, 6], size: h }
viscosity: 0.05
gravity: [0, -980]
particles:
  - { centre: [1.01, 5.5], radius: radius, density: heavy }
  - { centre: [0.99, 5], radius: radius, density: heavy }
derived: { vorticity: curl(u) }
time: { end: 0.7, step: 0.005 }
output: { every: 0.025, history: steps }
