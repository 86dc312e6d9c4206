# On a curved surface, diffusion is the Laplace-Beltrami operator.
title: Schnakenberg spots on a sphere
parameters: { a: 0.1305, b: 0.7695, kappa: 100 }
domain: { shape: sphere, radius: 1, size: 0.02 }
fields:
  u:
    diffusion: 0.05
    reaction: kappa*(a - u + u^2*v)
    initial: a + b + 0.1*(random() - 0.5)
  v:
    diffusion: 1
    reaction: kappa*(b - u^2*v)
    initial: b/(a + b)^2
time: { end: 1.5, step: 1/600 }
output: { every: 0.1, probes: { pole: [0, 0, 1] } }
