# A small bump upsets a uniform state, and spots spread from it (Arrarás, in 't Hout, Hundsdorfer and Portero 2017, 5.3).
title: Schnakenberg spots on a hexagon
parameters: { a: 0.1305, b: 0.7695, kappa: 100 }
domain: { shape: hexagon, side: 1, divisions: 128 }
fields:
  u:
    diffusion: 0.05
    reaction: kappa*(a - u + u^2*v)
    initial: a + b + 1e-3*exp(-100*((x - 1/4)^2 + (y - 1/6)^2))
  v:
    diffusion: 1
    reaction: kappa*(b - u^2*v)
    initial: b/(a + b)^2
time: { end: 1, step: 1/400, method: modified-douglas }
decomposition: { layout: bands }
output: { every: 0.1, probes: { centre: [0, 0] } }
