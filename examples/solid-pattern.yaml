# In a solid, Turing's stripes become winding sheets. The picture cuts a corner away to show them.
title: Brusselator sheets in a block
parameters: { a: 4.5, b: 8 }
domain: { shape: box, x: [0, 32], y: [0, 32], z: [0, 20], divisions: [32, 32, 20] }
fields:
  u:
    diffusion: 2
    reaction: a - (b + 1)*u + u^2*v
    initial: a + (random() - 0.5)
  v:
    diffusion: 16
    reaction: b*u - u^2*v
    initial: b/a
time: { end: 20, step: 0.025 }
output: { every: 2 }
