# Noise on the uniform state sorts itself into Turing stripes, which meet the rim at right angles.
title: Brusselator stripes on a disk
parameters: { a: 4.5, b: 7.5 }
domain: { shape: disk, radius: 50, size: 0.7 }
fields:
  u:
    diffusion: 2
    reaction: a - (b + 1)*u + u^2*v
    initial: a + (random() - 0.5)/2
  v:
    diffusion: 16
    reaction: b*u - u^2*v
    initial: b/a
time: { end: 100, step: 0.025 }
output: { every: 5 }
