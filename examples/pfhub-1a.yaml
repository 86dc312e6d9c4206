# Benchmark 1a of NIST's PFHub (Jokisaari et al. 2017). `quantities.freeEnergy` is the figure that codes compare.
title: Spinodal decomposition in a periodic square
physics: cahn-hilliard
parameters: { rho: 5, cAlpha: 0.3, cBeta: 0.7 }
domain: { shape: rectangle, x: [0, 200], y: [0, 200], divisions: [200, 200], periodic: [x, y] }
fields:
  c:
    freeEnergy: rho*(c - cAlpha)^2*(cBeta - c)^2
    gradientEnergy: 2
    mobility: 5
    initial: >-
      0.5 + 0.01*(cos(0.105*x)*cos(0.11*y) + (cos(0.13*x)*cos(0.087*y))^2
      + cos(0.025*x - 0.15*y)*cos(0.07*x - 0.02*y))
time: { end: 100 }
output: { every: 10 }
